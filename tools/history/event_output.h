#pragma once

#include <array>
#include <functional>
#include <span>
#include <string>

#include "tools/history/history.h"
#include "tools/protocol/answers/json_writer.h"

// Events and landmarks as rows. Each call appends to `out`.
namespace cairn {

enum class Layout : uint8_t { kTable, kJsonLines, kCsv, kGeoJson };
inline constexpr std::array<std::string_view, 4> kLayoutNames = {"table", "jsonl", "csv",
                                                                 "geojson"};

using Locate = std::function<Point(const Id&)>;

// Writes events one at a time, so a table has fixed column widths.
class EventWriter {
 public:
  // Only GeoJSON needs `locate`. A table fits ids of `id_width` characters.
  EventWriter(Layout layout, Locate locate, size_t id_width = 0)
      : layout_(layout), locate_(std::move(locate)), id_width_(std::max<size_t>(id_width, 8)) {}

  void Begin(std::string& out) const;
  void Write(const Event& event, std::string& out);
  void End(std::string& out) const;

 private:
  Layout layout_;
  Locate locate_;
  size_t id_width_;
  bool first_ = true;
};

void WriteLandmarks(std::span<const SlotState> slots, Layout layout, const Locate& locate,
                    std::string& out);

// An id as a terminal may safely show it.
std::string Shown(const Id& id);

// The sums over the queries since the step before.
Tally WindowOf(const Event& event);

// Means over those queries, if there were any.
std::optional<double> MeanSettled(const Event& event);
std::optional<double> MeanSeconds(const Event& event);
std::optional<double> UnsearchedShare(const Event& event);

// Whether any walks or rows were remembered at the event, or answered its queries.
bool Remembers(const Event& event);

// "1,200 walks and 300 exact rows, in 2.5 MB".
std::string RememberedText(const Event& event);

}  // namespace cairn

#include "tools/history/event_output.h"

#include <fmt/core.h>

#include <utility>

#include "tools/cli/display.h"
#include "tools/history/clock.h"
#include "tools/protocol/answers/csv_row.h"

namespace cairn {
namespace {

constexpr std::string_view kCollectionStart = "{\"type\":\"FeatureCollection\",\"features\":[\n";
constexpr std::string_view kTableRow =
    "{0:>7}  {1:<19}  {2:>13}  {3:<6}  {4:>4}  {5:>{10}}  {6:>{10}}  {7:>7}  {8:>8}  {9}\n";

JsonWriter& BeginFeature(const Point& point, JsonWriter& json) {
  json.Open('{').Field("type", "Feature").Key("geometry");
  (point.known() ? json.Open('{').Field("type", "Point").Field("coordinates", point).Close('}')
                 : json.Raw("null"));
  return json.Key("properties");
}

std::string Remark(const Event& event) {
  if (event.kind == EventKind::kPlace)
    return fmt::format("{} landmarks: {}", event.landmarks.size(), Printable(event.reason));
  if (event.steps > 1)
    return fmt::format("{} in a row: {}", Grouped(event.steps), Printable(event.reason));
  return event.kind == EventKind::kSkip ? Printable(event.reason)
                                        : "candidate from " + Printable(event.origin);
}

void WriteEventJson(const Event& event, JsonWriter& json) {
  json.Open('{')
      .Field("seq", event.seq)
      .Field("time", UtcText(event.time_ms))
      .Field("queries", event.queries)
      .Field("event", Name(event.kind));
  if (event.added)
    json.Field("slot", event.slot).Field("removed", event.removed).Field("added", event.added);
  if (event.kind == EventKind::kPlace) {
    json.Key("landmarks").Array(event.landmarks);
  } else {
    json.Key("scores")
        .Array(event.scores)
        .Field("space", event.space)
        .Field("passed", event.passed)
        .Field("gain", event.gain);
  }
  if (!event.origin.empty()) json.Field("origin", event.origin);
  json.Field("reason", event.reason).Field("steps", event.steps);
  if (event.steps > 1 || event.last_queries > event.queries)
    json.Field("last_time", UtcText(event.last_time_ms)).Field("last_queries", event.last_queries);
  json.Field("adapt_seconds", event.adapt_seconds)
      .Field("mean_settled", MeanSettled(event))
      .Field("mean_seconds", MeanSeconds(event));
  if (Remembers(event)) {
    json.Field("unsearched_share", UnsearchedShare(event)).Field("walks", event.walks);
    json.Field("rows", event.rows).Field("remembered_bytes", event.remembered_bytes);
  }
  json.Field("version", event.graph_version).Close('}');
}

}  // namespace

std::string Shown(const Id& id) { return Printable(ToString(id)); }

Tally WindowOf(const Event& event) {
  return {event.window_queries, event.window_settled, event.window_unsearched,
          event.window_seconds};
}

std::optional<double> MeanSettled(const Event& event) {
  if (event.window_queries == 0) return std::nullopt;
  return static_cast<double>(event.window_settled) / static_cast<double>(event.window_queries);
}

std::optional<double> MeanSeconds(const Event& event) {
  if (event.window_queries == 0) return std::nullopt;
  return event.window_seconds / static_cast<double>(event.window_queries);
}

std::optional<double> UnsearchedShare(const Event& event) {
  if (event.window_queries == 0) return std::nullopt;
  return static_cast<double>(event.window_unsearched) / static_cast<double>(event.window_queries);
}

bool Remembers(const Event& event) {
  return event.walks > 0 || event.rows > 0 || event.window_unsearched > 0;
}

std::string RememberedText(const Event& event) {
  return fmt::format("{} walks and {} exact rows, in {:.1f} MB", Grouped(event.walks),
                     Grouped(event.rows), static_cast<double>(event.remembered_bytes) / (1 << 20));
}

void EventWriter::Begin(std::string& out) const {
  if (layout_ == Layout::kTable) {
    out += fmt::format(kTableRow, "seq", "time", "queries", "event", "slot", "removed", "added",
                       "gain", "settled", "remark", id_width_);
  } else if (layout_ == Layout::kCsv) {
    out +=
        "seq,time,queries,event,slot,removed,added,space,passed,gain,origin,reason,steps,adapt_"
        "seconds,mean_settled,mean_seconds,version,unsearched_share,walks,rows,remembered_bytes\n";
  } else if (layout_ == Layout::kGeoJson) {
    out += kCollectionStart;
  }
}

void EventWriter::Write(const Event& event, std::string& out) {
  const std::string slot = event.added ? std::to_string(event.slot) : "";
  if (layout_ == Layout::kTable) {
    const std::optional<double> settled = MeanSettled(event);
    out += fmt::format(kTableRow, event.seq, LocalText(event.time_ms), Grouped(event.queries),
                       Name(event.kind), slot, event.removed ? Shown(*event.removed) : "",
                       event.added ? Shown(*event.added) : "",
                       event.gain ? fmt::format("{:+.1f}%", 100 * *event.gain) : "",
                       settled ? fmt::format("{:.0f}", *settled) : "", Remark(event), id_width_);
  } else if (layout_ == Layout::kCsv) {
    AppendCsvRow(out, event.seq, UtcText(event.time_ms), event.queries, Name(event.kind), slot,
                 event.removed, event.added, event.space, event.passed, event.gain, event.origin,
                 event.reason, event.steps, event.adapt_seconds, MeanSettled(event),
                 MeanSeconds(event), event.graph_version, UnsearchedShare(event), event.walks,
                 event.rows, event.remembered_bytes);
  } else if (JsonWriter json(out); layout_ == Layout::kJsonLines) {
    WriteEventJson(event, json);
    out += '\n';
  } else {
    if (!std::exchange(first_, false)) out += ',';
    WriteEventJson(event, BeginFeature(event.added ? locate_(*event.added) : Point{}, json));
    out += "}\n";
  }
}

void EventWriter::End(std::string& out) const {
  if (layout_ == Layout::kGeoJson) out += "]}\n";
}

void WriteLandmarks(std::span<const SlotState> slots, Layout layout, const Locate& locate,
                    std::string& out) {
  std::vector<std::vector<std::string>> table = {{"slot", "vertex", "score"}};
  if (layout == Layout::kCsv) out += "slot,vertex,score\n";
  if (layout == Layout::kGeoJson) out += kCollectionStart;
  for (const auto& [slot, vertex, score] : slots) {
    if (layout == Layout::kTable) {
      table.push_back({std::to_string(slot), Shown(vertex), Grouped(score)});
    } else if (layout == Layout::kCsv) {
      AppendCsvRow(out, slot, vertex, score);
    } else {
      const bool feature = layout == Layout::kGeoJson;
      if (feature && slot > 0) out += ',';
      JsonWriter json(out);
      (feature ? BeginFeature(locate(vertex), json) : json)
          .Open('{')
          .Field("slot", slot)
          .Field("vertex", vertex)
          .Field("score", score);
      out += feature ? "}}\n" : "}\n";
    }
  }
  if (layout == Layout::kTable) out += AlignedTable(table);
  if (layout == Layout::kGeoJson) out += "]}\n";
}

}  // namespace cairn

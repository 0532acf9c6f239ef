#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "src/base/paged_vector.h"
#include "src/graph/road.h"

// The roads of all edges, stored by column.
namespace cairn {

// A road where it lies in its table. Valid until the table changes.
struct RoadView {
  double metres;
  const std::string& name;
  RoadKinds kinds;
  const std::vector<Point>& bends;

  Road Copy() const { return {metres, name, kinds, bends}; }
  bool operator==(const RoadView& other) const {
    return metres == other.metres && name == other.name && kinds == other.kinds &&
           bends == other.bends;
  }
};

// An edge has an empty road until it is given one, and a column that no edge uses takes no memory.
// Copies share what they do not change.
class RoadTable {
 public:
  RoadView operator[](EdgeIndex e) const {
    return {e < metres_.size() ? metres_[e] : kNone.metres,
            e < name_of_.size() && name_of_[e] != kNoName ? names_[name_of_[e]] : kNone.name,
            e < kinds_.size() ? kinds_[e] : kNone.kinds,
            e < bends_.size() ? bends_[e] : kNone.bends};
  }

  // All roads from this edge on are empty.
  EdgeIndex size() const;

  bool has_lengths() const { return measured_ > 0; }
  size_t CountOfKind(RoadKind kind) const;

  void Set(EdgeIndex e, const Road& road);
  void SetMetres(EdgeIndex e, double metres);
  void SetName(EdgeIndex e, std::string_view name);
  void AddKinds(EdgeIndex e, RoadKinds kinds);
  void SetBends(EdgeIndex e, std::vector<Point> bends);

 private:
  static constexpr uint32_t kNoName = UINT32_MAX;
  static inline const Road kNone;

  PagedVector<double> metres_;
  size_t measured_ = 0;  // The lengths that are known.
  PagedVector<uint32_t> name_of_;
  // The edges of a street follow one another, and share one entry. Like ids, entries never go.
  PagedVector<std::string> names_;
  PagedVector<RoadKinds> kinds_;
  PagedVector<std::vector<Point>> bends_;
};

}  // namespace cairn

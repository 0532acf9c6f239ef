#include "src/graph/road_table.h"

#include <algorithm>
#include <utility>

namespace cairn {
namespace {

// A column ends with its last value that was not `blank`.
template <class T>
void SetInColumn(PagedVector<T>& column, EdgeIndex e, T value, const T& blank) {
  if (e < column.size()) {
    if (column[e] != value) column.Edit(e) = std::move(value);
  } else if (value != blank) {
    if (e > column.size()) column.Grow(e, blank);
    column.push_back(std::move(value));
  }
}

}  // namespace

EdgeIndex RoadTable::size() const {
  return static_cast<EdgeIndex>(
      std::max({metres_.size(), name_of_.size(), kinds_.size(), bends_.size()}));
}

size_t RoadTable::CountOfKind(RoadKind kind) const {
  size_t count = 0;
  for (size_t e = 0; e < kinds_.size(); ++e) count += (kinds_[e] & kind) != 0 ? 1 : 0;
  return count;
}

void RoadTable::Set(EdgeIndex e, const Road& road) {
  SetMetres(e, road.metres);
  SetName(e, road.name);
  SetInColumn(kinds_, e, road.kinds, kNone.kinds);
  SetBends(e, road.bends);
}

void RoadTable::SetMetres(EdgeIndex e, double metres) {
  measured_ += (metres >= 0 ? 1 : 0) - ((*this)[e].metres >= 0 ? 1 : 0);
  SetInColumn(metres_, e, metres, kNone.metres);
}

void RoadTable::SetName(EdgeIndex e, std::string_view name) {
  if (name == (*this)[e].name) return;
  if (name.empty()) return SetInColumn(name_of_, e, kNoName, kNoName);
  if (names_.empty() || names_[names_.size() - 1] != name) names_.push_back(std::string(name));
  SetInColumn(name_of_, e, static_cast<uint32_t>(names_.size() - 1), kNoName);
}

void RoadTable::AddKinds(EdgeIndex e, RoadKinds kinds) {
  SetInColumn<RoadKinds>(kinds_, e, (*this)[e].kinds | kinds, kNone.kinds);
}

void RoadTable::SetBends(EdgeIndex e, std::vector<Point> bends) {
  SetInColumn(bends_, e, std::move(bends), kNone.bends);
}

}  // namespace cairn

#include "adaptive/remembered/exact_rows.h"

#include <algorithm>
#include <utility>

namespace cairn {
namespace {

// A sweep adds a route's weights in an order of its own, so its distances may differ from arc by
// arc sums in their last bits. This is far more than that, and far less than answers may err.
constexpr Weight kSweptSlack = 1e-11;

// How far `row` still holds after `change`. A dearer arc matters only if it was on a shortest
// route, and then from its far end on. A cheaper one matters only if it shortens a route, from that
// length on.
Weight HorizonAfter(const ExactRow& row, const ArcChange& change) {
  const bool forward = row.direction == kForward;
  const Weight near = row.distances[forward ? change.tail : change.head];
  const Weight far = row.distances[forward ? change.head : change.tail];
  if (change.after > change.before)
    return near + change.before <= far * (1 + kSweptSlack) ? far * (1 - kSweptSlack) : kInfinity;
  return near + change.after < far ? near + change.after : kInfinity;
}

}  // namespace

// A row keeps no parents. A node's parent is the neighbour over which it is nearest.
bool RowTable::Place::TracePath(const Digraph& core, Node node, std::vector<Step>& steps) const {
  constexpr int kMostLevelSteps = 16;  // Turn rules make a few free arcs, and a cycle makes many.
  const bool forward = row->direction == kForward;
  const auto first = static_cast<ptrdiff_t>(steps.size());
  for (int level_steps = 0; node != row->root;) {
    const Arc* best = nullptr;
    Weight least = kInfinity;
    for (const Arc& arc : core.arcs(Opposite(row->direction))[node]) {
      const Weight through = distances[arc.head] + arc.weight;
      best = through < least ? &arc : best;
      least = std::min(through, least);
    }
    if (best == nullptr || distances[best->head] >= horizon ||
        least > distances[node] * (1 + kSweptSlack) ||
        (distances[best->head] >= distances[node] && ++level_steps > kMostLevelSteps)) {
      return false;
    }
    steps.push_back({best->edge, forward ? node : best->head});
    node = best->head;
  }
  if (forward) std::reverse(steps.begin() + first, steps.end());
  return true;
}

void RowTable::Grow(Node node_count) {
  for (PagedVector<Place>& places : places_) places.Grow(node_count);
}

void RowTable::Put(std::shared_ptr<const ExactRow> row) {
  places_[row->direction].Edit(row->root) = {row.get(), row->distances.data(), kInfinity, size()};
  bytes_ += BytesOf(row->distances);
  rows_.Edit().push_back(std::move(row));
}

void RowTable::Drop(size_t i) {
  Rows& rows = rows_.Edit();
  places_[rows.back()->direction].Edit(rows.back()->root).number = i;
  places_[rows[i]->direction].Edit(rows[i]->root) = {};
  bytes_ -= BytesOf(rows[i]->distances);
  std::swap(rows[i], rows.back());
  rows.pop_back();
}

void RowTable::Drop(TripEnd gate) {
  if (const Place place = at(gate.vertex, gate.direction); place.row != nullptr) Drop(place.number);
}

void RowTable::Follow(Node node_count, std::span<const ArcChange> changes) {
  // After so many changes, little would be left of any row.
  constexpr size_t kMostChanges = 2000;
  Grow(node_count);
  for (size_t i = size(); i-- > 0;) {
    const ExactRow& row = (*this)[i];
    const Weight before = at(row.root, row.direction).horizon;
    Weight horizon =
        changes.size() > kMostChanges || row.distances.size() < node_count ? 0 : before;
    for (size_t j = 0; j < changes.size() && horizon > 0; ++j)
      horizon = std::min(horizon, HorizonAfter(row, changes[j]));
    if (horizon == 0) {
      Drop(i);
    } else if (horizon < before) {
      places_[row.direction].Edit(row.root).horizon = horizon;
    }
  }
}

}  // namespace cairn

#pragma once

#include <span>
#include <vector>

#include "src/base/paged_vector.h"
#include "src/graph/types.h"

namespace cairn {

// An edge that is closed both ways has no arcs, so this finds it from its ends. Edges stay listed
// when they open again or move, which keeps a change cheap even at a hub. Copies share what they do
// not change.
class ClosedEdges {
 public:
  // All closed edges at `v`, among others. Some may repeat.
  std::span<const EdgeIndex> near(Vertex v) const {
    return v < by_end_.size() ? std::span(by_end_[v]) : std::span<const EdgeIndex>();
  }

  // `e` has become `edge`, with other ends than before if it has `moved`.
  void Note(EdgeIndex e, const Edge& edge, bool moved) {
    const bool was_listed = e < is_listed_.size() && is_listed_[e];
    const bool stays = was_listed && !moved;
    const bool joins = edge.exists() && !edge.open() && !stays;
    if (was_listed != (stays || joins)) {
      is_listed_.Grow(size_t{e} + 1);
      is_listed_.Edit(e) = joins;
    }
    if (!joins) return;
    for (const Vertex end : {edge.source, edge.target}) {
      by_end_.Grow(size_t{end} + 1);
      by_end_.Edit(end).push_back(e);
    }
  }

 private:
  PagedVector<std::vector<EdgeIndex>> by_end_;
  PagedVector<bool> is_listed_;  // By edge: at the ends that it has now.
};

}  // namespace cairn

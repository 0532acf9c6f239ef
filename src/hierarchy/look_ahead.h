#pragma once

#include <span>

#include "src/graph/digraph.h"
#include "src/hierarchy/position.h"

namespace cairn {

// An order of contraction jumps through the graph, so whoever reads the arcs of `vertices` in turn
// would mostly wait for memory. Call this at each turn. It asks for a later vertex's lists, for the
// arcs of one whose lists have come by now, and for the positions of a nearer one's neighbours.
[[gnu::always_inline]] inline void LookAhead(const Digraph& graph, const Positions& positions,
                                             std::span<const Vertex> vertices, size_t turn) {
  constexpr size_t kTurnsToArrive = 6;
  if (turn + 3 * kTurnsToArrive >= vertices.size()) return;
  for (const Direction direction : {kForward, kBackward}) {
    const Adjacency& lists = graph.arcs(direction);
    lists.Prefetch(vertices[turn + 3 * kTurnsToArrive]);
    const std::span<const Arc> arcs = lists[vertices[turn + 2 * kTurnsToArrive]];
    __builtin_prefetch(arcs.data());
    if (!arcs.empty()) __builtin_prefetch(&arcs.back());
  }
  for (const Arc& arc : graph.arcs(kForward)[vertices[turn + kTurnsToArrive]])
    __builtin_prefetch(&positions[arc.head]);
}

}  // namespace cairn

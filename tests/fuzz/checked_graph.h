#pragma once

#include "src/graph/graph.h"
#include "tests/fuzz/fuzzing.h"

namespace cairn {

// What searches take for granted, whichever reader has made the graph.
inline void CheckGraph(const Graph& graph) {
  const Digraph& arcs = graph.digraph();
  arcs.ForEachArc([&](Vertex /*tail*/, const Arc& arc) {
    Require(arc.head < arcs.vertex_count() && arc.weight >= 0 && arc.weight <= kMaxWeight);
  });
}

inline void CheckGraph(EdgeTable table) {
  Require(table.edge_ids.size() == table.edges.size());
  CheckGraph(Graph(std::move(table)));
}

}  // namespace cairn

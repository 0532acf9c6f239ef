#pragma once

#include <span>
#include <vector>

#include "src/hierarchy/metric.h"

namespace cairn {

// What contraction leaves, as a graph of its own. Its vertex i is the rank first_core + i, and its
// arcs' edges are shortcuts. An arc that a detour of two arcs strictly beats is on no shortest
// route, so searches do not see it.
class Core {
 public:
  Core(const EliminationTree& tree, const Metric& metric);

  const Digraph& digraph() const { return useful_; }

  // Follows new weights of the core links `changed`. Returns what that did to digraph().
  std::vector<ArcChange> Update(const EliminationTree& tree, const Metric& metric,
                                std::span<const Link> changed);

  size_t bytes() const { return all_.bytes() + useful_.bytes() + BytesOf(detour_, shown_); }

 private:
  bool IsHub(Vertex v) const;
  template <class Visit>
  void JudgeArcs(Vertex v, Direction direction, const Visit& visit);
  void Review(Vertex v, Direction direction, std::vector<ArcChange>& changes);

  Digraph all_;  // Both shortcuts of every link, even those that weigh kInfinity.
  Digraph useful_;
  std::vector<Weight> detour_;  // Scratch, by head.
  std::vector<Weight> shown_;   // Scratch, by head.
};

}  // namespace cairn

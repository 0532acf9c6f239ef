#pragma once

#include <algorithm>
#include <array>
#include <span>

#include "src/hierarchy/upward_walk.h"
#include "src/search/dijkstra.h"

namespace cairn {

// The distances between a few vertices and all others, much faster than by as many searches: up
// to the core and across it for each, then one pass down the ranks for all together.
class Sweep {
 public:
  static constexpr size_t kWidth = 8;
  using Labels = std::array<Weight, kWidth>;

  explicit Sweep(const Hierarchy& hierarchy)
      : hierarchy_(hierarchy), labels_(hierarchy.tree->vertex_count()) {}

  // kForward measures from the `roots`, of which there are at most kWidth.
  void Run(std::span<const Vertex> roots, Direction direction) {
    const EliminationTree& tree = *hierarchy_.tree;
    for (Labels& labels : labels_) labels.fill(kInfinity);
    for (size_t lane = 0; lane < roots.size(); ++lane) Ascend(roots[lane], direction, lane);
    const Weight* weights = hierarchy_.metric.weights(Opposite(direction));
    for (Rank r = tree.first_core(); r-- > 0;) {
      Labels best = labels_[r];
      for (Link link = tree.first_link(r); link < tree.first_link(r + 1); ++link) {
        const Labels& above = labels_[tree.upper(link)];
        for (size_t lane = 0; lane < kWidth; ++lane)
          best[lane] = std::min(above[lane] + weights[link], best[lane]);
      }
      labels_[r] = best;
    }
  }

  // By root. Spare lanes are kInfinity.
  const Labels& labels(Vertex v) const { return labels_[hierarchy_.tree->rank(v)]; }

 private:
  void Ascend(Vertex root, Direction direction, size_t lane) {
    const Digraph& core = hierarchy_.core.digraph();
    walk_.Start(hierarchy_, root, direction);
    walk_.Finish();
    for (const Rank r : walk_.walked()) labels_[r][lane] = walk_.LabelOf(r);
    walk_.CollectEntries(kInfinity, entries_);
    search_.Reset(core.vertex_count());
    for (const Entry& entry : entries_) search_.AddSource(entry.vertex, entry.distance);
    search_.Exhaust(core.arcs(direction));
    for (const Node v : search_.reached())
      labels_[hierarchy_.tree->first_core() + v][lane] = search_.distance(v);
  }

  const Hierarchy& hierarchy_;
  BigVector<Labels> labels_;  // By rank.
  UpwardWalk walk_;
  std::vector<Entry> entries_;
  Dijkstra search_;
};

}  // namespace cairn

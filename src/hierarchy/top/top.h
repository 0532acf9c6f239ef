#pragma once

#include <array>

#include "src/hierarchy/top/top_shape.h"

namespace cairn {

// Each rank's links to ancestors, in one direction.
struct TopLinks {
  BigVector<uint32_t> first;  // By rank, and one more.
  BigVector<TopRank> uppers;
  BigVector<Weight> weights;
};

// One version of a core, contracted to the last node. Between any two nodes, a shortest route
// climbs links and then descends links. Only links that weigh a true distance are kept, which is
// about a quarter of them. It never changes.
class Top {
 public:
  Top(const Digraph& core, TopTree tree, const TopShape& shape);

  const TopTree& tree() const { return tree_; }

  // kForward has the links that lead up, and kBackward those that lead down.
  const TopLinks& links(Direction direction) const { return links_[direction]; }

  // Of a whole row, as one lane of a sweep.
  Work RowWork() const { return std::ssize(links_[kForward].uppers) / 8 + Work{2} * tree_.size(); }

 private:
  TopTree tree_;
  std::array<TopLinks, 2> links_;
};

}  // namespace cairn

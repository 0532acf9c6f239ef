#pragma once

#include <array>
#include <functional>

#include "src/hierarchy/top/top_shape.h"

namespace cairn {

// Each rank's links to ancestors, in one direction.
struct TopLinks {
  BigVector<uint32_t> first;  // By rank, and one more.
  BigVector<TopRank> uppers;
  BigVector<Weight> weights;
};

// By direction, and then as the links: what a second quantity adds up to along each.
using TopSums = std::array<BigVector<double>, 2>;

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

  // About what it took to make this, which is also what SumLinks() takes.
  Work weighing() const { return weighing_; }

  // `core` is the one that this was made of. Which routes are summed depends on the weights alone.
  TopSums SumLinks(const Digraph& core, const std::function<double(EdgeIndex)>& sum_of_arc) const;

 private:
  TopTree tree_;
  Work weighing_;
  std::array<TopLinks, 2> links_;
};

}  // namespace cairn

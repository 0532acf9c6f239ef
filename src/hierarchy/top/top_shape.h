#pragma once

#include <span>
#include <vector>

#include "src/hierarchy/top/top_tree.h"
#include "src/hierarchy/work.h"

namespace cairn {

// Which links the contraction of a whole core needs, whatever they weigh.
class TopShape {
 public:
  // Weighing needs two square matrices of the tree's height, which are 256 MiB at this.
  static constexpr uint32_t kMostHeight = 4096;

  // `tree` is of `core`, and no higher than that.
  TopShape(const Digraph& core, const TopTree& tree);

  // The links up from `r` are [first_link(r), end_link(r)), to the deepest ancestor first.
  size_t first_link(TopRank r) const { return ends_[r + 1]; }
  size_t end_link(TopRank r) const { return ends_[r]; }
  size_t link_count() const { return depths_.size(); }
  uint32_t upper_depth(size_t link) const { return depths_[link]; }

  // About what it takes to make a Top of this.
  Work weighing() const { return weighing_; }

 private:
  BigVector<size_t> ends_;  // By rank, and one more. The last rank's links come first.
  BigVector<uint16_t> depths_;
  Work weighing_ = 0;
};

}  // namespace cairn

#include "src/hierarchy/top/top_tree.h"

#include <algorithm>
#include <utility>

namespace cairn {

TopTree::TopTree(const Digraph& core, std::span<const Node> order)
    : node_(order.size()), rank_(order.size()), parent_(order.size()), depth_(order.size()) {
  BigVector<uint32_t> turn(size());
  for (uint32_t i = 0; i < size(); ++i) turn[order[i]] = i;
  const BigVector<uint32_t> above = EliminationParents(size(), [&](uint32_t i, const auto& visit) {
    for (const Direction direction : {kForward, kBackward}) {
      for (const Arc& arc : core.arcs(direction)[order[i]]) visit(turn[arc.head]);
    }
  });

  // First each subtree's size, and then the first rank that is left for its children.
  BigVector<uint32_t> room(size(), 1);
  for (uint32_t i = 0; i < size(); ++i) {
    if (above[i] != kNoParent) room[above[i]] += room[i];
  }
  TopRank next_root = 0;
  for (uint32_t i = size(); i-- > 0;) {
    const bool is_root = above[i] == kNoParent;
    TopRank& next = is_root ? next_root : room[above[i]];
    const TopRank r = std::exchange(next, next + room[i]);
    room[i] = r + 1;
    node_[r] = order[i];
    rank_[order[i]] = r;
    parent_[r] = is_root ? kNoParent : rank_[order[above[i]]];
    depth_[r] = is_root ? 0 : depth_[parent_[r]] + 1;
    height_ = std::max(height_, depth_[r] + 1);
  }
}

}  // namespace cairn

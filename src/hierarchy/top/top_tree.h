#pragma once

#include <algorithm>
#include <span>
#include <vector>

#include "src/graph/digraph.h"
#include "src/hierarchy/elimination_tree.h"
#include "src/hierarchy/position.h"

namespace cairn {

// A node by the top's numbers, which run down the tree in preorder. So ancestors come first.
using TopRank = uint32_t;

// An order in which to contract all nodes of `links`, which has both arcs of each link.
std::vector<Node> OrderTop(const Digraph& links);

// The elimination forest of a whole core. Every arc joins a node to one of its ancestors.
class TopTree {
 public:
  // Any `order` of all the nodes is valid.
  TopTree(const Digraph& core, std::span<const Node> order);

  TopRank size() const { return static_cast<TopRank>(node_.size()); }
  Node node(TopRank r) const { return node_[r]; }
  TopRank rank(Node node) const { return rank_[node]; }
  TopRank parent(TopRank r) const { return parent_[r]; }  // kNoParent for a root.
  uint32_t depth(TopRank r) const { return depth_[r]; }   // The number of its ancestors.
  uint32_t height() const { return height_; }             // Above any depth.

 private:
  BigVector<Node> node_;
  BigVector<TopRank> rank_;
  BigVector<TopRank> parent_;
  BigVector<uint32_t> depth_;
  uint32_t height_ = 0;
};

// Some ranks of a tree with all their ancestors. One object serves one thread.
class Ancestry {
 public:
  void Clear(const TopTree& tree) {
    for (const TopRank r : ranks_) has_[r] = 0;
    ranks_.clear();
    if (has_.size() < tree.size()) has_.resize(tree.size());
  }

  void Add(const TopTree& tree, TopRank r) {
    const auto known = std::ssize(ranks_);
    for (; r != kNoParent && has_[r] == 0; r = tree.parent(r)) {
      has_[r] = 1;
      ranks_.push_back(r);
    }
    std::reverse(ranks_.begin() + known, ranks_.end());
  }

  bool Has(TopRank r) const { return has_[r] != 0; }

  // Each comes after its ancestors.
  std::span<const TopRank> ranks() const { return ranks_; }

 private:
  std::vector<uint8_t> has_;
  std::vector<TopRank> ranks_;
};

}  // namespace cairn

#pragma once

#include <array>
#include <span>
#include <vector>

#include "src/graph/digraph.h"
#include "src/hierarchy/position.h"

// What contraction leaves, as a graph of its own.
namespace cairn {

// What a core arc stands for: a shortcut of a cell, or for kInCore an edge of the graph.
struct ArcOrigin {
  CellId cell = kInCore;
  uint32_t id = 0;

  bool operator==(const ArcOrigin&) const = default;
};

// The shortest routes between two nodes that pass no other, by direction from `lower`.
struct CoreLink {
  Node lower;
  Node upper;
  std::array<Weight, 2> weights = {kInfinity, kInfinity};
  std::array<ArcOrigin, 2> origins = {};

  void Offer(Direction direction, Weight weight, ArcOrigin origin) {
    if (weight < weights[direction]) {
      weights[direction] = weight;
      origins[direction] = origin;
    }
  }
};

// An arc that a detour of two arcs strictly beats is on no shortest route, so searches do not see
// it. Copies share what they do not change.
class Core {
 public:
  Core() = default;

  // No two of `links` join the same nodes.
  Core(Node node_count, std::span<const CoreLink> links);

  const Digraph& digraph() const { return useful_; }
  const Digraph& links() const { return all_; }
  ArcOrigin origin(EdgeIndex arc) const { return origins_[arc]; }
  size_t link_count() const { return origins_.size() / 2; }

  // Adds nodes, and adds or restates `links`. Returns what that did to digraph().
  std::vector<ArcChange> Update(Node node_count, std::span<const CoreLink> links);

  // What turns the digraph() of `before`, which has no more nodes, into this one's.
  std::vector<ArcChange> ChangesSince(const Core& before) const;

  size_t bytes() const { return all_.bytes() + useful_.bytes() + BytesOf(origins_); }

 private:
  bool IsHub(Node v) const;
  template <class Visit>
  void JudgeArcs(Node v, Direction direction, const Visit& visit) const;
  void Review(Node v, Direction direction, std::vector<ArcChange>& changes);
  EdgeIndex FindOrAdd(const CoreLink& link);

  Digraph all_;  // Both arcs of every link, even those that weigh kInfinity.
  Digraph useful_;
  // By the arcs' edges: twice a link's number, plus the direction.
  PagedVector<ArcOrigin> origins_;
};

}  // namespace cairn

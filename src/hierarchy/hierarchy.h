#pragma once

#include <memory>
#include <span>
#include <utility>
#include <vector>

#include "src/hierarchy/cell.h"
#include "src/hierarchy/core.h"

// A contracted graph: a core, and the cells below it.
namespace cairn {

class LazyTop;

// What searches pay for. Changes make it grow, until a new order is worth its cost.
struct HierarchySize {
  uint64_t nodes = 0;
  uint64_t core_links = 0;
  uint64_t cell_links = 0;

  bool operator==(const HierarchySize&) const = default;
};

// A hierarchy follows every change of its graph, at the cost of the cells that the change touches.
// Copies share all the other cells.
class Hierarchy {
 public:
  // Any `order` of distinct vertices is valid. The others form the core, where
  // `first_nodes`, some of them, get the first numbers.
  Hierarchy(const Digraph& graph, std::span<const Vertex> order, const CellLimits& limits = {},
            std::span<const Vertex> first_nodes = {});

  Vertex vertex_count() const { return static_cast<Vertex>(positions_.size()); }
  Position position(Vertex v) const { return positions_[v]; }
  Vertex vertex(Node node) const { return nodes_[node]; }
  const Core& core() const { return core_; }
  LazyTop& top() const { return *top_; }
  const Cell& cell(CellId id) const { return *cells_[id]; }

  // By id. Some may be empty.
  const std::vector<Shared<Cell>>& cells() const { return cells_; }

  // The contracted vertices, in an order that gives this hierarchy again.
  std::vector<Vertex> Order() const;

  // Follows `changes`, which have led to `graph`. Returns what that did to the core's digraph.
  std::vector<ArcChange> Apply(const Digraph& graph, std::span<const ArcChange> changes);

  // For the changes of the next Apply(). It holds back those in a cell that is to be weighed anew.
  ChangeSieve Sieve() const;

  HierarchySize size() const { return {nodes_.size(), core_.link_count(), cell_links_}; }
  size_t bytes() const;

 private:
  struct RimSpot {
    CellId cell;
    Rank rank;
  };
  struct Damage;
  using NodePair = std::pair<Node, Node>;  // The lower first.

  void Assess(Vertex a, Vertex b, bool open, CellBuilder& builder, Damage& damage);
  void Relink(Vertex first_new, CellBuilder& builder, Damage& damage);
  void Reweigh(const Digraph& graph, Damage& damage);
  std::vector<ArcChange> MendCore(const Digraph& graph, std::vector<NodePair> pairs);
  void ListCell(CellId id, bool listed);
  void AppendRimPairs(CellId id, std::vector<NodePair>& pairs) const;
  void OfferRimLink(CellId id, Link link, CoreLink& best) const;
  CoreLink BestLink(const Digraph& graph, NodePair pair) const;
  Core BuildCore(const Digraph& graph) const;

  CellLimits limits_;
  Positions positions_;
  PagedVector<Vertex> nodes_;
  std::vector<Shared<Cell>> cells_;
  PagedVector<std::vector<RimSpot>> rim_spots_;  // By node, sorted by cell.
  uint64_t cell_links_ = 0;
  Core core_;
  std::shared_ptr<LazyTop> top_;  // Versions with the same core share it.
};

}  // namespace cairn

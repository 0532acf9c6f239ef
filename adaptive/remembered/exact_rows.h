#pragma once

#include <array>
#include <memory>
#include <span>
#include <vector>

#include "adaptive/remembered/entry.h"
#include "src/hierarchy/position.h"
#include "src/search/route.h"

// A busy gate's distances to the whole core: a landmark whose bound is the answer.
namespace cairn {

// kForward measures from its root, and kBackward towards it.
struct ExactRow {
  // All distances start at kInfinity.
  ExactRow(TripEnd from, Node node_count)
      : root(from.vertex), direction(from.direction), distances(SizeFor(node_count), kInfinity) {}

  // There is room for a few more nodes, which new links may move up into the core.
  static size_t SizeFor(Node node_count) { return node_count + node_count / 64 + 8; }

  Node root;
  Direction direction;
  BigVector<Weight> distances;  // By node.
  Score score;
};

// The rows of one version of a core, each with its horizon.
//
// Invariant: a node whose distance in the row is below the horizon still has that distance. All
// other nodes are at least as far as the horizon.
class RowTable {
 public:
  struct Place {
    const ExactRow* row = nullptr;
    const Weight* distances = nullptr;  // The row's.
    Weight horizon = 0;
    size_t number = 0;  // In the table.

    bool is_whole() const { return horizon == kInfinity; }

    // Appends the steps between the root and `node`, which is below the horizon, in travel order.
    // Fails among arcs that weigh next to nothing, where distances do not show the way.
    bool TracePath(const Digraph& core, Node node, std::vector<Step>& steps) const;
  };

  explicit RowTable(Node node_count) { Grow(node_count); }

  const Place& at(Node node, Direction direction) const { return places_[direction][node]; }

  size_t size() const { return rows_->size(); }
  size_t bytes() const { return bytes_; }
  const ExactRow& operator[](size_t i) const { return *(*rows_)[i]; }

  // `row` is of this version, and the table has none with its root and direction.
  void Put(std::shared_ptr<const ExactRow> row);

  // The last row takes the number `i`.
  void Drop(size_t i);
  void Drop(TripEnd gate);  // If it has a row.

  // Lowers the horizons for what `changes` have done to the core.
  void Follow(Node node_count, std::span<const ArcChange> changes);

 private:
  using Rows = std::vector<std::shared_ptr<const ExactRow>>;

  void Grow(Node node_count);

  std::array<PagedVector<Place>, 2> places_;  // By direction, then by node.
  Shared<Rows> rows_ = Shared<Rows>::Make();
  size_t bytes_ = 0;
};

}  // namespace cairn

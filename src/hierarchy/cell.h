#pragma once

#include <memory>
#include <span>
#include <vector>

#include "src/hierarchy/metric.h"

// Cells: the units in which a hierarchy is stored, shared between versions, and changed.
namespace cairn {

// Contracted vertices that reach the rest of the graph only through the core. A cell depends on
// nothing but its own arcs, and all that it gives the core is its rim-to-rim distances.
struct Cell {
  std::shared_ptr<const EliminationForest> forest;
  Metric metric;
  uint64_t stamp = NewStamp();  // No other cell has it, nor any other version of this one.

  static uint64_t NewStamp();
};

// These bound the work of any change. A vertex that would break one moves up into the core.
struct CellLimits {
  uint32_t most_links = 112;        // Up from one vertex, and so on one tree's rim.
  uint32_t most_vertices = 32'768;  // At most 50,000.
  uint32_t shared_below = 2048;     // Trees share a cell until it has this many vertices.
};

// Contracts some vertices of a graph into new cells.
class CellBuilder {
 public:
  // The builder writes the positions of what it contracts, and appends to `nodes` the vertices that
  // it leaves in the core. It fills the empty places of `cells` first.
  CellBuilder(const Digraph& graph, const CellLimits& limits, Positions& positions,
              PagedVector<Vertex>& nodes, std::vector<Shared<Cell>>& cells)
      : graph_(graph), limits_(limits), positions_(positions), nodes_(nodes), cells_(cells) {}

  // Any `order` is valid whose vertices have no neighbours but one another and nodes. Returns the
  // new cells.
  std::vector<CellId> Contract(std::span<const Vertex> order);

  void MoveToCore(Vertex v);

 private:
  struct Draft {
    CellId id = 0;
    BigVector<Vertex> vertices = {};
    BigVector<Rank> parents = {};
    std::vector<Rank> overfull = {};
  };

  BigVector<uint32_t> Parents(std::span<const Vertex> order);
  std::vector<Draft> DraftCells(std::span<const Vertex> order);
  CellId FreeId();

  const Digraph& graph_;
  const CellLimits& limits_;
  Positions& positions_;
  PagedVector<Vertex>& nodes_;
  std::vector<Shared<Cell>>& cells_;
  CellId next_id_ = 0;
};

}  // namespace cairn

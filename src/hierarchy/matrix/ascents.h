#pragma once

#include <array>
#include <span>
#include <vector>

#include "src/hierarchy/matrix/route_sums.h"
#include "src/hierarchy/upward_walk.h"

// The walks from the ends of a matrix up to the core.
namespace cairn {

struct EdgePart {
  EdgeIndex edge = kNoEdge;
  double share = 0;
};

// A terminal of a row or a column, which may have any number of them.
struct MatrixEnd {
  Terminal terminal;
  size_t position;
  std::array<EdgePart, 2> parts = {};  // For sums: from the place itself to each vertex.
};

// Knows some of a matrix's work beforehand. Each call returns whether it knew.
class MatrixHelp {
 public:
  virtual ~MatrixHelp() = default;

  // `v` lies below the core. Sets what a finished walk from it finds.
  virtual bool Ascend(Vertex v, Direction direction, std::span<const Entry>& gates,
                      Chain& chain) = 0;

  // Fills `distances` with those between each of `exits` and the end that has these gates.
  virtual bool CrossCore(std::span<const Entry> gates, Direction direction,
                         std::span<const Node> exits, std::span<Weight> distances) = 0;
};

// Lists of labels, one after the other.
struct LabelLists {
  explicit LabelLists(size_t quantities) : sums(quantities) {}

  size_t size() const { return first.size() - 1; }
  std::span<const Entry> operator[](size_t list) const {
    return std::span(labels).subspan(first[list], first[list + 1] - first[list]);
  }
  const double* sums_of(size_t list, size_t quantity) const {
    return sums[quantity].data() + first[list];
  }

  std::vector<size_t> first = {0};  // By list, and one more.
  BigVector<Entry> labels;
  std::vector<BigVector<double>> sums;  // By quantity, then as `labels`.
};

// What the walks from some ends of one side have found, in the order in which they were added.
class Ascents {
 public:
  // `help` may be null. Sums need a hierarchy.
  Ascents(const Network& network, Direction direction, std::span<RouteSums* const> sums,
          MatrixHelp* help, UpwardWalk& walk);

  // A chain is needed only to meet another in the same cell.
  void Add(const MatrixEnd& end, bool with_chain);
  void Clear();

  LabelLists gates;   // Of nodes. Sifting a walk's entries costs more than a matrix gains by it.
  LabelLists chains;  // Of a cell's ranks, from the root down.

 private:
  void AddInCore(const MatrixEnd& end);
  bool AddKnown(const Terminal& terminal, bool with_chain);
  void AddWalked(const MatrixEnd& end, bool with_chain);
  double SumAt(uint32_t place, const MatrixEnd& end, RouteSums& sums);
  Rank RankAt(uint32_t place) const;

  const Network& network_;
  Direction direction_;
  std::span<RouteSums* const> sums_;
  MatrixHelp* help_;
  UpwardWalk& walk_;
  std::vector<uint32_t> places_;  // Of the walk's entries.
  std::vector<double> summed_;    // By place.
};

}  // namespace cairn

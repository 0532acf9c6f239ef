#pragma once

#include <cstddef>
#include <cstdint>
#include <span>

#include "src/graph/digraph.h"

// Relaxing many labels at once, with vector instructions.
namespace cairn {

// Dense rows are a whole number of cache lines long, and aligned to one.
inline constexpr size_t kWeightsPerLine = 8;

constexpr size_t InWholeLines(size_t weights) {
  return (weights + kWeightsPerLine - 1) / kWeightsPerLine * kWeightsPerLine;
}

// labels[i] = min(labels[i], here + row[i]), for the lines that hold the first `count` places.
using DenseRelax = void (*)(Weight here, const Weight* row, size_t count, Weight* labels);

struct WalkMath {
  // In the widest vector instructions that the processor has.
  static WalkMath Best();

  DenseRelax relax;

  // As `relax`, and notes `count` as the parent of each label that falls.
  void (*relax_with_parents)(Weight here, const Weight* row, size_t count, Weight* labels,
                             int64_t* parents);

  // As `relax`, but only for the lines that start at these places.
  void (*relax_lines)(Weight here, const Weight* row, std::span<const uint32_t> lines,
                      Weight* labels);

  // The least a[i] + b[i] below `count`. These arrays need no alignment and no padding.
  Weight (*least_sum)(const Weight* a, const Weight* b, size_t count);
};

// A distance or a row of them, with the sums of a second quantity along the same routes.
template <class T>
struct WithSum {
  T distance;
  T sum;
};

// As WalkMath::relax_lines. A label that falls takes the sum of its new route.
using SummedRelax = void (*)(WithSum<double> here, WithSum<const double*> row,
                             std::span<const uint32_t> lines, WithSum<double*> labels);

SummedRelax ChooseSummedRelax();

// One round of Bellman and Ford's algorithm for a line of searches at once. Each of the `count`
// vertices, first to last or last to first, lowers its line of `labels` over its `incoming` arcs.
// Returns whether any label fell.
using LineRound = bool (*)(const Adjacency& incoming, Vertex count, bool descending,
                           Weight* labels);

LineRound ChooseLineRound();

}  // namespace cairn

#pragma once

#include <span>
#include <vector>

#include "src/hierarchy/matrix/label_lines.h"
#include "src/hierarchy/top/top_sweep.h"
#include "src/search/dijkstra.h"

// Distances between many sources and many targets.
namespace cairn {

// The rows of a matrix, or its columns.
struct MatrixSide {
  size_t size = 0;
  std::vector<MatrixEnd> ends;
};

// Row by row. Where there is no route, sums too are kInfinity.
struct MatrixCells {
  MatrixCells(size_t count, size_t quantities) : distances(count, kInfinity), sums(quantities) {
    for (std::vector<double>& of_one : sums) of_one.assign(count, kInfinity);
  }

  std::vector<Weight> distances;
  std::vector<std::vector<double>> sums;  // By quantity.
};

// The memory that one thread's matrices reuse.
struct MatrixScratch {
  UpwardWalk walk;
  TopSweep sweep;
  LabelLines in_cell;         // By rank.
  std::vector<uint8_t> live;  // By rank. All are 0 wherever a matrix can be interrupted.
};

// The distance from each source to each target, and each of `sums` along one route of that length.
// Each distinct end is walked up once, and the smaller side crosses the core eight ends at a time.
MatrixCells FindMatrix(const Network& network, const MatrixSide& sources, const MatrixSide& targets,
                       std::span<RouteSums* const> sums, MatrixScratch& scratch, Dijkstra& search,
                       MatrixHelp* help = nullptr);

}  // namespace cairn

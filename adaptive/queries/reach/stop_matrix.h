#pragma once

#include <span>

#include "adaptive/queries/setting.h"
#include "src/hierarchy/matrix/matrix.h"

// Distances between many stops, from those between the vertices around them.
namespace cairn {

// With the sums that the terms ask for. A question that avoids something, or is in time, takes a
// search of the graph for each row or column.
MatrixCells StopMatrix(const Setting& setting, std::span<const Stop> sources,
                       std::span<const Stop> targets);

}  // namespace cairn

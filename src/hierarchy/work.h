#pragma once

#include <algorithm>
#include <cstdint>

#include "src/graph/digraph.h"

// What searching costs, and so what it is worth to avoid it.
namespace cairn {

// Nanoseconds of a typical machine, fitted on road maps. Work is estimated from counts rather than
// read from a clock, so it costs nothing to measure, and is the same in every run.
using Work = int64_t;

inline Work WalkWork(size_t ranks) { return 40 * static_cast<Work>(ranks); }

// Of Dijkstra's algorithm on all of `core`.
inline Work TreeWork(const Digraph& core) {
  return static_cast<Work>(80 * size_t{core.vertex_count()} + 3 * core.arc_count());
}

// Of A*, which has to aim first, and has bounds to compute.
inline Work CrossingWork(const Digraph& core, uint32_t settled) {
  return 1200 + 2 * TreeWork(core) * settled / std::max(core.vertex_count(), 1U);
}

}  // namespace cairn

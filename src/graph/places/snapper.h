#pragma once

#include <absl/container/inlined_vector.h>

#include <functional>

#include "src/graph/graph.h"

// From points to spots.
namespace cairn {

struct SnapQuery {
  Point point;
  SnapTo to = SnapTo::kVertex;
  double radius = kInfinity;
  size_t count = 1;

  // Takes a vertex, or an edge and one of its segments. Without it, all are accepted.
  std::function<bool(uint32_t element, uint32_t segment)> accepts = {};
};

using Spots = absl::InlinedVector<Spot, 1>;

// The nearest spots, nearest first, with one at most on each edge. Closed edges take no points, and
// nor do vertices whose edges are all closed. Ties go to the lower id, so the answer depends on the
// graph's version alone. Thread-safe.
Spots Snap(const Graph& graph, const SnapQuery& query);

}  // namespace cairn

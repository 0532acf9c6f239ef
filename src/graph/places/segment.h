#pragma once

#include <array>
#include <cstdint>

#include "src/graph/geo.h"

// The exact geometry of line segments.
namespace cairn {

struct SegmentId {
  uint32_t element;  // The vertex or edge that it belongs to.
  uint32_t index;    // Among that edge's segments.
};

using SegmentEnds = std::array<Point, 2>;

// Where a segment comes nearest to a point.
struct Approach {
  double share;  // Of the straight line.
  InSpacePoint at;
  double distance;  // A straight line in space, and so a chord on the Earth.
};

// A straight line on a plane, or an arc of a great circle. A vertex is one without length.
struct Segment {
  InSpacePoint from;
  InSpacePoint to;

  Approach ApproachTo(const InSpacePoint& point, bool geographic) const;
};

inline Segment InSpace(const SegmentEnds& ends, bool geographic) {
  return {InSpace(ends[0], geographic), InSpace(ends[1], geographic)};
}

inline InSpacePoint Minus(const InSpacePoint& a, const InSpacePoint& b) {
  return {a[0] - b[0], a[1] - b[1], a[2] - b[2]};
}

inline double Dot(const InSpacePoint& a, const InSpacePoint& b) {
  return a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
}

}  // namespace cairn

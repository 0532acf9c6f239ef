#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "src/graph/areas/geos.h"
#include "src/graph/places/extent.h"

namespace cairn {

// Tells whether a straight line touches any of some polygons, by looking only at the sides near it.
// Boxes are halved where lines come often, so the tree costs no more than it saves. One object
// serves one thread.
class AreaTree {
 public:
  explicit AreaTree(std::span<const Polygon> polygons);

  const Extent& extent() const { return root_.extent; }
  bool Touches(const Point& from, const Point& to) { return Touches(root_, {from, to}); }

 private:
  struct Line {
    Point from;
    Point to;

    Extent extent() const;
  };

  // A polygon whose outline meets a box.
  struct Part {
    std::vector<uint32_t> sides;
    bool holds_corner = false;  // The box's high one, shifted as for Crosses().
  };

  // Only a box without halves has parts. Without either, it lies wholly outside, or is covered.
  struct Box {
    Extent extent;
    bool covered = false;
    std::vector<Part> parts = {};
    std::vector<Box> halves = {};
    uint32_t visits = 0;
  };

  bool Touches(Box& box, const Line& line);
  void Halve(Box& box, const Extent& asked);
  Box Clip(const Box& box, const Extent& extent) const;
  bool Holds(const Box& box, const Part& part, const Point& point) const;

  int Turn(const Line& line, const Point& point) const;
  bool Meets(const Line& line, const Extent& extent) const;
  bool Meet(const Line& a, const Line& b) const;
  bool Crosses(const Line& shifted, const Line& side) const;

  Geos geos_;
  std::vector<Line> sides_;
  Box root_;
  size_t listed_ = 0;  // Sides, in all parts.
};

}  // namespace cairn

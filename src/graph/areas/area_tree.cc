#include "src/graph/areas/area_tree.h"

#include <algorithm>

#include "src/base/interruption.h"

namespace cairn {
namespace {

// Halving a box costs about as much as this many visits.
constexpr uint32_t kVisitsBeforeHalving = 2;

// Long sides lie in many boxes. This keeps their lists to some tens of megabytes.
constexpr size_t kMostListedSides = 8'000'000;

constexpr size_t kSidesInAStep = 8;

}  // namespace

Extent AreaTree::Line::extent() const {
  return {{std::min(from.x, to.x), std::min(from.y, to.y)},
          {std::max(from.x, to.x), std::max(from.y, to.y)}};
}

AreaTree::AreaTree(std::span<const Polygon> polygons) {
  for (const Polygon& polygon : polygons) {
    Part& part = root_.parts.emplace_back();
    Extent outer;
    for (const std::vector<Point>& ring : polygon) {
      Extent own;
      for (const Point& point : ring) own.Add(point);
      if (outer.empty()) outer = own;
      if (!own.Meets(outer)) continue;  // A hole that lies elsewhere cuts out nothing.
      root_.extent.Add(own.low);
      root_.extent.Add(own.high);
      for (size_t i = 1; i < ring.size(); ++i) {
        part.sides.push_back(static_cast<uint32_t>(sides_.size()));
        sides_.push_back({ring[i - 1], ring[i]});
      }
    }
  }
  listed_ = sides_.size();
}

bool AreaTree::Touches(Box& box, const Line& line) {
  if (!Meets(line, box.extent)) return false;
  if (box.covered) return true;
  if (!box.parts.empty() && ++box.visits > kVisitsBeforeHalving) Halve(box, line.extent());
  if (!box.halves.empty()) return Touches(box.halves[0], line) || Touches(box.halves[1], line);

  // A line that meets no outline is on the same side of each as its start.
  const bool starts_here = box.extent.Meets({line.from, line.from});
  return std::ranges::any_of(box.parts, [&](const Part& part) {
    Checkpoint(1 + part.sides.size() / kSidesInAStep);
    return std::ranges::any_of(part.sides, [&](uint32_t i) { return Meet(line, sides_[i]); }) ||
           (starts_here && Holds(box, part, line.from));
  });
}

// Halves that are smaller than the lines that are asked about would all be visited anyway.
void AreaTree::Halve(Box& box, const Extent& asked) {
  const auto& [low, high] = box.extent;
  double Point::*const axis = high.x - low.x > high.y - low.y ? &Point::x : &Point::y;
  const double middle = (low.*axis + high.*axis) / 2;
  if (middle - low.*axis <= std::max(asked.high.x - asked.low.x, asked.high.y - asked.low.y) ||
      middle == high.*axis || listed_ > kMostListedSides) {
    return;
  }
  Extent lower = box.extent;
  Extent upper = box.extent;
  lower.high.*axis = upper.low.*axis = middle;
  box.halves.push_back(Clip(box, lower));
  box.halves.push_back(Clip(box, upper));
  for (const Box& half : box.halves) {
    for (const Part& part : half.parts) listed_ += part.sides.size();
  }
  for (const Part& part : box.parts) listed_ -= part.sides.size();
  box.parts = std::vector<Part>();
}

AreaTree::Box AreaTree::Clip(const Box& box, const Extent& extent) const {
  Box half{extent};
  for (const Part& part : box.parts) {
    Checkpoint(1 + part.sides.size() / kSidesInAStep);
    Part rest{{}, Holds(box, part, extent.high)};
    for (const uint32_t i : part.sides) {
      if (Meets(sides_[i], extent)) rest.sides.push_back(i);
    }
    if (rest.sides.empty() && rest.holds_corner) return {extent, /*covered=*/true};
    if (!rest.sides.empty()) half.parts.push_back(std::move(rest));
  }
  return half;
}

// The way from the corner to a point of the box can cross only sides that meet the box.
bool AreaTree::Holds(const Box& box, const Part& part, const Point& point) const {
  const Line way{box.extent.high, point};
  bool holds = part.holds_corner;
  for (const uint32_t i : part.sides) holds ^= Crosses(way, sides_[i]);
  return holds;
}

// 1 if `point` is to the left, -1 to the right, and 0 in line. Rounding does not mislead it.
int AreaTree::Turn(const Line& line, const Point& point) const {
  return GEOSOrientationIndex_r(geos_.context(), line.from.x, line.from.y, line.to.x, line.to.y,
                                point.x, point.y);
}

bool AreaTree::Meets(const Line& line, const Extent& extent) const {
  if (!line.extent().Meets(extent)) return false;
  if (extent.Meets({line.from, line.from})) return true;
  // These two corners lie farthest to either side.
  const auto& [low, high] = extent;
  const bool rises = (line.from.x < line.to.x) == (line.from.y < line.to.y);
  return Turn(line, {low.x, rises ? high.y : low.y}) *
             Turn(line, {high.x, rises ? low.y : high.y}) <=
         0;
}

bool AreaTree::Meet(const Line& a, const Line& b) const {
  return a.extent().Meets(b.extent()) && Turn(b, a.from) * Turn(b, a.to) <= 0 &&
         Turn(a, b.from) * Turn(a, b.to) <= 0;
}

// As if the first were shifted right by next to nothing, and up by still less. Then nothing is in
// line with anything, so each crossing leads in or out.
bool AreaTree::Crosses(const Line& shifted, const Line& side) const {
  const auto is_left = [&](const Line& line, const Point& point, bool point_is_shifted) {
    if (const int turn = Turn(line, point); turn != 0) return turn > 0;
    const auto& [from, to] = line;
    return point_is_shifted == (from.y != to.y ? to.y < from.y : to.x > from.x);
  };
  return shifted.extent().Meets(side.extent()) &&
         is_left(side, shifted.from, true) != is_left(side, shifted.to, true) &&
         is_left(shifted, side.from, false) != is_left(shifted, side.to, false);
}

}  // namespace cairn

// How the tree is built. segment_tree_search.cc searches it.
#include "src/graph/places/segment_tree.h"

#include <algorithm>
#include <cmath>
#include <limits>
#include <span>
#include <utility>

#include "src/graph/places/curve_order.h"

namespace cairn {
namespace {

// InSpace() without trigonometry, for points near a given one.
class NearbySpace {
 public:
  static constexpr double kErrorMetres = 1e-4;

  explicit NearbySpace(const Point& centre) : longitude_(centre.x), latitude_(centre.y) {}

  InSpacePoint operator()(const Point& point) const {
    constexpr double kNearDegrees = 0.5;  // The series' next term is then below 3 micrometres.
    if (std::abs(point.x - longitude_.degrees) + std::abs(point.y - latitude_.degrees) >
        kNearDegrees) {
      return InSpace(point);
    }
    const auto [sin_x, cos_x] = longitude_.SinAndCos(point.x);
    const auto [sin_y, cos_y] = latitude_.SinAndCos(point.y);
    return {kEarthMetres * cos_y * cos_x, kEarthMetres * cos_y * sin_x, kEarthMetres * sin_y};
  }

 private:
  struct Angle {
    explicit Angle(double angle)
        : degrees(angle),
          sin(std::sin(angle * kRadiansPerDegree)),
          cos(std::cos(angle * kRadiansPerDegree)) {}

    std::pair<double, double> SinAndCos(double near) const {
      const double d = (near - degrees) * kRadiansPerDegree;
      const double sin_d = d - d * d * d * (1.0 / 6);
      const double cos_d = 1 - d * d * (0.5 - d * d * (1.0 / 24));
      return {sin * cos_d + cos * sin_d, cos * cos_d - sin * sin_d};
    }

    double degrees;
    double sin;
    double cos;
  };

  Angle longitude_;
  Angle latitude_;
};

// The parents of so many children, with empty boxes.
BigVector<SegmentTree::Node> ParentsFor(size_t children) {
  SegmentTree::Node empty{};
  for (auto& axis : empty.low) axis.fill(std::numeric_limits<float>::infinity());
  for (auto& axis : empty.high) axis.fill(-std::numeric_limits<float>::infinity());
  BigVector<SegmentTree::Node> parents(1 + (children - 1) / SegmentTree::kFanOut, empty);
  return parents;
}

// A float at or beyond `value`, on the side of `sign`, unless that is cut off.
float RoundedOutward(double value, double sign) {
  constexpr double kFarthest = SegmentTree::Layout::kFarthest;
  return static_cast<float>(
      std::clamp(value + sign * (std::abs(value) * 0x1p-23 + 1e-30), -kFarthest, kFarthest));
}

// Also sets the leaf's box in its parent. `segments` are measured from the origin.
SegmentTree::Leaf Sketch(std::span<const Segment> segments, bool geographic,
                         SegmentTree::Node& parent, size_t child) {
  constexpr double kSteps = SegmentTree::Leaf::kSteps;
  double longest = 0;  // Squared.
  for (const auto& [from, to] : segments)
    longest = std::max(longest, Dot(Minus(to, from), Minus(to, from)));
  // No arc rises higher above its chord.
  const double bulge = geographic ? longest / (4 * kEarthMetres) + NearbySpace::kErrorMetres : 0;

  SegmentTree::Leaf leaf{};
  InSpacePoint step = {};
  bool cut_off = false;
  for (size_t axis = 0; axis < 3; ++axis) {
    double least = kInfinity;
    double most = -kInfinity;
    for (const auto& [from, to] : segments) {
      least = std::min(least, std::min(from[axis], to[axis]));
      most = std::max(most, std::max(from[axis], to[axis]));
    }
    const double low = parent.low[axis][child] = RoundedOutward(least - bulge, -1);
    const double high = parent.high[axis][child] = RoundedOutward(most + bulge, 1);
    cut_off |= least < low || most > high || low == high;
    if (cut_off) continue;
    step[axis] = (high - low) / kSteps;
    const double steps_a_unit = 1 / step[axis];
    const double start = low - step[axis] / 2;  // So that truncating rounds to the nearest.
    for (size_t i = 0; i < segments.size(); ++i) {
      leaf.from[axis][i] = static_cast<uint8_t>((segments[i].from[axis] - start) * steps_a_unit);
      leaf.to[axis][i] = static_cast<uint8_t>((segments[i].to[axis] - start) * steps_a_unit);
    }
  }
  // Half a step, and a little for the rounding of floats.
  leaf.slack = cut_off ? std::numeric_limits<float>::infinity()
                       : static_cast<float>(0.51 * std::sqrt(Dot(step, step)) + bulge);
  return leaf;
}

BigVector<SegmentTree::Node> LevelAbove(std::span<const SegmentTree::Node> children) {
  BigVector<SegmentTree::Node> parents = ParentsFor(children.size());
  for (size_t i = 0; i < children.size(); ++i) {
    SegmentTree::Node& parent = parents[i / SegmentTree::kFanOut];
    for (size_t axis = 0; axis < 3; ++axis) {
      parent.low[axis][i % SegmentTree::kFanOut] = std::ranges::min(children[i].low[axis]);
      parent.high[axis][i % SegmentTree::kFanOut] = std::ranges::max(children[i].high[axis]);
    }
  }
  return parents;
}

}  // namespace

SegmentTree::SegmentTree(SegmentList segments, EndsOf ends_of, bool geographic) {
  layout_.segments = std::move(segments);
  const std::span<uint32_t> numbers = layout_.segments.numbers;
  if (numbers.empty()) return;
  const auto ends_of_number = [&](uint32_t number) {
    return ends_of(layout_.segments.IdOf(number));
  };
  SortAlongCurve(numbers, ends_of_number);
  layout_.origin = InSpace(ends_of_number(numbers[numbers.size() / 2])[0], geographic);

  const size_t leaf_count = 1 + (numbers.size() - 1) / kFanOut;
  layout_.leaves.reserve(leaf_count);
  BigVector<Node> parents = ParentsFor(leaf_count);
  std::array<SegmentEnds, kFanOut> ends;
  std::array<Segment, kFanOut> placed{};
  for (size_t leaf = 0; leaf < leaf_count; ++leaf) {
    const size_t count = std::min(kFanOut, numbers.size() - leaf * kFanOut);
    // A loop of its own lets the cache misses overlap.
    for (size_t i = 0; i < count; ++i) ends[i] = ends_of_number(numbers[leaf * kFanOut + i]);
    const NearbySpace nearby(ends[0][0]);
    const auto place = [&](const Point& point) {
      return Minus(geographic ? nearby(point) : InSpace(point, false), layout_.origin);
    };
    for (size_t i = 0; i < count; ++i) placed[i] = {place(ends[i][0]), place(ends[i][1])};
    layout_.leaves.push_back(
        Sketch({placed.data(), count}, geographic, parents[leaf / kFanOut], leaf % kFanOut));
  }
  layout_.levels.push_back(std::move(parents));
  while (layout_.levels.back().size() > 1)
    layout_.levels.push_back(LevelAbove(layout_.levels.back()));
}

}  // namespace cairn

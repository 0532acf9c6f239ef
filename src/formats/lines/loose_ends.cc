#include "src/formats/lines/loose_ends.h"

#include <algorithm>
#include <tuple>

#include "src/graph/places/segment_tree.h"

namespace cairn {
namespace {

// Each segment is an element, with the number of its first point.
SegmentList SegmentsOfLines(const Lines& lines) {
  SegmentList segments;
  segments.numbers.reserve(lines.points.size() - lines.parts.size());
  for (const Lines::Part& part : lines.parts) {
    for (size_t i = part.begin; i + 1 < part.end; ++i) segments.Add({static_cast<uint32_t>(i), 0});
  }
  return segments;
}

// What a loose end is near to merely because its line leads there.
struct OwnStretch {
  size_t low;  // The points of its line, up to the first that lies well beyond the reach.
  size_t high;
  double way_to_junction = kInfinity;
};

OwnStretch StretchFrom(size_t end, const Lines::Part& part, const Lines& lines,
                       const Joints& joints, const std::vector<uint8_t>& arms, bool geographic,
                       double reach) {
  OwnStretch stretch{.low = end, .high = end};
  const size_t last = end == part.begin ? part.end - 1 : part.begin;
  double way = 0;
  for (size_t i = end; i != last && way <= 3 * reach;) {
    const size_t next = end == part.begin ? i + 1 : i - 1;
    way += Separation(InSpace(lines.points[i], geographic), InSpace(lines.points[next], geographic),
                      geographic);
    i = next;
    (end == part.begin ? stretch.high : stretch.low) = i;
    if (arms[joints.of_point[i]] > (i == last ? 1 : 2))
      stretch.way_to_junction = std::min(stretch.way_to_junction, way);
  }
  return stretch;
}

}  // namespace

std::vector<uint8_t> CountArms(const Lines& lines, const Joints& joints) {
  std::vector<uint8_t> arms(joints.first_point.size());
  for (const Lines::Part& part : lines.parts) {
    for (size_t i = part.begin; i + 1 < part.end; ++i) {
      if (joints.of_point[i] == joints.of_point[i + 1]) continue;
      for (const uint32_t joint : {joints.of_point[i], joints.of_point[i + 1]})
        arms[joint] = std::min(arms[joint] + 1, 3);
    }
  }
  return arms;
}

std::vector<LooseEnd> FindLooseEnds(const Lines& lines, const Joints& joints,
                                    const Nearness& nearness, double reach) {
  const std::vector<uint8_t> arms = CountArms(lines, joints);
  if (std::ranges::count(arms, 1) == 0) return {};
  const bool geographic = nearness.geographic;
  const auto ends_of = [&](SegmentId id) {
    return SegmentEnds{lines.points[id.element], lines.points[id.element + 1]};
  };
  const SegmentTree tree(SegmentsOfLines(lines), ends_of, geographic);
  const auto height = [&](size_t i) { return lines.heights.empty() ? NAN : lines.heights[i]; };
  std::vector<LooseEnd> found;
  for (const Lines::Part& part : lines.parts) {
    for (const size_t end : {part.begin, part.end - 1}) {
      if (arms[joints.of_point[end]] != 1) continue;
      const OwnStretch own = StretchFrom(end, part, lines, joints, arms, geographic, reach);
      LooseEnd best{static_cast<uint32_t>(end), 0, 0, kInfinity};
      const InSpacePoint point = InSpace(lines.points[end], geographic);
      const auto consider = [&](SegmentId id) {
        const uint32_t i = id.element;
        const auto [share, at, gap] =
            InSpace(ends_of(id), geographic).ApproachTo(point, geographic);
        const float there = std::lerp(height(i), height(i + 1), static_cast<float>(share));
        if (gap <= reach && std::tie(gap, i) < std::tie(best.gap, best.segment) &&
            (i < own.low || i >= own.high) && 3 * gap < own.way_to_junction &&
            joints.of_point[i] != joints.of_point[end] &&
            joints.of_point[i + 1] != joints.of_point[end] &&
            nearness.OnOneLevel(height(end), there)) {
          best = {best.point, i, share, gap};
        }
        return reach;
      };
      tree.Search(point, reach, consider);
      if (best.gap <= reach) found.push_back(best);
    }
  }
  return found;
}

void TieLooseEnds(std::vector<LooseEnd> ends, Lines& lines, Joints& joints) {
  if (ends.empty()) return;
  std::ranges::sort(
      ends, {}, [](const LooseEnd& end) { return std::tuple(end.segment, end.share, end.point); });
  Lines tied;
  std::vector<uint32_t> joint_of_point;
  std::vector<uint32_t> moved_to(lines.points.size());
  const auto copy = [&](size_t point) {
    tied.points.push_back(lines.points[point]);
    if (!lines.heights.empty()) tied.heights.push_back(lines.heights[point]);
    joint_of_point.push_back(joints.of_point[point]);
  };
  auto next = ends.begin();
  for (const Lines::Part& part : lines.parts) {
    const size_t begin = tied.points.size();
    for (size_t i = part.begin; i < part.end; ++i) {
      moved_to[i] = static_cast<uint32_t>(tied.points.size());
      copy(i);
      for (; next != ends.end() && next->segment == i; ++next) copy(next->point);
    }
    tied.parts.push_back({part.row, begin, tied.points.size()});
  }
  for (uint32_t& point : joints.first_point) point = moved_to[point];
  joints.of_point = std::move(joint_of_point);
  lines = std::move(tied);
}

}  // namespace cairn

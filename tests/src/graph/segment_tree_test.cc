#include "src/graph/places/segment_tree.h"

#include <gtest/gtest.h>
#include <hwy/targets.h>

#include <algorithm>
#include <cmath>

#include "src/base/random.h"

namespace cairn {
namespace {

// Segments start within `width` of `centre`, and reach up to `length` from there.
struct Scatter {
  size_t count;
  Point centre;
  double width;
  double length;
};

class ScatteredSegments {
 public:
  ScatteredSegments(std::vector<Scatter> scatters, bool geographic)
      : scatters_(std::move(scatters)), geographic_(geographic), tree_(Plant()) {}

  // Compares searches with a look at every segment, for each instruction set. Returns how many
  // segments a search for the nearest visits.
  double Check() {
    constexpr size_t kPoints = 120;
    size_t visits = 0;
    const std::vector<int64_t> targets = hwy::SupportedAndGeneratedTargets();
    for (size_t i = 0; i < kPoints; ++i) {
      hwy::SetSupportedTargetsForTest(targets[i / 4 % targets.size()]);
      const Scatter& scatter = scatters_[i % scatters_.size()];
      const Point point = i % 5 == 0 ? ends_[i * 31 % ends_.size()][i % 2]
                                     : Near(scatter.centre, scatter.width * (i % 7 == 0 ? 50 : 1));
      visits += CheckAt(InSpace(point, geographic_), i % 20);
    }
    hwy::SetSupportedTargetsForTest(0);
    return static_cast<double>(visits) / kPoints;
  }

 private:
  Point Near(const Point& centre, double width) {
    const Point point{centre.x + (2 * random_.Fraction() - 1) * width,
                      centre.y + (2 * random_.Fraction() - 1) * width};
    if (!geographic_) return point;
    return {std::remainder(point.x, 360), std::clamp(point.y, -90.0, 90.0)};
  }

  SegmentTree Plant() {
    SegmentList list;
    for (const Scatter& scatter : scatters_) {
      for (size_t i = 0; i < scatter.count; ++i) {
        const auto number = static_cast<uint32_t>(ends_.size());
        list.Add({number / 2, number % 2});
        const Point start = Near(scatter.centre, scatter.width);
        ends_.push_back({start, Near(start, scatter.length)});
        segments_.push_back(InSpace(ends_.back(), geographic_));
      }
    }
    return {list, [&](SegmentId id) { return ends_[NumberOf(id)]; }, geographic_};
  }

  static size_t NumberOf(SegmentId id) { return size_t{2} * id.element + id.index; }

  size_t CheckAt(const InSpacePoint& point, size_t rank) const {
    std::vector<double> distances;
    for (const Segment& segment : segments_)
      distances.push_back(segment.ApproachTo(point, geographic_).distance);
    std::vector<double> sorted = distances;
    const auto ranked = sorted.begin() + static_cast<ptrdiff_t>(rank % sorted.size());
    std::ranges::nth_element(sorted, ranked);

    std::vector<int> seen(distances.size());
    tree_.Search(point, *ranked, [&](SegmentId id) {
      ++seen[NumberOf(id)];
      return *ranked;
    });
    size_t wrong = 0;
    for (size_t i = 0; i < seen.size(); ++i)
      wrong += seen[i] > 1 || (seen[i] == 0 && distances[i] <= *ranked) ? 1 : 0;
    EXPECT_EQ(wrong, 0);

    double nearest = kInfinity;
    size_t visits = 0;
    tree_.Search(point, nearest, [&](SegmentId id) {
      ++visits;
      return nearest = std::min(nearest, distances[NumberOf(id)]);
    });
    EXPECT_EQ(nearest, std::ranges::min(distances));
    return visits;
  }

  Random random_{1};
  std::vector<Scatter> scatters_;
  bool geographic_;
  std::vector<SegmentEnds> ends_;
  std::vector<Segment> segments_;
  SegmentTree tree_;
};

TEST(SegmentTree, MissesNothingOnTheEarthAndVisitsLittleElse) {
  EXPECT_LT(ScatteredSegments({{5000, {-74, 40.7}, 0.05, 0.001}}, true).Check(), 5);
  EXPECT_LT(ScatteredSegments({{2000, {180, -17}, 0.05, 0.002}}, true).Check(), 5);
  EXPECT_LT(ScatteredSegments({{2000, {7, 43}, 2, 0}}, true).Check(), 5);
  EXPECT_LT(ScatteredSegments({{3000, {7, 43}, 0.001, 1e-5}, {300, {0, 0}, 80, 0.1}}, true).Check(),
            30);
}

TEST(SegmentTree, MissesNothingAtThePolesOrAmongLongArcs) {
  ScatteredSegments({{1000, {0, 90}, 0.01, 0.001}, {1000, {0, -90}, 180, 1}}, true).Check();
  ScatteredSegments({{2000, {10, 60}, 0.05, 0.001}, {200, {10, 60}, 5, 180}}, true).Check();
  ScatteredSegments({{1000, {0, 0}, 180, 20}}, true).Check();
  ScatteredSegments({{1000, {100, 30}, 1e-6, 1e-7}, {3, {-80, -30}, 1e-6, 0}}, true).Check();
}

TEST(SegmentTree, MissesNothingOnPlanesOfAnyScale) {
  for (const double scale : {1e-140, 1e-30, 1e-20, 1e-12, 1.0, 1e9, 1e18, 1e20, 1e140})
    ScatteredSegments({{600, {0, 0}, scale, scale / 20}}, false).Check();
  EXPECT_LT(ScatteredSegments({{2000, {5e9, 7e11}, 100, 2}}, false).Check(), 5);
  ScatteredSegments({{2000, {3, 4}, 1, 0.02}, {2, {1e100, 0}, 1, 0}, {5, {0, 0}, 1, 1e30}}, false)
      .Check();
  ScatteredSegments({{500, {0, 0}, 1, 0.1}, {500, {1e9, 0}, 1, 0.1}}, false).Check();
}

TEST(SegmentTree, TakesAnyNumberOfSegmentsEvenInOnePlace) {
  for (const size_t count : {1, 15, 16, 17, 256, 257}) {
    ScatteredSegments({{count, {2, 3}, 1, 0.1}}, true).Check();
    EXPECT_EQ(ScatteredSegments({{count, {2, 3}, 0, 0}}, false).Check(), count);
  }
}

}  // namespace
}  // namespace cairn

#include "src/graph/places/curve_order.h"

#include <boost/sort/spreadsort/integer_sort.hpp>

#include <algorithm>
#include <array>
#include <cmath>
#include <vector>

#include "src/base/big_vector.h"

namespace cairn {
namespace {

using EndsOfNumber = absl::FunctionRef<SegmentEnds(uint32_t)>;

// Four levels of the curve. An index is the square's orientation, and four bits each of x and y.
// An entry is the orientation of that part of the square, and eight bits of its position.
constexpr std::array<uint16_t, 1024> kHilbertSteps = [] {
  std::array<uint16_t, 1024> steps{};
  for (uint32_t index = 0; index < steps.size(); ++index) {
    uint32_t swapped = (index >> 8U) & 1U;
    uint32_t flipped = index >> 9U;
    uint32_t position = 0;
    for (uint32_t bit = 4; bit-- > 0;) {
      const uint32_t x = ((index >> (bit + 4 - 4 * swapped)) & 1U) ^ flipped;
      const uint32_t y = ((index >> (bit + 4 * swapped)) & 1U) ^ flipped;
      position = position << 2U | ((3 * x) ^ y);
      flipped ^= x & (y ^ 1U);
      swapped ^= y ^ 1U;
    }
    steps[index] = static_cast<uint16_t>(flipped << 9U | swapped << 8U | position);
  }
  return steps;
}();

// `x` and `y` have 16 bits.
uint32_t HilbertPosition(uint32_t x, uint32_t y) {
  uint32_t position = 0;
  uint32_t step = 0;
  for (uint32_t shift = 16; shift > 0;) {
    shift -= 4;
    step = kHilbertSteps[(step & 0x300U) | ((x >> shift) & 15U) << 4U | ((y >> shift) & 15U)];
    position = position << 8U | (step & 0xFFU);
  }
  return position;
}

// A square grid over a sample of the segments. What lies outside it falls into its border.
class CurveGrid {
 public:
  CurveGrid(std::span<const uint64_t> keyed, EndsOfNumber ends_of) {
    constexpr size_t kSample = 4096;
    Point high{-kInfinity, -kInfinity};
    std::vector<double> spans;
    for (size_t i = 0; i < keyed.size(); i += 1 + keyed.size() / kSample) {
      const SegmentEnds ends = ends_of(static_cast<uint32_t>(keyed[i]));
      const Point middle = Middle(ends);
      low_ = {std::min(low_.x, middle.x), std::min(low_.y, middle.y)};
      high = {std::max(high.x, middle.x), std::max(high.y, middle.y)};
      spans.push_back(Span(ends));
    }
    cells_a_unit_ = kLastCell / std::max({high.x - low_.x, high.y - low_.y, 1e-100});
    const auto median = spans.begin() + std::ssize(spans) / 2;
    std::ranges::nth_element(spans, median);
    usual_span_ = *median;
  }

  // Two bits for the class of its length, and then its position.
  uint32_t Key(const SegmentEnds& ends) const {
    const Point middle = Middle(ends);
    uint32_t length_class = 0;
    for (const double times : {8, 64, 512})
      length_class += Span(ends) > times * usual_span_ ? 1 : 0;
    return length_class << 30U |
           HilbertPosition(Cell(middle.x - low_.x), Cell(middle.y - low_.y)) >> 2U;
  }

 private:
  static constexpr double kLastCell = 65535;

  static Point Middle(const SegmentEnds& ends) {
    return {(ends[0].x + ends[1].x) / 2, (ends[0].y + ends[1].y) / 2};
  }
  static double Span(const SegmentEnds& ends) {
    return std::max(std::abs(ends[0].x - ends[1].x), std::abs(ends[0].y - ends[1].y));
  }
  uint32_t Cell(double offset) const {
    return static_cast<uint32_t>(std::min(kLastCell, std::max(0.0, offset * cells_a_unit_)));
  }

  Point low_{kInfinity, kInfinity};
  double cells_a_unit_ = 0;
  double usual_span_ = 0;
};

// Each holds a segment in its low half, and gets its key in the high one. A crowded cell, such as
// a town on a map of the world, is sorted again in a grid of its own.
void SortKeyed(std::span<uint64_t> keyed, EndsOfNumber ends_of, int grids_left) {
  constexpr size_t kCrowd = 32;
  if (keyed.empty() || grids_left == 0) return;
  const CurveGrid grid(keyed, ends_of);
  for (uint64_t& one : keyed) {
    const auto segment = static_cast<uint32_t>(one);
    one = uint64_t{grid.Key(ends_of(segment))} << 32U | segment;
  }
  boost::sort::spreadsort::integer_sort(keyed.begin(), keyed.end());
  for (size_t begin = 0, end = 0; begin < keyed.size(); begin = end) {
    while (end < keyed.size() && keyed[end] >> 32U == keyed[begin] >> 32U) ++end;
    if (end - begin > kCrowd) SortKeyed(keyed.subspan(begin, end - begin), ends_of, grids_left - 1);
  }
}

}  // namespace

void SortAlongCurve(std::span<uint32_t> segments, EndsOfNumber ends_of) {
  constexpr int kMostGrids = 4;  // Their 15 bits each exhaust a double's digits.
  BigVector<uint64_t> keyed(segments.begin(), segments.end());
  SortKeyed(keyed, ends_of, kMostGrids);
  std::ranges::transform(keyed, segments.begin(),
                         [](uint64_t one) { return static_cast<uint32_t>(one); });
}

}  // namespace cairn

// Depth first and nearest first, with one child to a vector lane.
#include <algorithm>
#include <array>
#include <bit>
#include <cmath>
#include <cstdint>

#include "src/graph/places/segment_tree.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "src/graph/places/segment_tree_search.cc"
#include <hwy/cache_control.h>
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace cairn::HWY_NAMESPACE {
namespace hn = hwy::HWY_NAMESPACE;

class TreeDescent {
 public:
  TreeDescent(const SegmentTree::Layout& tree, const InSpacePoint& point, double reach,
              SegmentTree::Visit visit)
      : tree_(tree), visit_(visit) {
    for (size_t axis = 0; axis < 3; ++axis) {
      const double at = std::clamp(point[axis] - tree.origin[axis], -kFarthest, kFarthest);
      point_[axis] = static_cast<float>(at);
      error_ += std::abs(at) * 0x1p-23 + std::abs(point[axis]) * 1e-14;
    }
    SetReach(reach);
  }

  void SearchNode(size_t level, size_t index) {
    const SegmentTree::Node& node = tree_.levels[level][index];
    Keys keys;
    for (size_t i = 0; i < kFanOut; i += hn::Lanes(Floats())) {
      const auto gap = [&](size_t axis) HWY_ATTR {
        const auto at = hn::Set(Floats(), point_[axis]);
        return hn::Max(hn::Max(hn::Sub(hn::LoadU(Floats(), &node.low[axis][i]), at),
                               hn::Sub(at, hn::LoadU(Floats(), &node.high[axis][i]))),
                       hn::Zero(Floats()));
      };
      const auto x = gap(0);
      const auto y = gap(1);
      const auto z = gap(2);
      StoreKeys(Products(x, x, y, y, z, z), i, keys);
    }
    for (int32_t key = Next(keys, -1); key <= LastKey(reach_);) {
      const size_t child = static_cast<size_t>(key) % kFanOut;
      key = Next(keys, key);
      if (level > 0) {
        SearchNode(level - 1, index * kFanOut + child);
      } else {
        if (key <= LastKey(reach_))
          PrefetchLeaf(index * kFanOut + static_cast<size_t>(key) % kFanOut);
        SearchLeaf(index * kFanOut + child, node, child);
      }
    }
  }

 private:
  static constexpr size_t kFanOut = SegmentTree::kFanOut;
  static constexpr double kFarthest = SegmentTree::Layout::kFarthest;

  using Floats = hn::CappedTag<float, kFanOut>;
  using Integers = hn::Rebind<int32_t, Floats>;
  using Vector = hn::Vec<Floats>;

  // A key is a squared distance whose last bits give way to the child's number. The bits of
  // positive floats sort as the floats do.
  using Keys = std::array<int32_t, kFanOut>;

  static HWY_INLINE Vector Products(Vector a, Vector b, Vector c, Vector d, Vector e, Vector f) {
    return hn::MulAdd(a, b, hn::MulAdd(c, d, hn::Mul(e, f)));
  }

  static HWY_INLINE void StoreKeys(Vector squares, size_t first, Keys& keys) {
    const auto bits =
        hn::AndNot(hn::Set(Integers(), int32_t{kFanOut - 1}), hn::BitCast(Integers(), squares));
    hn::StoreU(hn::Or(bits, hn::Iota(Integers(), static_cast<int32_t>(first))), Integers(),
               &keys[first]);
  }

  // The least above `last`. After them all comes one that is beyond every reach.
  static HWY_INLINE int32_t Next(const Keys& keys, int32_t last) {
    const auto none = hn::Set(Integers(), INT32_MAX);
    auto least = none;
    for (size_t i = 0; i < kFanOut; i += hn::Lanes(Integers())) {
      const auto some = hn::LoadU(Integers(), &keys[i]);
      least = hn::Min(least, hn::IfThenElse(hn::Gt(some, hn::Set(Integers(), last)), some, none));
    }
    return hn::GetLane(hn::MinOfLanes(Integers(), least));
  }

  // It allows for the rounding of floats, and is below the key of an empty box.
  static HWY_INLINE int32_t LastKey(float reach) {
    return std::bit_cast<int32_t>(std::min(reach * reach * 1.0001F, 1e38F));
  }

  void SetReach(double reach) {
    reach_ = static_cast<float>(std::min(10 * kFarthest, reach + error_));
  }

  HWY_INLINE void PrefetchLeaf(size_t index) const {
    hwy::Prefetch(&tree_.leaves[index].from);
    hwy::Prefetch(&tree_.leaves[index].slack);
    hwy::Prefetch(&tree_.segments.numbers[index * kFanOut]);
  }

  void SearchLeaf(size_t index, const SegmentTree::Node& parent, size_t child) {
    const SegmentTree::Leaf& leaf = tree_.leaves[index];
    const BigVector<uint32_t>& numbers = tree_.segments.numbers;
    PrefetchLeaf(index);
    Keys keys;
    for (size_t i = 0; i < kFanOut; i += hn::Lanes(Floats())) {
      // From each sketch's start to the point, and to its end.
      const auto measure = [&](size_t axis, Vector& along) HWY_ATTR {
        const float low = parent.low[axis][child];
        const auto step =
            hn::Set(Floats(), (parent.high[axis][child] - low) * (1 / SegmentTree::Leaf::kSteps));
        const Vector from = Widened(&leaf.from[axis][i]);
        along = hn::Mul(hn::Sub(Widened(&leaf.to[axis][i]), from), step);
        return hn::NegMulAdd(from, step, hn::Set(Floats(), point_[axis] - low));
      };
      Vector dx = hn::Zero(Floats());
      Vector dy = dx;
      Vector dz = dx;
      Vector x = measure(0, dx);
      Vector y = measure(1, dy);
      Vector z = measure(2, dz);
      const Vector length = hn::Max(Products(dx, dx, dy, dy, dz, dz), hn::Set(Floats(), 1e-36F));
      const Vector ahead = hn::Max(Products(x, dx, y, dy, z, dz), hn::Zero(Floats()));
      const Vector share = hn::Div(hn::Min(ahead, length), length);
      x = hn::NegMulAdd(share, dx, x);
      y = hn::NegMulAdd(share, dy, y);
      z = hn::NegMulAdd(share, dz, z);
      StoreKeys(Products(x, x, y, y, z, z), i, keys);
    }
    for (int32_t key = Next(keys, -1); key <= LastKey(reach_ + leaf.slack); key = Next(keys, key)) {
      const size_t position = index * kFanOut + static_cast<size_t>(key) % kFanOut;
      if (position < numbers.size()) SetReach(visit_(tree_.segments.IdOf(numbers[position])));
    }
  }

  static HWY_INLINE Vector Widened(const uint8_t* steps) {
    return hn::ConvertTo(
        Floats(), hn::PromoteTo(Integers(), hn::LoadU(hn::Rebind<uint8_t, Floats>(), steps)));
  }

  const SegmentTree::Layout& tree_;
  SegmentTree::Visit visit_;
  std::array<float, 3> point_ = {};
  double error_ = 1e-15;  // Of `point_`, of exact distances, and of squares too small for a float.
  float reach_ = 0;
};

void DescendTree(const SegmentTree::Layout& tree, const InSpacePoint& point, double reach,
                 SegmentTree::Visit visit) {
  TreeDescent(tree, point, reach, visit).SearchNode(tree.levels.size() - 1, 0);
}

}  // namespace cairn::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace cairn {

HWY_EXPORT(DescendTree);

void SegmentTree::Search(const InSpacePoint& point, double reach, Visit visit) const {
  if (layout_.levels.empty() || std::isnan(Dot(point, point))) return;
  HWY_DYNAMIC_DISPATCH(DescendTree)(layout_, point, reach, visit);
}

}  // namespace cairn
#endif

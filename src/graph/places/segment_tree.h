#pragma once

#include <absl/functional/function_ref.h>

#include <array>
#include <cstdint>
#include <vector>

#include "src/base/big_vector.h"
#include "src/graph/places/segment.h"

// Finds the line segments near a point.
namespace cairn {

// Segments' ids, in four bytes for the first of each element.
struct SegmentList {
  static constexpr uint32_t kLater = 1U << 31U;

  void Add(SegmentId id) {
    numbers.push_back(id.index == 0 ? id.element : kLater + static_cast<uint32_t>(later.size()));
    if (id.index != 0) later.push_back(id);
  }
  SegmentId IdOf(uint32_t number) const {
    return number < kLater ? SegmentId{number, 0} : later[number - kLater];
  }

  BigVector<uint32_t> numbers;  // An element, or kLater and a position in `later`.
  std::vector<SegmentId> later;
};

// A packed tree of boxes in space, where the poles and the date line are nothing special. It keeps
// only a sketch of each segment, which gives a lower bound of its distance, and leaves the exact
// one to the caller. That takes 12 bytes a segment. Immutable, and so thread-safe.
class SegmentTree {
 public:
  static constexpr size_t kFanOut = 16;

  using EndsOf = absl::FunctionRef<SegmentEnds(SegmentId)>;
  using Visit = absl::FunctionRef<double(SegmentId)>;  // Gives the new reach.

  // All ends must be finite.
  SegmentTree(SegmentList segments, EndsOf ends_of, bool geographic);

  // Visits once every segment whose Approach to `point` is within `reach`, and a few others.
  void Search(const InSpacePoint& point, double reach, Visit visit) const;

  template <class T>
  using ByAxis = std::array<std::array<T, kFanOut>, 3>;

  // The boxes of a node's children, from the origin. A missing child's is empty.
  struct Node {
    ByAxis<float> low;
    ByAxis<float> high;
  };

  // The ends of some segments, in steps across their box.
  struct Leaf {
    static constexpr float kSteps = 255;

    ByAxis<uint8_t> from;
    ByAxis<uint8_t> to;
    float slack;  // No segment strays farther from its sketch.
  };

  struct Layout {
    // Coordinates are cut off here, so that their squares fit a float. That shortens distances, and
    // so keeps bounds safe.
    static constexpr double kFarthest = 1e18;

    SegmentList segments;  // Leaf by leaf.
    InSpacePoint origin = {};
    BigVector<Leaf> leaves;
    std::vector<BigVector<Node>> levels;  // From the leaves' parents to the root.
  };

 private:
  Layout layout_;
};

}  // namespace cairn

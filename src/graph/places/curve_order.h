#pragma once

#include <absl/functional/function_ref.h>

#include <cstdint>
#include <span>

#include "src/graph/places/segment.h"

namespace cairn {

// Orders segments along a Hilbert curve, so that those in a short run lie close together. Those
// that are far longer than most come last, where they widen no short ones' box. It borrows 8 bytes
// for each.
void SortAlongCurve(std::span<uint32_t> segments,
                    absl::FunctionRef<SegmentEnds(uint32_t segment)> ends_of);

}  // namespace cairn

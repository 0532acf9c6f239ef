#pragma once

#include <cstdint>
#include <utility>

#include "src/base/big_vector.h"

namespace cairn {

inline constexpr uint32_t kNoParent = UINT32_MAX;

// Of `count` vertices that are removed in the order of their numbers, the parent of each: the first
// of its remaining neighbours to be removed. This is Liu's algorithm, which needs no shortcuts.
// `for_each_neighbour(i, visit)` calls visit(j), and any j from i upward is passed over.
template <class Neighbours>
BigVector<uint32_t> EliminationParents(uint32_t count, const Neighbours& for_each_neighbour) {
  BigVector<uint32_t> parent(count, kNoParent);
  BigVector<uint32_t> ancestor(count, kNoParent);
  for (uint32_t i = 0; i < count; ++i) {
    for_each_neighbour(i, [&](uint32_t below) {
      while (below < i) {
        if (ancestor[below] == kNoParent) parent[below] = i;
        below = std::exchange(ancestor[below], i);
      }
    });
  }
  return parent;
}

}  // namespace cairn

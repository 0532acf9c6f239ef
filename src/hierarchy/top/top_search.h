#pragma once

#include <array>
#include <span>

#include "src/hierarchy/top/top.h"
#include "src/search/route.h"

namespace cairn {

// One distance across the core, by a climb of the top from each side. Its work follows the tree's
// height, and not the size of the core. One object serves one thread.
class TopSearch {
 public:
  // Lowers `best` to the shortest route between the source's entries and the target's, by
  // direction. Returns whether it did.
  bool Find(const Top& top, std::array<std::span<const Entry>, 2> entries, Weight& best);

  // After that: the node at which that route enters the core, or for kBackward leaves it.
  Node EndOf(const Top& top, Direction side, std::span<const Entry> entries) const;

  uint32_t scanned() const { return scanned_; }

 private:
  void Scan(const Top& top, Direction side, TopRank r);

  std::array<Ancestry, 2> climbed_;
  std::array<BigVector<Weight>, 2> labels_;  // By rank.
  TopRank summit_ = 0;
  uint32_t scanned_ = 0;
};

}  // namespace cairn

#pragma once

#include <atomic>
#include <cstdint>

#include "adaptive/remembered/entry.h"
#include "src/hierarchy/position.h"
#include "src/hierarchy/work.h"

namespace cairn {

// The scores of what is not remembered. Searches on all threads write them without a lock: a lost
// count only delays a wish. An entry is wished for once, and not again until it is cleared.
class Demand {
 public:
  Demand(size_t walk_slots, Node node_count) : walks_(walk_slots), rows_(size_t{2} * node_count) {}

  // At which miss a walk is wished for.
  void SetWalkMisses(uint8_t misses) { walk_misses_.store(misses, kRelaxed); }

  // Returns whether to wish for the walk. One that was `in_use` until its cell changed has shown
  // its worth already.
  bool MissWalk(size_t slot, bool in_use) {
    const uint8_t before = walks_[slot].load(kRelaxed);
    if (before == kWalkWished) return false;
    const bool wished = before + (in_use ? 2 : 1) >= walk_misses_.load(kRelaxed);
    walks_[slot].store(wished ? kWalkWished : before + 1, kRelaxed);
    return wished;
  }

  // Returns whether to wish for the row: that is once its misses have lost `enough`.
  bool MissRow(TripEnd gate, Work lost, Work enough) {
    std::atomic<Work>& sum = Row(gate);
    const Work before = sum.load(kRelaxed);
    if (before == kRowWished) return false;
    sum.store(before + lost >= enough ? kRowWished : before + lost, kRelaxed);
    return before + lost >= enough;
  }

  void ClearWalk(size_t slot) { walks_[slot].store(0, kRelaxed); }
  void ClearRow(TripEnd gate) { Row(gate).store(0, kRelaxed); }
  void ClearWalks() {
    for (std::atomic<uint8_t>& misses : walks_) misses.store(0, kRelaxed);
  }

  size_t bytes() const { return BytesOf(walks_, rows_); }

 private:
  static constexpr std::memory_order kRelaxed = std::memory_order_relaxed;
  static constexpr uint8_t kWalkWished = UINT8_MAX;
  static constexpr Work kRowWished = -1;

  std::atomic<Work>& Row(TripEnd gate) {
    return rows_[(size_t{2} * gate.vertex + gate.direction) % rows_.size()];
  }

  std::atomic<uint8_t> walk_misses_ = 2;
  BigVector<std::atomic<uint8_t>> walks_;  // By slot of the walk table.
  BigVector<std::atomic<Work>> rows_;      // Where there are too many nodes, they share.
};

}  // namespace cairn

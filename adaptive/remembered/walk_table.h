#pragma once

#include <atomic>
#include <deque>
#include <vector>

#include "adaptive/remembered/remembered_walk.h"

// Finds remembered walks by their ends, without a lock.
namespace cairn {

// Each end has one slot, which in a large graph it shares with others. One thread at a time may
// change the table, while any number read it.
//
// A reader holds a lease, taken before it reads. A walk that has left the table is freed once all
// leases from before that have ended.
class WalkTable {
 public:
  using Lease = Shared<char>;

  explicit WalkTable(size_t slot_count) : slots_(slot_count) { lease_.Edit(); }
  ~WalkTable();

  size_t SlotOf(TripEnd end) const {
    const size_t own = size_t{2} * end.vertex + end.direction;
    return own < slots_.size() ? own : own % slots_.size();
  }

  // What the slot of `end` holds, which may be null, another end's walk, or out of date.
  const RememberedWalk* Holder(TripEnd end) const {
    return slots_[SlotOf(end)].load(std::memory_order_acquire);
  }

  // The rest is for the one writer.

  size_t size() const { return filled_.size(); }
  size_t bytes() const { return bytes_; }
  const RememberedWalk& operator[](size_t i) const { return *slots_[filled_[i]].load(); }

  // The walks that have left, and that a reader may still have.
  size_t retired_count() const;

  // Takes the place of its slot's holder.
  void Put(RememberedWalk::Pointer walk);

  // The last walk takes the number `i`.
  void Drop(size_t i);

  // Frees what no reader can have any more, and gives the lease for readers from now on.
  Lease Renew();

 private:
  struct Retired {
    Lease lease;
    std::vector<RememberedWalk::Pointer> walks;
  };

  void Retire(const RememberedWalk* walk);

  BigVector<std::atomic<const RememberedWalk*>> slots_;
  std::vector<size_t> filled_;  // The slots that hold a walk.
  size_t bytes_ = 0;
  Lease lease_;
  std::vector<RememberedWalk::Pointer> leaving_;  // Since the last Renew().
  std::deque<Retired> retired_;
};

}  // namespace cairn

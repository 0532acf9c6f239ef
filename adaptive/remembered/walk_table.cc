#include "adaptive/remembered/walk_table.h"

#include <utility>

namespace cairn {

WalkTable::~WalkTable() {
  for (const size_t slot : filled_) RememberedWalk::Deleter()(slots_[slot]);
}

void WalkTable::Retire(const RememberedWalk* walk) {
  bytes_ -= walk->bytes();
  leaving_.emplace_back(walk);
}

size_t WalkTable::retired_count() const {
  size_t count = leaving_.size();
  for (const Retired& retired : retired_) count += retired.walks.size();
  return count;
}

void WalkTable::Put(RememberedWalk::Pointer walk) {
  const size_t slot = SlotOf(walk->end());
  if (slots_[slot] == nullptr) filled_.push_back(slot);
  bytes_ += walk->bytes();
  if (const RememberedWalk* holder = slots_[slot].exchange(walk.release())) Retire(holder);
}

void WalkTable::Drop(size_t i) {
  const size_t slot = std::exchange(filled_[i], filled_.back());
  filled_.pop_back();
  Retire(slots_[slot].exchange(nullptr));
}

WalkTable::Lease WalkTable::Renew() {
  while (!retired_.empty() && retired_.front().lease.alone()) retired_.pop_front();
  if (!leaving_.empty())
    retired_.push_back({std::exchange(lease_, Lease::Make()), std::exchange(leaving_, {})});
  return lease_;
}

}  // namespace cairn

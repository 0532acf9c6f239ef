#include "src/base/interruption.h"

#include <utility>

namespace cairn {
namespace {

// A tenth of a millisecond or so, which hides the cost of a look.
constexpr uint64_t kStepsBetweenLooks = 1000;

thread_local Interruptible* innermost_interruptible = nullptr;

}  // namespace

Interruptible::Interruptible(Look look)
    : look_(std::move(look)),
      outer_(std::exchange(innermost_interruptible, this)),
      next_look_(kStepsBetweenLooks) {}

Interruptible::~Interruptible() { innermost_interruptible = outer_; }

void Checkpoint(uint64_t steps) {
  Interruptible* const work = innermost_interruptible;
  if (work == nullptr) return;
  work->steps_ += steps;
  if (work->steps_ >= work->next_look_) CheckpointNow();
}

void CheckpointNow() {
  Interruptible* const work = innermost_interruptible;
  if (work == nullptr) return;
  work->next_look_ = work->steps_ + kStepsBetweenLooks;
  const Interruptible shield;  // The look may itself search.
  if (work->look_) work->look_(work->steps_);
}

}  // namespace cairn

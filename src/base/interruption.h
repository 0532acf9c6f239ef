#pragma once

#include <cstdint>
#include <functional>

// Lets whoever has asked for some work end it early.
namespace cairn {

// While it lives, long loops on this thread call `look` now and then, with the count of their steps
// so far. What that throws ends the work. The innermost one counts, so one without a function
// shields work that must not end halfway.
class Interruptible {
 public:
  using Look = std::function<void(uint64_t steps)>;

  explicit Interruptible(Look look = {});
  Interruptible(const Interruptible&) = delete;
  Interruptible& operator=(const Interruptible&) = delete;
  ~Interruptible();

 private:
  friend void Checkpoint(uint64_t steps);
  friend void CheckpointNow();

  Look look_;
  Interruptible* outer_;
  uint64_t steps_ = 0;
  uint64_t next_look_;
};

// A long loop calls this with what it has done, at a point where it may be left by an exception. A
// step is about as much work as settling one vertex. Nearly always, the call only counts.
void Checkpoint(uint64_t steps = 1);

// For a loop whose rounds are slow, or that waits.
void CheckpointNow();

}  // namespace cairn

#pragma once

#include <atomic>
#include <cstdint>

#include "src/graph/types.h"

// What remembered walks and exact rows have in common: whose they are, and how much they are used.
namespace cairn {

// Counts an entry's uses, on any thread. It stops at the top, so the busiest entries are only read.
// Counts that two threads lose to each other do not matter.
class Score {
 public:
  uint8_t value() const { return value_.load(std::memory_order_relaxed); }
  void Set(uint8_t value) const { value_.store(value, std::memory_order_relaxed); }
  bool in_use() const { return value() > kFirst; }
  void Raise() const {
    if (const uint8_t now = value(); now < kTop) Set(now + 1);
  }

 private:
  static constexpr uint8_t kFirst = 1;  // A newcomer has to earn its place as this fades.
  static constexpr uint8_t kTop = 31;   // Five halvings make a newcomer of the busiest.
  mutable std::atomic<uint8_t> value_ = kFirst;
};

// One end of a trip: kForward for a source, and kBackward for a target.
struct TripEnd {
  Vertex vertex;
  Direction direction;

  auto operator<=>(const TripEnd&) const = default;
};

}  // namespace cairn

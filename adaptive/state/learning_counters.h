#pragma once

#include <array>
#include <atomic>

#include "adaptive/policy/event.h"

namespace cairn {

// What a router has done since it started. Any thread may read it.
struct LearningCounters {
  std::array<std::atomic<uint64_t>, kEventNames.size()> events{};  // By kind.
  std::atomic<uint64_t> space = 0;
  std::atomic<uint64_t> passed = 0;
  std::atomic<uint64_t> unsearched = 0;  // As in Tally.
  std::atomic<uint64_t> walks = 0;       // Remembered just now.
  std::atomic<uint64_t> rows = 0;
  std::atomic<uint64_t> remembered_bytes = 0;
  std::atomic<uint64_t> rebuilds = 0;
  std::atomic<double> seconds = 0;
  std::atomic<bool> resumed = false;

  uint64_t count(EventKind kind) const { return events[static_cast<size_t>(kind)]; }
};

}  // namespace cairn

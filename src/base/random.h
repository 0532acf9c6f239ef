#pragma once

#include <cstddef>
#include <cstdint>
#include <random>

namespace cairn {

// Seeded randomness that is the same on every platform, which the standard distributions are not.
class Random {
 public:
  explicit Random(uint64_t seed) : engine_(seed) {}

  // In [0, bound). The bias is below 2^-32 for 32-bit bounds.
  uint64_t Below(uint64_t bound) { return engine_() % bound; }

  // In [0, 1).
  double Fraction() { return static_cast<double>(engine_() >> 11U) * 0x1p-53; }

  template <class Items>
  const auto& Pick(const Items& items) {
    return items[Below(items.size())];
  }

  template <class Items>
  void Shuffle(Items& items) {
    for (size_t left = items.size(); left > 1; --left)
      std::swap(items[left - 1], items[Below(left)]);
  }

 private:
  std::mt19937_64 engine_;
};

}  // namespace cairn

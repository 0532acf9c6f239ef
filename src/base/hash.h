#pragma once

#include <cstdint>
#include <string_view>

// Hashes that are stored, and so must be the same in every process and release. They tell apart
// what differs by accident, not by design.
namespace cairn {

inline uint64_t Mix(uint64_t hash, uint64_t value) {
  hash = (hash ^ value) * 0x9E3779B97F4A7C15ULL;
  hash = (hash ^ (hash >> 29U)) * 0xBF58476D1CE4E5B9ULL;
  return hash ^ (hash >> 32U);
}

inline uint64_t HashText(std::string_view text) {
  uint64_t hash = text.size();
  for (const char c : text) hash = Mix(hash, static_cast<unsigned char>(c));
  return hash;
}

}  // namespace cairn

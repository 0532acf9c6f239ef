#pragma once

#include <cstddef>
#include <map>
#include <mutex>
#include <set>

namespace cairn {

constexpr size_t kHugePage = size_t{2} << 20U;

constexpr size_t RoundUpTo(size_t unit, size_t bytes) { return (bytes + unit - 1) / unit * unit; }

// `size` is a multiple of the small page size. What is left beyond the last whole huge page stays
// in small ones. The memory comes poisoned.
char* MapHugePages(size_t size, size_t alignment);
void UnmapHugePages(char* start, size_t size);

// Cuts blocks from chunks of huge pages, which malloc cannot be asked for. It takes the smallest
// gap that fits, joins gaps that touch, and gives back chunks that are empty. Thread-safe.
class BlockPool {
 public:
  static constexpr size_t kChunk = 2 * kHugePage;

  // All blocks must have come back.
  ~BlockPool();

  // `size` is from 1 to kChunk. A block is aligned to any power of two that divides all sizes.
  char* Take(size_t size);
  void Give(char* start, size_t size);

  size_t FreeBytes();

 private:
  using BySize = std::set<std::pair<size_t, char*>>;
  using ByAddress = std::map<char*, size_t>;

  BySize::iterator Add(char* start, size_t size);
  ByAddress::iterator Remove(ByAddress::iterator gap);

  std::mutex mutex_;
  BySize by_size_;
  ByAddress by_address_;
};

}  // namespace cairn

#include "src/base/big_vector.h"

#include <algorithm>
#include <array>
#include <deque>
#include <mutex>
#include <new>

#include "src/base/block_pool.h"
#include "src/base/poison.h"

namespace cairn {
namespace {

constexpr size_t kCacheLine = 64;
constexpr size_t kLeastPooled = 512;
constexpr size_t kMostPooled = kHugePage / 2;
constexpr size_t kLargestSmallPage = 65536;
// Stays poisoned after each block, so that an overrun does not land in the next.
constexpr size_t kRedZone = asan::kOn ? kCacheLine : 0;

// Never destroyed, because static objects may free their memory later.
template <class T>
T& Immortal() {
  static T& object = *new T;
  return object;
}

size_t RoomFor(size_t bytes) {
  return RoundUpTo(bytes <= kMostPooled ? kCacheLine : kLargestSmallPage, bytes + kRedZone);
}

void ReleaseBlock(char* block, size_t bytes) {
  if (bytes < kLeastPooled) {
    ::operator delete (block, std::align_val_t{kCacheLine});
  } else if (bytes <= kMostPooled) {
    Immortal<BlockPool>().Give(block, RoomFor(bytes));
  } else {
    UnmapHugePages(block, RoomFor(bytes));
  }
}

// The small blocks that were freed last. A version that differs in a few pages frees just the sizes
// that the next will ask for, and these blocks need no search and are still in the cache.
class RecentBlocks {
 public:
  static bool Fits(size_t bytes) { return !asan::kOn && bytes > 0 && bytes <= kLargest; }

  // Null if it has none of that size.
  char* Take(size_t bytes) {
    const std::scoped_lock lock(mutex_);
    const size_t i = Find(bytes);
    if (i == kCount) return nullptr;
    sizes_[i] = 0;
    return blocks_[i];
  }

  void Keep(char* block, size_t bytes) {
    const std::scoped_lock lock(mutex_);
    size_t i = Find(0);
    if (i == kCount) {
      i = evictions_++ % kCount;
      ReleaseBlock(blocks_[i], sizes_[i]);
    }
    blocks_[i] = block;
    sizes_[i] = bytes;
  }

 private:
  static constexpr size_t kCount = 64;
  static constexpr size_t kLargest = 16'384;

  size_t Find(size_t bytes) const { return std::ranges::find(sizes_, bytes) - sizes_.begin(); }

  std::mutex mutex_;
  std::array<size_t, kCount> sizes_ = {};  // 0 where a place is free.
  std::array<char*, kCount> blocks_ = {};
  size_t evictions_ = 0;
};

// Keeps freed blocks poisoned for a while, as ASan's own heap does. A block that was handed out
// again at once would hide a use of the old one.
class Quarantine {
 public:
  void Hold(char* block, size_t bytes) {
    asan::Poison(block, RoomFor(bytes));
    const std::scoped_lock lock(mutex_);
    blocks_.emplace_back(block, bytes);
    for (held_ += bytes; held_ > kMostHeld; blocks_.pop_front()) {
      held_ -= blocks_.front().second;
      ReleaseBlock(blocks_.front().first, blocks_.front().second);
    }
  }

 private:
  static constexpr size_t kMostHeld = size_t{64} << 20U;

  std::mutex mutex_;
  std::deque<std::pair<char*, size_t>> blocks_;
  size_t held_ = 0;
};

}  // namespace

void* AllocateBig(size_t bytes) {
  if (RecentBlocks::Fits(bytes)) {
    if (char* recent = Immortal<RecentBlocks>().Take(bytes)) return recent;
  }
  if (bytes < kLeastPooled) return ::operator new (bytes, std::align_val_t{kCacheLine});
  char* block = bytes <= kMostPooled ? Immortal<BlockPool>().Take(RoomFor(bytes))
                                     : MapHugePages(RoomFor(bytes), kHugePage);
  asan::Unpoison(block, bytes);
  return block;
}

void FreeBig(void* memory, size_t bytes) {
  if (RecentBlocks::Fits(bytes)) {
    Immortal<RecentBlocks>().Keep(static_cast<char*>(memory), bytes);
  } else if (asan::kOn && bytes >= kLeastPooled) {
    Immortal<Quarantine>().Hold(static_cast<char*>(memory), bytes);
  } else {
    ReleaseBlock(static_cast<char*>(memory), bytes);
  }
}

}  // namespace cairn

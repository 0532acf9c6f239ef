#include "src/base/block_pool.h"

#include <sys/mman.h>

#include <cstdint>
#include <new>

#include "src/base/poison.h"

namespace cairn {
namespace {

uintptr_t AddressOf(const void* memory) { return reinterpret_cast<uintptr_t>(memory); }

bool TouchInOneChunk(const char* start, size_t size, const char* next) {
  return start + size == next && AddressOf(next) % BlockPool::kChunk != 0;
}

}  // namespace

char* MapHugePages(size_t size, size_t alignment) {
  void* mapped =
      mmap(nullptr, size + alignment, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
  if (mapped == MAP_FAILED) throw std::bad_alloc();
  const size_t lead = RoundUpTo(alignment, AddressOf(mapped)) - AddressOf(mapped);
  char* start = static_cast<char*>(mapped) + lead;
  if (lead > 0) munmap(mapped, lead);
  munmap(start + size, alignment - lead);
  madvise(start, size, MADV_HUGEPAGE);  // Advice: the memory works without it.
  asan::Poison(start, size);
  asan::Watch(start, size);
  return start;
}

void UnmapHugePages(char* start, size_t size) {
  asan::Unwatch(start, size);
  asan::Unpoison(start, size);  // Or whoever gets these addresses next would find them poisoned.
  munmap(start, size);
}

BlockPool::~BlockPool() {
  for (const auto& [start, size] : by_address_) UnmapHugePages(start, size);
}

char* BlockPool::Take(size_t size) {
  const std::scoped_lock lock(mutex_);
  auto gap = by_size_.lower_bound({size, nullptr});
  if (gap == by_size_.end()) gap = Add(MapHugePages(kChunk, kChunk), kChunk);
  const auto [room, start] = *gap;
  // The gap's nodes are reused, so that the usual case allocates nothing.
  auto sized = by_size_.extract(gap);
  auto placed = by_address_.extract(start);
  if (room > size) {
    sized.value() = {placed.mapped() = room - size, placed.key() = start + size};
    by_size_.insert(std::move(sized));
    by_address_.insert(std::move(placed));
  }
  return start;
}

void BlockPool::Give(char* start, size_t size) {
  const std::scoped_lock lock(mutex_);
  auto next = by_address_.lower_bound(start);
  if (next != by_address_.end() && TouchInOneChunk(start, size, next->first)) {
    size += next->second;
    next = Remove(next);
  }
  if (next != by_address_.begin()) --next;
  if (next != by_address_.end() && TouchInOneChunk(next->first, next->second, start)) {
    start = next->first;
    size += next->second;
    Remove(next);
  }
  // One empty chunk is kept, or a block that comes and goes would map one each time.
  if (size == kChunk && !by_size_.empty() && by_size_.rbegin()->first == kChunk) {
    UnmapHugePages(start, kChunk);
  } else {
    Add(start, size);
  }
}

size_t BlockPool::FreeBytes() {
  const std::scoped_lock lock(mutex_);
  size_t bytes = 0;
  for (const auto& [start, size] : by_address_) bytes += size;
  return bytes;
}

BlockPool::BySize::iterator BlockPool::Add(char* start, size_t size) {
  by_address_.emplace(start, size);
  return by_size_.emplace(size, start).first;
}

BlockPool::ByAddress::iterator BlockPool::Remove(ByAddress::iterator gap) {
  by_size_.erase({gap->second, gap->first});
  return by_address_.erase(gap);
}

}  // namespace cairn

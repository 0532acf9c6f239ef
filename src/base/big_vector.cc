#include "src/base/big_vector.h"

#include <sys/mman.h>

#include <cstdint>
#include <new>

namespace cairn {
namespace {

constexpr std::align_val_t kCacheLine{64};
constexpr size_t kHugePage = size_t{2} << 20U;

size_t InHugePages(size_t bytes) { return (bytes + kHugePage - 1) / kHugePage * kHugePage; }

bool IsMapped([[maybe_unused]] size_t bytes) {
#ifdef __SANITIZE_ADDRESS__
  return false;  // The sanitizer guards only the heap.
#else
  return bytes >= kHugePage / 2;
#endif
}

}  // namespace

void* AllocateBig(size_t bytes) {
  if (!IsMapped(bytes)) return ::operator new(bytes, kCacheLine);
  // Maps one page too many, and trims both ends to a huge-page boundary.
  const size_t size = InHugePages(bytes);
  void* mapped =
      mmap(nullptr, size + kHugePage, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
  if (mapped == MAP_FAILED) throw std::bad_alloc();
  const auto address = reinterpret_cast<uintptr_t>(mapped);
  const size_t lead = InHugePages(address) - address;
  char* start = static_cast<char*>(mapped) + lead;
  if (lead > 0) munmap(mapped, lead);
  munmap(start + size, kHugePage - lead);
  madvise(start, size, MADV_HUGEPAGE);  // Advice: the memory works without it.
  return start;
}

void FreeBig(void* memory, size_t bytes) {
  if (IsMapped(bytes)) {
    munmap(memory, InHugePages(bytes));
  } else {
    ::operator delete(memory, kCacheLine);
  }
}

}  // namespace cairn

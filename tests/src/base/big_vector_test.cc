#include "src/base/big_vector.h"

#include <gtest/gtest.h>

#include <algorithm>
#include <cstring>
#include <map>
#include <numeric>
#include <thread>

#include "src/base/block_pool.h"
#include "src/base/poison.h"
#include "src/base/random.h"

namespace cairn {
namespace {

// On both sides of each size at which the allocator changes its way.
constexpr std::array<size_t, 11> kBlockSizes = {1,
                                                511,
                                                512,
                                                513,
                                                4096,
                                                kHugePage / 2 - 1,
                                                kHugePage / 2,
                                                kHugePage / 2 + 1,
                                                kHugePage,
                                                kHugePage + 1,
                                                3 * kHugePage};

uintptr_t NumberOf(const void* address) { return reinterpret_cast<uintptr_t>(address); }

// Takes and frees blocks at random. Each is filled with a byte of its own, which must last.
void ChurnBlocks(uint64_t seed, int steps) {
  struct Block {
    char* start;
    size_t size;
    char fill;
  };
  Random random(seed);
  std::vector<Block> blocks;
  for (int step = 0; step < steps || !blocks.empty(); ++step) {
    if (step < steps && random.Below(100) >= blocks.size()) {
      const size_t size = random.Below(8) == 0 ? random.Pick(kBlockSizes) : 1 + random.Below(20000);
      blocks.push_back({static_cast<char*>(AllocateBig(size)), size, static_cast<char>(step)});
      EXPECT_EQ(NumberOf(blocks.back().start) % 64, 0);
      std::memset(blocks.back().start, blocks.back().fill, size);
    } else {
      std::swap(blocks[random.Below(blocks.size())], blocks.back());
      const auto [start, size, fill] = blocks.back();
      EXPECT_TRUE(start[0] == fill && std::memcmp(start, start + 1, size - 1) == 0) << size;
      FreeBig(start, size);
      blocks.pop_back();
    }
  }
}

TEST(BigVector, BlocksAreAlignedAndKeepTheirBytes) { ChurnBlocks(0, 3000); }

TEST(BigVector, ThreadsShareThePool) {
  std::vector<std::jthread> threads;
  for (uint64_t seed = 0; seed < 4; ++seed) threads.emplace_back(ChurnBlocks, seed, 500);
}

TEST(BigVector, KeepsItsItemsAsItGrowsFromTheHeapToPagesOfItsOwn) {
  BigVector<uint64_t> numbers;
  for (uint64_t i = 0; i < 300'000; ++i) numbers.push_back(i);
  EXPECT_EQ(NumberOf(numbers.data()) % kHugePage, 0);
  EXPECT_EQ(std::accumulate(numbers.begin(), numbers.end(), uint64_t{0}), 44'999'850'000U);
}

#ifdef CAIRN_ASAN
TEST(BigVector, AsanSeesPastABlocksEndAndIntoAFreedBlock) {
  for (const size_t size : kBlockSizes) {
    SCOPED_TRACE(size);
    char* const block = static_cast<char*>(AllocateBig(size));
    void* const neighbour = AllocateBig(size);
    EXPECT_EQ(__asan_region_is_poisoned(block, size + 1), block + size);
    FreeBig(block, size);
    void* const successor = AllocateBig(size);
    EXPECT_TRUE(__asan_address_is_poisoned(block));
    EXPECT_TRUE(__asan_address_is_poisoned(block + size - 1));
    for (void* other : {neighbour, successor}) FreeBig(other, size);
  }
}

TEST(BigVector, WhatItPointsToIsNoLeak) {
  BigVector<std::unique_ptr<int>> owners(1000);
  for (auto& owner : owners) owner = std::make_unique<int>();
  EXPECT_EQ(__lsan_do_recoverable_leak_check(), 0);
}
#endif

TEST(BlockPool, TakesTheSmallestGapThatFits) {
  BlockPool pool;
  const std::array<size_t, 6> sizes = {4096, 64, 1024, 64, 2048, 64};
  std::vector<char*> blocks;
  for (const size_t size : sizes) blocks.push_back(pool.Take(size));
  for (const size_t i : {0, 2, 4}) pool.Give(blocks[i], sizes[i]);
  for (const size_t i : {2, 4, 0}) EXPECT_EQ(pool.Take(sizes[i]), blocks[i]);
  for (size_t i = 0; i < sizes.size(); ++i) pool.Give(blocks[i], sizes[i]);
}

TEST(BlockPool, BlocksNeverOverlapAndLeaveOneWholeChunk) {
  for (uint64_t seed = 0; seed < 10; ++seed) {
    SCOPED_TRACE(seed);
    Random random(seed);
    BlockPool pool;
    std::map<char*, size_t> taken;
    for (int step = 0; step < 2000 || !taken.empty(); ++step) {
      if (step >= 2000 || random.Below(200) < taken.size()) {
        const auto block =
            std::next(taken.begin(), static_cast<ptrdiff_t>(random.Below(taken.size())));
        pool.Give(block->first, block->second);
        taken.erase(block);
        continue;
      }
      const size_t size = 64 * (1 + random.Below(uint64_t{1} << random.Below(17)));
      char* const start = pool.Take(size);
      ASSERT_LE(NumberOf(start) % BlockPool::kChunk + size, BlockPool::kChunk);
      const auto next = taken.lower_bound(start);
      ASSERT_TRUE(next == taken.end() || start + size <= next->first);
      ASSERT_TRUE(next == taken.begin() ||
                  std::prev(next)->first + std::prev(next)->second <= start);
      taken.emplace(start, size);
    }
    EXPECT_EQ(pool.FreeBytes(), BlockPool::kChunk);
    char* const whole = pool.Take(BlockPool::kChunk);
    EXPECT_EQ(pool.FreeBytes(), 0);
    pool.Give(whole, BlockPool::kChunk);
  }
}

}  // namespace
}  // namespace cairn

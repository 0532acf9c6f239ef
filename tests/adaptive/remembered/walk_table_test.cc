#include "adaptive/remembered/walk_table.h"

#include <mutex>
#include <thread>

#include "src/graph/generate.h"
#include "src/hierarchy/contraction_order.h"
#include "tests/support/fixtures.h"

namespace cairn {
namespace {

class Leases : public testing::Test {
 protected:
  // The walk of the `i`th contracted vertex.
  RememberedWalk::Pointer WalkOf(size_t i) {
    return RememberedWalk::Compute(*network.hierarchy(), {order[i], kForward}, scratch);
  }
  TripEnd EndOf(size_t i) const { return {order[i], kForward}; }

  Graph graph{GenerateCity(400, 1)};
  std::vector<Vertex> order = PlanContraction(graph.digraph(), {}, {.min_core = 25}).order;
  Network network{graph, order};
  UpwardWalk scratch;
  WalkTable table{size_t{2} * graph.vertex_count()};
};

TEST_F(Leases, AWalkThatHasLeftLastsAsLongAsTheLeasesFromBefore) {
  table.Put(WalkOf(0));
  WalkTable::Lease early = table.Renew();
  table.Drop(0);
  EXPECT_EQ(table.Holder(EndOf(0)), nullptr);
  EXPECT_EQ(table.bytes(), 0);
  const WalkTable::Lease late = table.Renew();
  table.Renew();
  EXPECT_EQ(table.retired_count(), 1);
  early = {};
  table.Renew();
  EXPECT_EQ(table.retired_count(), 0);
}

// The oldest reader may have found any of them.
TEST_F(Leases, AnOldLeaseAlsoHoldsWhatLeftAfterLaterOnes) {
  WalkTable::Lease oldest = table.Renew();
  for (size_t i = 0; i < 3; ++i) {
    table.Put(WalkOf(0));
    table.Put(WalkOf(0));
    table.Renew();
  }
  EXPECT_EQ(table.size(), 1);
  EXPECT_EQ(table.retired_count(), 5);
  oldest = {};
  table.Renew();
  EXPECT_EQ(table.retired_count(), 0);
}

TEST_F(Leases, ReadersOnOtherThreadsSeeWholeWalks) {
  constexpr size_t kEnds = 8;
  std::vector<RememberedWalk::Pointer> right;
  for (size_t i = 0; i < kEnds; ++i) right.push_back(WalkOf(i));
  std::mutex mutex;
  WalkTable::Lease published = table.Renew();
  std::atomic<int> seen = 0;
  const std::jthread reader([&](const std::stop_token& stop) {
    while (!stop.stop_requested()) {
      const WalkTable::Lease lease = (std::scoped_lock(mutex), published);
      for (size_t i = 0; i < kEnds; ++i) {
        const RememberedWalk* walk = table.Holder(EndOf(i));
        if (walk == nullptr) continue;
        std::this_thread::yield();
        EXPECT_EQ(walk->end(), EndOf(i));
        EXPECT_TRUE(std::ranges::equal(walk->labels(), right[i]->labels()));
        ++seen;
      }
    }
  });
  for (Random random(1); seen < 500;) {
    table.Put(WalkOf(random.Below(kEnds)));
    if (random.Below(3) == 0) table.Drop(random.Below(table.size()));
    const WalkTable::Lease lease = table.Renew();
    const std::scoped_lock lock(mutex);
    published = lease;
  }
}

}  // namespace
}  // namespace cairn

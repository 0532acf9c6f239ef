#include "src/graph/road_table.h"

#include "tests/support/fixtures.h"

namespace cairn {
namespace {

// Few values, so that names repeat, return and go. The edges span several pages of each column.
TEST(RoadTable, EveryVersionHoldsWhatItWasGiven) {
  constexpr EdgeIndex kEdges = 20'000;
  const std::array<std::string, 4> names = {"", "High", "Low", "A name that is too long to inline"};
  Random random(1);
  std::vector<std::pair<RoadTable, std::vector<Road>>> versions(1);
  versions[0].second.resize(kEdges);
  for (EdgeIndex reach = 2; reach < kEdges; reach *= 3) {
    auto [table, roads] = versions.back();
    for (int i = 0; i < 300; ++i) {
      const auto e = static_cast<EdgeIndex>(random.Below(reach));
      roads[e] = {static_cast<double>(random.Below(3)) - 1, names.at(random.Below(names.size())),
                  random.Below(2) == 0 ? kToll : RoadKind{},
                  std::vector(random.Below(3), Point{random.Fraction(), 1})};
      table.Set(e, roads[e]);
      if (random.Below(4) != 0) continue;
      table.AddKinds(e, kLocal);
      roads[e].kinds |= kLocal;
    }
    versions.emplace_back(std::move(table), std::move(roads));
  }
  for (const auto& [table, roads] : versions) {
    size_t local = 0;
    for (EdgeIndex e = 0; e < kEdges; ++e) {
      ASSERT_TRUE(table[e].Copy() == roads[e]) << e;
      ASSERT_TRUE(e < table.size() || roads[e] == Road{}) << e;
      local += (roads[e].kinds & kLocal) != 0 ? 1 : 0;
    }
    EXPECT_EQ(table.CountOfKind(kLocal), local);
    EXPECT_EQ(table.has_lengths(),
              std::ranges::any_of(roads, [](const Road& road) { return road.metres >= 0; }));
  }
}

TEST(RoadTable, AStreetKeepsItsNameOnce) {
  RoadTable table;
  table.Set(0, {1, "High"});
  table.Set(1, {2, "High"});
  EXPECT_EQ(&table[0].name, &table[1].name);
  table.SetName(1, "Low");
  EXPECT_EQ(table[0].name, "High");
  table.Set(0, {});
  table.Set(1, {});
  EXPECT_FALSE(table.has_lengths());
}

}  // namespace
}  // namespace cairn

#include "src/graph/adjacency.h"

#include <deque>
#include <map>

#include "tests/support/fixtures.h"

namespace cairn {
namespace {

// The hub's page is too large to copy, so versions take turns with recycled ones.
TEST(Adjacency, VersionsOfAHubStayApart) {
  using Weights = std::map<EdgeIndex, Weight>;
  constexpr EdgeIndex kEdges = 20'000;
  Adjacency arcs;
  arcs.Grow(kEdges + 1);
  Weights weights;
  for (EdgeIndex e = 0; e < kEdges; ++e) arcs.Insert(0, {e + 1, e, weights[e] = 1});

  Random random(1);
  std::deque<std::pair<Adjacency, Weights>> versions;
  for (int round = 0; round < 30; ++round) {
    versions.emplace_back(arcs, weights);
    while (versions.size() > (round % 10 < 7 ? 1 : 3)) versions.pop_front();
    for (int i = 0; i < (round == 12 ? 9000 : 60); ++i) {
      const auto e = static_cast<EdgeIndex>(random.Below(i % 2 == 0 ? kEdges : 50));
      const Arc arc{e + 1, e, 2.0 + round};
      if (!weights.contains(e)) {
        arcs.Insert(0, arc);
      } else if (random.Below(3) != 0) {
        ASSERT_EQ(arcs.Reweigh(0, arc), weights[e]);
      } else {
        arcs.Erase(0, arc);
        weights.erase(e);
        continue;
      }
      weights[e] = arc.weight;
    }
    for (const auto& [version, expected] : versions) {
      Weights found;
      for (const Arc& arc : version[0]) found[arc.edge] = arc.weight;
      ASSERT_EQ(version[0].size(), expected.size());
      ASSERT_TRUE(found == expected) << round;
    }
  }
}

TEST(Adjacency, EqualPagesAreSharedUntilTheyChange) {
  constexpr Vertex kVertices = 200;
  Adjacency out;
  Adjacency in;
  for (Adjacency* lists : {&out, &in}) {
    lists->Grow(kVertices);
    for (Vertex v = 0; v < kVertices; ++v) lists->Insert(v, {v / 2, v, 1});
  }
  in.Reweigh(199, {99, 199, 2});
  for (Vertex v = 0; v < kVertices; ++v) in.SharePageIfEqual(v, out);
  EXPECT_EQ(in[0].data(), out[0].data());
  EXPECT_EQ(in[199][0].weight, 2);
  in.Reweigh(0, {0, 0, 3});
  out.Erase(100, {50, 100, 1});
  EXPECT_EQ(out[0][0].weight, 1);
  EXPECT_EQ(in[100].size(), 1);
}

}  // namespace
}  // namespace cairn

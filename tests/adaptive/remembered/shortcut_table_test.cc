#include "adaptive/remembered/shortcut_table.h"

#include <thread>

#include "src/graph/generate.h"
#include "src/hierarchy/contraction_order.h"
#include "tests/support/fixtures.h"

namespace cairn {
namespace {

class Shortcuts : public testing::Test {
 protected:
  // Some arcs of the core, through `table` and without it.
  void ExpectSameSteps(ShortcutTable& table, Random& random) const {
    const Hierarchy& hierarchy = *network.hierarchy();
    std::vector<PathPiece> pieces;
    for (const Arc& arc :
         network.core().arcs(kForward)[random.Below(network.core().vertex_count())])
      pieces.push_back({hierarchy.core().origin(arc.edge), hierarchy.vertex(arc.head)});
    std::vector<Step> copied;
    std::vector<Step> unpacked;
    ShortcutTable::Unpack(&table, hierarchy, pieces, copied);
    ShortcutTable::Unpack(nullptr, hierarchy, pieces, unpacked);
    EXPECT_TRUE(std::ranges::equal(copied, unpacked, {}, &Step::edge, &Step::edge));
    EXPECT_TRUE(std::ranges::equal(copied, unpacked, {}, &Step::vertex, &Step::vertex));
  }

  Graph graph{GenerateCity(900, 1)};
  Network network{graph, PlanContraction(graph.digraph(), {}, {.min_core = 40}).order};
};

TEST_F(Shortcuts, AreKeptOnceAndNotUsedAfterTheirCellHasChanged) {
  ShortcutTable table(1 << 20);
  Random random(1);
  for (int i = 0; i < 1000; ++i) ExpectSameSteps(table, random);
  const size_t bytes = table.bytes();
  EXPECT_GT(bytes, 1000);
  for (int i = 0; i < 100; ++i) ExpectSameSteps(table, random);
  EXPECT_EQ(table.bytes(), bytes);

  GraphDelta delta{.version = 1};
  for (EdgeIndex e = 0; e < graph.edge_count(); e += 3) {
    const Edge& edge = graph.edge(e);
    delta.edges.push_back(
        {graph.edge_ids()[e], EdgeRow{graph.IdOf(edge.source), graph.IdOf(edge.target),
                                      5 * edge.cost, edge.reverse_cost}});
  }
  network.Apply(delta);
  for (int i = 0; i < 300; ++i) ExpectSameSteps(table, random);
}

TEST_F(Shortcuts, FillASmallTableFromTwoThreads) {
  ShortcutTable table(8000);
  {
    std::vector<std::jthread> threads;
    for (uint64_t seed = 0; seed < 2; ++seed) {
      threads.emplace_back([&, seed] {
        Random random(seed);
        for (int i = 0; i < 1000; ++i) ExpectSameSteps(table, random);
      });
    }
  }
  EXPECT_TRUE(table.full());
  EXPECT_LE(table.bytes(), 8000);
}

}  // namespace
}  // namespace cairn

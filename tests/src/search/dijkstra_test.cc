#include "src/search/dijkstra.h"

#include <set>

#include "tests/src/search/arc_list.h"

namespace cairn {
namespace {

// `search` has run to its end.
void ExpectShortestPathForest(const Dijkstra& search, const ArcList& list,
                              const std::vector<Entry>& starts, Direction direction) {
  const std::vector<Weight> right = list.Distances(starts, direction);
  std::multiset<Vertex> reachable;
  for (Vertex v = 0; v < list.vertex_count; ++v) {
    ASSERT_PRED2(IsRightSum, search.distance(v), right[v]);
    ASSERT_EQ(search.IsSettled(v), right[v] != kInfinity);
    if (right[v] == kInfinity) continue;
    reachable.insert(v);
    std::vector<Step> steps;
    const Vertex root = search.TracePath(v, direction, steps);
    ASSERT_GT(std::ranges::count(starts, root, &Entry::vertex), 0);
    ASSERT_EQ(search.last_edge(root), kNoEdge);
    Weight length = 0;
    for (const Step& step : steps) length += list.links[step.edge].weight;
    ASSERT_PRED2(IsRightSum, right[root] + length, right[v]);
    ASSERT_TRUE(direction == kForward ? list.IsWalk(root, v, steps, length)
                                      : list.IsWalk(v, root, steps, length));
  }
  EXPECT_EQ(std::multiset(search.reached().begin(), search.reached().end()), reachable);
}

TEST(Dijkstra, SettlesEachVertexOnceAndInOrderFromSeveralSources) {
  Dijkstra search;
  ForAllWeights(6, [&](Weights weights, Random& random) {
    const auto count = static_cast<Vertex>(1 + random.Below(80));
    const ArcList list(count, random.Below(4 * count), weights, random);
    const Digraph graph = list.ToDigraph();
    for (const Direction direction : {kForward, kBackward}) {
      search.Reset(count);  // A search that is given up must leave no trace.
      search.AddSource(0, 0);
      search.Scan(search.Settle(), graph.arcs(direction));

      std::vector<Entry> starts(1 + random.Below(3));
      search.Reset(count);
      for (Entry& start : starts) {
        start = {list.AnyVertex(random), DrawWeight(weights, random)};
        search.AddSource(start.vertex, start.distance);
      }
      for (Weight last = 0; !search.exhausted();) {
        ASSERT_GE(search.min_key(), last);
        last = search.min_key();
        const Vertex v = search.Settle();
        ASSERT_EQ(search.distance(v), last);
        search.Scan(v, graph.arcs(direction));
      }
      EXPECT_EQ(search.min_key(), kInfinity);
      EXPECT_EQ(search.settled_count(), search.reached().size());
      ExpectShortestPathForest(search, list, starts, direction);
    }
  });
}

TEST(Dijkstra, BothScansAreExactUnderAPotential) {
  Dijkstra search;
  ForAllWeights(6, [&](Weights weights, Random& random) {
    ArcList list(40, 40 + random.Below(400), weights, random);
    std::set<std::pair<Vertex, Vertex>> seen;  // ScanDense() takes no parallel arcs.
    std::erase_if(list.links,
                  [&](auto& link) { return !seen.emplace(link.tail, link.head).second; });
    const Digraph graph = list.ToDigraph();
    const Entry start = {list.AnyVertex(random), 0};
    const Vertex goal = list.AnyVertex(random);
    const std::vector<Weight> remaining = list.Distances({{goal, 0}}, kBackward);
    const Weight cap = remaining[start.vertex] == kInfinity ? 0 : remaining[start.vertex];
    const CappedDistance potential{remaining, cap};
    for (const bool dense : {false, true}) {
      search.Reset(list.vertex_count);
      search.AddSource(start.vertex, 0, potential);
      while (!search.exhausted()) {
        const Weight key = search.min_key();
        const Vertex v = search.Settle();
        ASSERT_EQ(key, search.distance(v) + potential(v));
        dense ? search.ScanDense(v, graph.arcs(kForward), potential)
              : search.Scan(v, graph.arcs(kForward), potential);
      }
      ASSERT_PRED2(IsRightSum, search.distance(goal), remaining[start.vertex]);
      // Where scales are mixed, a potential may swallow the labels that are far below it.
      if (weights != Weights::kMixedScales && weights != Weights::kExtremeScales)
        ExpectShortestPathForest(search, list, {start}, kForward);
    }
  });
}

TEST(Dijkstra, ACostMayChangeAndForbidArcs) {
  Dijkstra search;
  ForAllWeights(3, [&](Weights weights, Random& random) {
    ArcList list(50, 250, weights, random);
    const Digraph graph = list.ToDigraph();
    for (auto& link : list.links)
      link.weight = random.Below(3) == 0 ? kInfinity : DrawWeight(weights, random);
    search.Reset(list.vertex_count);
    search.AddSource(0, 0);
    search.Exhaust(graph.arcs(kForward), [&](const Arc& arc, Weight at_tail) {
      return at_tail + list.links[arc.edge].weight;
    });
    ExpectShortestPathForest(search, list, {{0, 0}}, kForward);
  });
}

// 0 --2--> 1 --1--> 3, and 0 --0--> 2 --1--> 1. The potential holds 2 back, as rounding might.
TEST(Dijkstra, ReopensAVertexThatWasSettledTooEarly) {
  Random random(0);
  ArcList list(4, 0, Weights::kSmall, random);
  list.links = {{0, 1, 2}, {1, 3, 1}, {0, 2, 0}, {2, 1, 1}};
  const Digraph graph = list.ToDigraph();
  const auto potential = [](Vertex v) { return v == 2 ? 9.0 : 0.0; };
  Dijkstra search;
  search.Reset(4);
  search.AddSource(0, 0, potential);
  while (!search.exhausted()) search.Scan(search.Settle(), graph.arcs(kForward), potential);
  EXPECT_EQ(search.distance(3), 2);
  EXPECT_EQ(search.parent(1), 2);
  EXPECT_EQ(search.settled_count(), 6);
}

}  // namespace
}  // namespace cairn

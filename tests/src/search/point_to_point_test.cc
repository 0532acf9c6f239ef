#include "src/search/point_to_point.h"

#include "src/search/fifo.h"
#include "tests/src/search/arc_list.h"

namespace cairn {
namespace {

constexpr std::array kAllAdvances = {Advance::kAlternate, Advance::kSmallerQueue,
                                     Advance::kParallel};

// A random pair of ends, with its distance and with potentials that are exact near each goal.
struct KnownTrip {
  KnownTrip(const ArcList& arcs, Random& random)
      : list(arcs), query{list.AnyVertex(random), list.AnyVertex(random), /*path=*/true} {
    potentials[kForward].remaining = list.Distances({{query.target, 0}}, kBackward);
    potentials[kBackward].remaining = list.Distances({{query.source, 0}}, kForward);
    distance = potentials[kBackward].remaining[query.target];
    for (CappedDistance& potential : potentials) {
      potential.cap = distance == kInfinity  ? 1
                      : random.Below(2) == 0 ? distance
                                             : std::floor(distance / 2);
    }
  }

  void ExpectWalk(const Route& route) const {
    ASSERT_EQ(route.distance == kInfinity, distance == kInfinity);
    if (distance == kInfinity) {
      EXPECT_TRUE(route.steps.empty());
    } else {
      EXPECT_TRUE(list.IsWalk(query.source, query.target, route.steps, route.distance));
    }
  }

  void ExpectShortest(const Route& route) const {
    EXPECT_PRED2(IsRightSum, route.distance, distance);
    EXPECT_TRUE(route.exact);
    ExpectWalk(route);
  }

  const ArcList& list;
  RouteQuery query;
  std::array<CappedDistance, 2> potentials;
  Weight distance;
};

// Calls test(graph, trip), on graphs from one vertex up.
template <class Test>
void ForManyTrips(const Test& test) {
  ForAllWeights(8, [&](Weights weights, Random& random) {
    const auto count = static_cast<Vertex>(1 + random.Below(random.Below(2) == 0 ? 8 : 100));
    const ArcList list(count, count + random.Below(3 * count), weights, random);
    const Digraph graph = list.ToDigraph();
    for (int i = 0; i < 10; ++i) test(graph, KnownTrip(list, random));
  });
}

TEST(SearchOneWay, IsExactInBothDirectionsWithAndWithoutAPotential) {
  Dijkstra search;
  Route route;
  ForManyTrips([&](const Digraph& graph, const KnownTrip& trip) {
    const std::array ends = {trip.query.source, trip.query.target};
    for (const Direction side : {kForward, kBackward}) {
      const Entry start = {ends[side], 0};
      const Vertex goal = ends[Opposite(side)];
      SearchOneWay(search, graph, side, start, goal, /*path=*/true, route);
      trip.ExpectShortest(route);
      SearchOneWay(search, graph, side, start, goal, /*path=*/true, route, trip.potentials[side]);
      trip.ExpectShortest(route);
      SearchOneWay(search, graph, side, {start.vertex, 5}, goal, /*path=*/false, route);
      EXPECT_PRED2(AreSameDistance, route.distance, trip.distance + 5);
      EXPECT_TRUE(route.steps.empty());
    }
  });
}

TEST(SearchTwoWays, IsExactHoweverItAdvances) {
  std::array<Dijkstra, 2> searches;
  Route route;
  ForManyTrips([&](const Digraph& graph, const KnownTrip& trip) {
    for (const Advance advance : kAllAdvances) {
      SCOPED_TRACE(static_cast<int>(advance));
      SearchTwoWays(searches, graph, trip.query, {advance}, route);
      trip.ExpectShortest(route);
      SearchTwoWays(searches, graph, trip.query, {advance}, route, trip.potentials);
      trip.ExpectShortest(route);
    }
  });
}

TEST(SearchTwoWays, AFirstMeetingIsARealWalkAndSaysThatItMayBeLonger) {
  std::array<Dijkstra, 2> searches;
  Route route;
  int longer = 0;
  ForManyTrips([&](const Digraph& graph, const KnownTrip& trip) {
    for (const Advance advance : kAllAdvances) {
      SearchTwoWays(searches, graph, trip.query, {advance, /*first_meeting=*/true}, route);
      trip.ExpectWalk(route);
      EXPECT_FALSE(route.exact);
      longer += static_cast<int>(!IsRightSum(route.distance, trip.distance));
    }
  });
  EXPECT_GT(longer, 0);
}

TEST(SearchTwoWays, TakesNoHiddenArc) {
  std::array<Dijkstra, 2> searches;
  Route route;
  ForAllWeights(3, [&](Weights weights, Random& random) {
    ArcList list(60, 300, weights, random);
    const Digraph graph = list.ToDigraph();
    for (size_t e = 0; e < list.links.size(); e += 3) list.links[e].weight = kInfinity;
    const auto allows = [](Direction, Vertex, const Arc& arc) { return arc.edge % 3 != 0; };
    for (const Advance advance : kAllAdvances) {
      const KnownTrip trip(list, random);
      SearchTwoWays(searches, graph, trip.query, {advance}, route, trip.potentials, allows);
      trip.ExpectShortest(route);
    }
  });
}

TEST(SearchTwoWays, IsExactBreadthFirst) {
  std::array<Search<VertexFifo>, 2> searches;
  Route route;
  for (uint64_t seed = 0; seed < 60; ++seed) {
    SCOPED_TRACE(seed);
    Random random(seed);
    const ArcList list(80, 100 + 3 * seed, Weights::kEqual, random);
    const Digraph graph = list.ToDigraph();
    for (const Advance advance : kAllAdvances) {
      const KnownTrip trip(list, random);
      SearchTwoWays(searches, graph, trip.query, {advance}, route);
      trip.ExpectShortest(route);
    }
  }
}

// A ring with short chords, on which both searches go far enough to be given threads.
TEST(SearchTwoWays, IsExactOnTwoThreads) {
  constexpr Vertex kCount = 12000;
  std::array<Dijkstra, 2> searches;
  Route route;
  ForAllWeights(1, [&](Weights weights, Random& random) {
    ArcList list(kCount, 0, weights, random);
    for (Vertex v = 0; v < kCount; ++v) {
      for (const uint64_t stride : {uint64_t{1}, random.Below(4)}) {
        list.links.push_back(
            {v, static_cast<Vertex>((v + stride) % kCount), DrawWeight(weights, random)});
      }
    }
    const RouteQuery query = {0, kCount - 10, /*path=*/true};
    SearchTwoWays(searches, list.ToDigraph(), query, {Advance::kParallel}, route);
    EXPECT_GT(searches[kForward].settled_count(), 4096);
    EXPECT_PRED2(IsRightSum, route.distance, list.Distances({{0, 0}}, kForward)[query.target]);
    EXPECT_TRUE(list.IsWalk(query.source, query.target, route.steps, route.distance));
  });
}

}  // namespace
}  // namespace cairn

#include "src/search/route.h"

#include <gtest/gtest.h>

namespace cairn {
namespace {

TEST(RouteQuery, EachWayToAvoidBarsItsOwnArcsAndNoOthers) {
  const std::vector<EdgeIndex> edges = {2, 5, 9};
  const std::vector<Vertex> vertices = {1, 4};
  const EdgeFilter from_ten = [](EdgeIndex e) { return e >= 10; };
  const std::vector<Arc> arcs = {{0, 0, 3}, {0, 5, 3}, {4, 0, 3},          {0, 10, 3},
                                 {0, 0, 2}, {5, 4, 3}, {0, kInnerEdge, 0}, {1, kInnerEdge, 0}};
  const auto barred = [&](const RouteQuery& query) {
    std::string marks = query.avoids() ? "yes " : "no ";
    for (const Arc& arc : arcs) marks += query.Avoids(arc) ? 'x' : '.';
    return marks;
  };
  EXPECT_EQ(barred({}), "no ........");
  EXPECT_EQ(barred({.avoid_edges = edges}), "yes .x......");
  EXPECT_EQ(barred({.avoid_vertices = vertices}), "yes ..x....x");
  EXPECT_EQ(barred({.avoid_also = &from_ten}), "yes ...x....");
  EXPECT_EQ(barred({.avoid_lighter = 3}), "yes ....x...");
  EXPECT_EQ(barred({0, 0, false, edges, vertices, &from_ten, 3}), "yes .xxxx..x");
}

TEST(Route, ClearLeavesNoRouteAndKeepsTheMemory) {
  Route route = {7, {{0, 1}, {1, 2}}, 3, 4, false};
  route.Clear();
  EXPECT_EQ(route.distance, kInfinity);
  EXPECT_TRUE(route.steps.empty() && route.exact);
  EXPECT_EQ(route.settled + route.reached, 0);
  EXPECT_GE(route.steps.capacity(), 2);
}

}  // namespace
}  // namespace cairn

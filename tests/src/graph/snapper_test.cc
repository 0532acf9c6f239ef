#include "src/graph/places/snapper.h"

#include <fmt/core.h>

#include "src/graph/geo.h"
#include "src/graph/places/edge_line.h"
#include "src/graph/places/geography.h"
#include "tests/support/fixtures.h"

namespace cairn {
namespace {

TEST(Snapper, MeasuresMetres) {
  // At 60 degrees north, a degree east is half as long as a degree north.
  const Graph graph(Read("u,v,x1,y1,x2,y2\n1,2,10.003,60,10,60.002\n").table);
  const Spots near = Snap(graph, {{10, 60}, SnapTo::kVertex, 500});
  ASSERT_EQ(near.size(), 1);
  EXPECT_EQ(graph.IdOf(near[0].vertex), Id(1));
  EXPECT_NEAR(near[0].metres, 166.8, 0.1);
  EXPECT_TRUE(Snap(graph, {{10, 60}, SnapTo::kVertex, 100}).empty());
}

TEST(Snapper, FollowsTheGreatCircleAcrossTheDateLine) {
  const Graph graph(Read("u,v,x1,y1,x2,y2\n1,2,170.5,0,-149.5,0\n").table);
  const Spot spot = Snap(graph, {{-179.5, 1}, SnapTo::kEdge})[0];
  EXPECT_NEAR(spot.fraction, 0.25, 1e-9);
  EXPECT_EQ(spot.point, (Point{-179.5, 0}));
  EXPECT_NEAR(spot.metres, 111'195, 1);
  EXPECT_EQ(SpotAlong(graph, 0, 0.25).point, spot.point);
}

TEST(Snapper, AStrayDoesNotMakeAPlaneOfAMap) {
  // As an angle, the stray's longitude is that of the point asked for.
  EdgeTable table =
      Read("u,v,x1,y1,x2,y2\n1,2,10.5,60.5,10.6,60.5\n2,3,10.6,60.5,10.7,60.5\n").table;
  table.points[2].x = 370.52;
  const Graph map(table);
  ASSERT_TRUE(IsGeographic(map));
  EXPECT_EQ(map.IdOf(Snap(map, {{10.52, 60.5}})[0].vertex), Id(1));
  EXPECT_FALSE(
      IsGeographic(Graph(Read("u,v,x1,y1,x2,y2\n1,2,0.5,0.5,50,50\n2,3,50,50,95,95\n").table)));
}

// The least distance to many points along the open edges, or to their ends.
double NearestByTrial(const Graph& graph, const Point& point, SnapTo to) {
  const int steps = to == SnapTo::kEdge ? 50 : 1;
  double least = kInfinity;
  for (EdgeIndex e = 0; e < graph.edge_count(); ++e) {
    for (int i = 0; i <= steps && graph.edge(e).open(); ++i)
      least = std::min(least, MetresBetween(point, SpotAlong(graph, e, 1.0 * i / steps).point));
  }
  return least;
}

// On a grid of whole numbers ties are exact, and distances need no geometry.
TEST(Snapper, GivesTheNearestEdgesInTheOrderOfTheirIds) {
  Random random(2);
  struct Street {
    int64_t id;
    Point low;
    Point high;
  };
  std::vector<Street> streets;
  std::string csv = "id,u,v,x1,y1,x2,y2\n";
  const auto any = [&] { return std::floor(random.Fraction() * 30); };
  for (int64_t i = 0; i < 600; ++i) {
    const Point low{any(), any()};
    const Point high = i % 2 == 0 ? Point{low.x + 4, low.y} : Point{low.x, low.y + 2};
    streets.push_back({1 + i * 7 % 600, low, high});
    csv += fmt::format("{},{},{},{},{},{},{}\n", streets.back().id, 2 * i, 2 * i + 1, low.x, low.y,
                       high.x, high.y);
  }
  const Graph graph(Read(csv).table);
  for (size_t count = 1; count < 100; ++count) {
    const Point point{any(), any()};
    std::vector<std::pair<double, Id>> right;
    for (const auto& [id, low, high] : streets) {
      const double x = point.x - std::clamp(point.x, low.x, high.x);
      const double y = point.y - std::clamp(point.y, low.y, high.y);
      if (x * x + y * y <= 16 && id % 3 != 0) right.emplace_back(std::sqrt(x * x + y * y), id);
    }
    std::ranges::sort(right);
    right.resize(std::min(count, right.size()));
    const auto accepts = [&](EdgeIndex e, uint32_t /*segment*/) {
      return std::get<int64_t>(graph.edge_ids()[e]) % 3 != 0;
    };
    std::vector<std::pair<double, Id>> found;
    for (const Spot& spot : Snap(graph, {point, SnapTo::kEdge, 4, count, accepts}))
      found.emplace_back(spot.metres, graph.edge_ids()[spot.edge]);
    ASSERT_EQ(found, right);
  }
}

TEST(Snapper, EveryVersionSnapsAsAFreshGraphWould) {
  Random random(1);
  const auto any_point = [&] {
    return Point{7.4 + random.Fraction() / 100, 43.7 + random.Fraction() / 100};
  };
  Model model = Model::RandomGraph(20, Weights::kSmall, random);
  std::map<Id, Point> points;
  std::map<int64_t, Road> roads;
  const auto table = [&] {
    EdgeTable rows = model.ToTable();
    for (Vertex v = 0; v < rows.vertex_ids.size(); ++v)
      rows.points.at(v) = points[rows.vertex_ids[v]];
    for (const auto& [id, row] : model.edges) rows.roads.Set(*rows.edge_ids.Find(id), roads[id]);
    return rows;
  };
  for (const int64_t v : model.vertices) points[v] = any_point();
  std::vector<std::pair<Graph, Graph>> versions = {{Graph(table()), Graph(table())}};
  for (uint64_t version = 1; version < 30; ++version) {
    GraphDelta delta = model.DeltaFor({model.Change(Weights::kSmall, true, random)}, version);
    delta.vertices.clear();
    for (const int64_t v : {model.AnyVertex(random), model.vertices.back()})
      delta.vertices.push_back({v, true, points[v] = any_point()});
    const int64_t bent = model.AnyEdge(random);
    delta.roads.push_back({bent, roads[bent] = {.bends = {any_point()}}});
    versions.emplace_back(versions.back().first, Graph(table()));
    versions.back().first.Apply(delta);
  }
  // The version in the middle builds the trees for those before and after it.
  std::swap(versions[0], versions[15]);
  for (const auto& [followed, fresh] : versions) {
    for (const SnapTo to : {SnapTo::kEdge, SnapTo::kVertex, SnapTo::kEdge}) {
      const Point point = any_point();
      const Spot spot = Snap(followed, {point, to})[0];
      const Spot right = Snap(fresh, {point, to})[0];
      ASSERT_EQ(std::tuple(followed.IdOf(spot.vertex), spot.fraction, spot.metres),
                std::tuple(fresh.IdOf(right.vertex), right.fraction, right.metres));
      const double tried = NearestByTrial(fresh, point, to);
      EXPECT_LE(spot.metres, tried + 0.02);
      EXPECT_GE(spot.metres, tried - 30);
      if (to == SnapTo::kEdge) {
        EXPECT_LT(MetresBetween(SpotAlong(fresh, right.edge, right.fraction).point, spot.point),
                  0.03);
      }
    }
  }
}

}  // namespace
}  // namespace cairn

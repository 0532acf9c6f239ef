#include "src/hierarchy/hierarchy.h"

#include <numeric>

#include "adaptive/search/route_search.h"
#include "src/search/cycles.h"
#include "tests/support/fixtures.h"

namespace cairn {
namespace {

void ExpectRoutes(const Network& network, const Model& model, Random& random) {
  RouteSearch search;
  CycleCutter cycles;
  Route route;
  const Graph& graph = network.graph();
  for (int i = 0; i < 15; ++i) {
    const int64_t from = model.AnyVertex(random);
    const int64_t to = i == 0 ? model.vertices.back() : model.AnyVertex(random);
    search.Find(network, {}, {graph.RequireVertex(from), graph.RequireVertex(to), true}, route);
    cycles.Cut(graph.RequireVertex(from), graph.vertex_count(), route.steps);
    ASSERT_TRUE(model.Agrees(graph, from, to, route));
  }
}

void ExpectWithinLimits(const Hierarchy& hierarchy, const CellLimits& limits) {
  size_t contracted = 0;
  for (const Shared<Cell>& cell : hierarchy.cells()) {
    if (!cell) continue;
    const EliminationForest& forest = *cell->forest;
    contracted += forest.first_rim();
    ASSERT_LE(forest.first_rim(), std::max(limits.most_vertices, 2 * limits.shared_below));
    for (Rank r = 0; r < forest.first_rim(); ++r)
      ASSERT_LE(forest.first_link(r + 1) - forest.first_link(r), limits.most_links);
  }
  ASSERT_EQ(contracted + hierarchy.size().nodes, hierarchy.vertex_count());
}

// The limits move vertices up into the core, and those get the last numbers.
TEST(Hierarchy, ItsOrderAndNodesGiveTheSameNodesAgain) {
  Random random(1);
  const Model model = Model::RandomGraph(400, Weights::kSmall, random);
  const Graph graph(model.ToTable());
  const CellLimits limits{10, 70, 15};
  const auto nodes_of = [](const Network& network) {
    std::vector<Vertex> nodes(network.core().vertex_count());
    for (Node node = 0; node < nodes.size(); ++node) nodes[node] = network.VertexOf(node);
    return nodes;
  };
  const Network first(graph, PlanContraction(graph.digraph(), {}, {.min_core = 3}).order, limits);
  ASSERT_FALSE(std::ranges::is_sorted(nodes_of(first)));
  const Network again(graph, first.hierarchy()->Order(), limits, nodes_of(first));
  EXPECT_EQ(nodes_of(again), nodes_of(first));
  ExpectRoutes(again, model, random);
}

// No new order is ever made here, so each change meets what all those before it have left.
TEST(Hierarchy, FollowsEveryChangeAndLeavesOlderVersionsAlone) {
  for (uint64_t seed = 0; seed < 30; ++seed) {
    SCOPED_TRACE(seed);
    Random random(seed);
    const Weights weights = kAllWeights[seed % kAllWeights.size()];
    Model model = Model::RandomGraph(400, weights, random);
    const Graph graph(model.ToTable());
    std::vector<Vertex> order = PlanContraction(graph.digraph(), {}, {.min_core = 30}).order;
    if (seed % 4 == 0) random.Shuffle(order);
    const CellLimits limits = seed % 3 == 0 ? CellLimits{} : CellLimits{10, 70, 15};
    Network network(graph, order, limits);
    for (uint64_t version = 1; version <= 40; ++version) {
      const Network older = network;
      const Model older_model = model;
      std::vector<EdgeChange> changes(version % 13 == 0 ? 150 : 1 + random.Below(6));
      for (EdgeChange& change : changes) change = model.Change(weights, true, random);
      network.Apply(model.DeltaFor(changes, version));
      ASSERT_NO_FATAL_FAILURE(ExpectWithinLimits(*network.hierarchy(), limits));
      ASSERT_NO_FATAL_FAILURE(ExpectRoutes(network, model, random));
      ASSERT_NO_FATAL_FAILURE(ExpectRoutes(older, older_model, random));
    }
  }
}

TEST(Hierarchy, FollowsReportsOfEverySizeBetweenOtherChanges) {
  for (uint64_t seed = 0; seed < 30; ++seed) {
    SCOPED_TRACE(seed);
    Random random(seed);
    const Weights weights = kAllWeights[seed % kAllWeights.size()];
    Model model = Model::RandomGraph(400, weights, random);
    const Graph graph(model.ToTable());
    Network network(graph, PlanContraction(graph.digraph(), {}, {.min_core = 30}).order,
                    seed % 3 == 0 ? CellLimits{} : CellLimits{10, 70, 15});
    for (size_t round = 0; round < 30; ++round) {
      const Network older = network;
      const Model older_model = model;
      const double share = std::array{0.0, 1.0, 0.005, 0.3, 0.1}[round % 5];
      GraphDelta delta = model.Report(network.graph(), share, weights, random);
      if (round % 3 == 0) {  // A new link in the same batch.
        const Model::Row row{model.AnyVertex(random), model.AnyVertex(random), 1, 2};
        const auto id = static_cast<int64_t>(5'000'000 + round);
        model.edges[id] = row;
        delta.edges.push_back({id, EdgeRow{row.source, row.target, 1, 2}});
      }
      network.Apply(delta);
      ASSERT_NO_FATAL_FAILURE(ExpectRoutes(network, model, random));
      ASSERT_NO_FATAL_FAILURE(ExpectRoutes(older, older_model, random));
    }
  }
}

TEST(Hierarchy, ASymmetricReportLeavesMirroredListsShared) {
  constexpr Vertex kVertices = 300;
  EdgeTable chain;
  for (Vertex v = 0; v < kVertices; ++v) chain.vertex_ids.Intern(int64_t{v});
  for (Vertex v = 1; v < kVertices; ++v) chain.Append({v - 1, v, 1, 1});
  Graph graph(chain);
  GraphDelta report;
  for (EdgeIndex e = 0; e < graph.edge_count(); ++e) report.weights.push_back({e, 7, 7});
  EXPECT_EQ(graph.Apply(report).size(), 2 * report.weights.size());
  for (Vertex v = 0; v < kVertices; ++v) {
    ASSERT_EQ(graph.digraph().arcs(kForward)[v].data(), graph.digraph().arcs(kBackward)[v].data());
    ASSERT_EQ(graph.digraph().arcs(kBackward)[v][0].weight, 7);
  }
}

TEST(Hierarchy, TakesChainsOfNewVerticesInAnyOrder) {
  Random random(1);
  Model model = Model::RandomGraph(400, Weights::kSmall, random);
  const Graph graph(model.ToTable());
  Network network(graph, PlanContraction(graph.digraph(), {}, {.min_core = 30}).order,
                  {12, 70, 15});
  int64_t id = 5000;
  for (uint64_t version = 1; version <= 40; ++version) {
    model = model.Without({}, {});
    std::vector<int64_t> chain = {model.AnyVertex(random)};
    while (chain.size() < 5) chain.push_back(model.vertices.emplace_back(++id));
    if (version % 3 != 0) chain.push_back(model.AnyVertex(random));
    GraphDelta delta{.version = version};
    for (size_t i = version % 6 == 0 ? 2 : 1; i < chain.size(); ++i) {
      model.edges[++id] = {chain[i - 1], chain[i], 1, 2};
      delta.edges.push_back({id, EdgeRow{chain[i - 1], chain[i], 1, 2}});
    }
    random.Shuffle(delta.edges);
    network.Apply(delta);
    ASSERT_NO_FATAL_FAILURE(ExpectRoutes(network, model, random));
  }
}

TEST(Hierarchy, AChangeReplacesOnlyTheCellsAtItsEnds) {
  Random random(1);
  const Graph graph(Model::RandomGraph(900, Weights::kSmall, random).ToTable());
  const Network before(graph, PlanContraction(graph.digraph(), {}, {.min_core = 90}).order,
                       {40, 70, 15});
  const auto& cells = before.hierarchy()->cells();
  ASSERT_GT(cells.size(), 10);
  Network after = before;
  after.Apply({.edges = {{-1, EdgeRow{graph.IdOf(cells[2]->forest->vertex(0)),
                                      graph.IdOf(cells[7]->forest->vertex(0)), 1}}}});
  EXPECT_EQ(after.core().vertex_count(), before.core().vertex_count() + 1);
  for (CellId id = 0; id < cells.size(); ++id) {
    const Shared<Cell>& now = after.hierarchy()->cells()[id];
    EXPECT_EQ(now && &*now == &*cells[id], id != 2 && id != 7) << id;
  }
}

}  // namespace
}  // namespace cairn

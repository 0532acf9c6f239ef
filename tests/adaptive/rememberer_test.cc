#include "adaptive/rememberer.h"

#include <thread>

#include "adaptive/search/route_search.h"
#include "src/graph/generate.h"
#include "src/hierarchy/matrix/matrix.h"
#include "tests/support/fixtures.h"

namespace cairn {
namespace {

std::vector<int64_t> SomeVertices(const Model& model, size_t count, Random& random) {
  std::vector<int64_t> some(count);
  for (int64_t& id : some) id = model.AnyVertex(random);
  return some;
}

// Mostly between busy vertices, and sometimes from or to any other.
testing::AssertionResult AskBusyTrip(SearchSession& session, std::span<const Model> versions,
                                     const std::vector<int64_t>& busy, Random& random) {
  const Graph& graph = session.Begin();
  const Model& model = versions[std::min<size_t>(graph.version(), versions.size() - 1)];
  const auto end = [&] {
    return random.Below(8) == 0 ? model.AnyVertex(random) : random.Pick(busy);
  };
  const int64_t from = end();
  const int64_t to = end();
  const bool path = random.Below(3) == 0;
  return model.Agrees(graph, from, to,
                      session.Find({graph.RequireVertex(from), graph.RequireVertex(to), path}),
                      path);
}

void ExpectBusyTrips(Router& router, const Model& model, const std::vector<int64_t>& busy,
                     int count, Random& random) {
  SearchSession session(router);
  for (int i = 0; i < count; ++i) ASSERT_TRUE(AskBusyTrip(session, {&model, 1}, busy, random));
  session.Begin();
  const auto side_of = [&](size_t size) {
    MatrixSide side{size, {}};
    for (size_t i = 0; i < size; ++i)
      side.ends.push_back({{{session.view().graph().RequireVertex(busy[i]), 0}}, i});
    return side;
  };
  const size_t sources = 1 + random.Below(busy.size());
  const size_t targets = 1 + random.Below(busy.size());
  const std::vector<Weight> cells = session.Matrix(side_of(sources), side_of(targets)).distances;
  for (size_t i = 0; i < cells.size(); ++i)
    ASSERT_PRED2(SameDistance, cells[i], model.Distance(busy[i / targets], busy[i % targets]));
}

// Raises, lowers or closes an edge of a busy route, or adds one between two of its vertices.
EdgeChange ChangeABusyRoute(Model& model, const std::vector<int64_t>& busy, Weights weights,
                            Random& random) {
  const Network plain{Graph(model.ToTable())};
  const Graph& graph = plain.graph();
  Route route;
  RouteSearch().Find(
      plain, {},
      {graph.RequireVertex(random.Pick(busy)), graph.RequireVertex(random.Pick(busy)), true},
      route);
  if (route.steps.empty() || random.Below(5) == 0) return model.Change(weights, true, random);
  const auto on_route = [&] {
    return std::get<int64_t>(graph.IdOf(random.Pick(route.steps).vertex));
  };
  model.ForgetDistances();
  const uint64_t kind = random.Below(7);
  if (kind == 0) {
    const int64_t id = model.edges.begin()->first - 1;
    const Model::Row& row =
        model.edges[id] = {on_route(), on_route(), DrawWeight(weights, random), kInfinity};
    return {id, row.source, row.target, row.cost, row.reverse_cost};
  }
  const auto id = std::get<int64_t>(graph.edge_ids()[random.Pick(route.steps).edge]);
  Model::Row& row = model.edges[id];
  for (Weight* cost : {&row.cost, &row.reverse_cost})
    *cost = kind == 1   ? kInfinity
            : kind <= 4 ? *cost + DrawWeight(weights, random)
                        : std::floor(*cost / 2);
  return {.edge = id, .cost = row.cost, .reverse_cost = row.reverse_cost};
}

TEST(Rememberer, StaysExactWhileBusyRoutesChangeByRequestAndBySql) {
  for (uint64_t seed = 0; seed < 2 * kAllWeights.size(); ++seed) {
    SCOPED_TRACE(seed);
    Random random(seed);
    const Weights weights = kAllWeights[seed % kAllWeights.size()];
    Model model = Model::RandomGraph(350, weights, random);
    const Folder folder;
    DatabaseOptions options = folder.Store(model.ToTable());
    options.sync = false;
    options.state = "none";
    if (seed % 7 == 6) options.router.contraction = {};  // All core.
    if (seed % 3 == 1) options.router.least_climbed_core = 0;
    LiveDatabase database(options);
    const std::vector<int64_t> busy = SomeVertices(model, 12, random);
    ASSERT_NO_FATAL_FAILURE(ExpectBusyTrips(database.router(), model, busy, 400, random));
    const uint64_t warm = database.router().counters().unsearched;
    for (int round = 0; round < 30; ++round) {
      const EdgeChange change = ChangeABusyRoute(model, busy, weights, random);
      if (round % 3 == 0 && change.edge && !change.from && change.cost && change.reverse_cost) {
        sqlite::Connection db(options.path, sqlite::Access::kWrite);
        sqlite::Statement(db, "UPDATE edges SET cost = ?, reverse_cost = ? WHERE id = ?")
            .With(*change.cost, *change.reverse_cost, *change.edge)
            .Run();
        database.Follow();
      } else {
        database.Update({&change, 1});
      }
      ASSERT_NO_FATAL_FAILURE(ExpectBusyTrips(database.router(), model, busy, 100, random));
    }
    EXPECT_GT(database.router().counters().unsearched, warm + 300);
  }
}

TEST(Rememberer, StaysExactThroughReportsOfEverySize) {
  for (uint64_t seed = 0; seed < kAllWeights.size(); ++seed) {
    SCOPED_TRACE(seed);
    Random random(seed);
    Model model = Model::RandomGraph(350, kAllWeights[seed], random);
    Router router(Graph(model.ToTable()), SmallCore({.landmarks = 4, .delta = 5}));
    const std::vector<int64_t> busy = SomeVertices(model, 12, random);
    for (const double share : {0.0, 1.0, 0.01, 0.3, 0.0, 1.0}) {
      ASSERT_NO_FATAL_FAILURE(ExpectBusyTrips(router, model, busy, 300, random));
      router.CatchUp();
      router.Apply(model.Report(router.view().graph(), share, kAllWeights[seed], random));
    }
    ASSERT_NO_FATAL_FAILURE(ExpectBusyTrips(router, model, busy, 100, random));
  }
}

TEST(Rememberer, StaysExactForSearchesOnOtherThreads) {
  Random random(1);
  std::vector<Model> versions = {Model::RandomGraph(350, Weights::kSmall, random)};
  const std::vector<int64_t> busy = SomeVertices(versions[0], 12, random);
  std::vector<GraphDelta> deltas;
  while (deltas.size() < 40) {
    Model next = versions.back();
    const EdgeChange change = ChangeABusyRoute(next, busy, Weights::kSmall, random);
    deltas.push_back(next.DeltaFor({change}, versions.size()));
    versions.push_back(std::move(next));
  }
  Router router(Graph(versions[0].ToTable()), SmallCore({.landmarks = 4, .delta = 5}));
  std::vector<std::jthread> readers;
  for (uint64_t seed = 0; seed < 2; ++seed) {
    readers.emplace_back([&, models = versions, seed](const std::stop_token& stop) {
      for (Random own(seed); !stop.stop_requested();) {
        SearchSession session(router);
        for (int i = 0; i < 10; ++i) EXPECT_TRUE(AskBusyTrip(session, models, busy, own));
      }
    });
  }
  for (const GraphDelta& delta : deltas) {
    for (const uint64_t goal = router.counters().unsearched + 100;
         router.counters().unsearched < goal;)
      std::this_thread::yield();
    router.Apply(delta);
  }
}

// The share of `count` trips of a hot spot that need no search.
double Unsearched(Router& router, uint64_t count, uint64_t spot) {
  const Graph graph = router.view().graph();
  const uint64_t before = router.counters().unsearched;
  {
    SearchSession session(router);
    GenerateStream(graph, {StreamKind::kHotSpot, count, 250, 0, spot}, [&](Vertex from, Vertex to) {
      session.Begin();
      session.Find({from, to});
    });
  }
  return static_cast<double>(router.counters().unsearched - before) / static_cast<double>(count);
}

TEST(Rememberer, FollowsTheTrafficWithinItsRoom) {
  Router router(
      Graph(GenerateCity(8000, 1)),
      {.delta = 200, .deterministic = true, .remember_mb = 1, .contraction = {.min_core = 300}});
  for (uint64_t spot = 1; spot <= 8; ++spot) {
    Unsearched(router, 6000, spot);
    EXPECT_GT(Unsearched(router, 2000, spot), 0.7) << spot;
    EXPECT_LE(router.counters().remembered_bytes, 1 << 20);
  }
  EXPECT_GT(router.counters().remembered_bytes, 1 << 19);
}

TEST(Rememberer, ForgetsWhatChangesHaveSpoiltOnceItIsOutOfUse) {
  Router router(Graph(GenerateCity(8000, 1)),
                {.delta = 2000, .deterministic = true, .contraction = {.min_core = 300}});
  for (uint64_t spot = 1; spot <= 4; ++spot) Unsearched(router, 6000, spot);
  const uint64_t walks = router.counters().walks;
  const Graph graph = router.view().graph();
  GraphDelta delta{.version = 1};
  for (EdgeIndex e = 0; e < graph.edge_count(); ++e)
    delta.weights.push_back({e, 2 * graph.edge(e).cost, 2 * graph.edge(e).reverse_cost});
  router.Apply(delta);
  Unsearched(router, 320'000, 1);
  EXPECT_LT(router.counters().walks, walks / 2);
  EXPECT_GT(router.counters().walks, walks / 8);
}

TEST(Rememberer, IsOffForStaticClassicAndNoRoom) {
  for (const RouterOptions& options :
       {RouterOptions{.policy = Policy::kStatic}, RouterOptions{.policy = Policy::kClassic},
        RouterOptions{.deterministic = true, .remember_mb = 0}}) {
    Router router(Graph(GenerateCity(3000, 1)), options);
    router.CatchUp();
    EXPECT_EQ(Unsearched(router, 1000, 1), 0);
    EXPECT_EQ(router.view().remembered, nullptr);
  }
}

TEST(Rememberer, WhatWasBusyOutlastsARestartAndAReload) {
  const Folder folder;
  DatabaseOptions options = folder.Store(GenerateCity(5000, 1));
  options.router = {.delta = 200, .deterministic = true, .contraction = {.min_core = 300}};
  {
    LiveDatabase database(options);
    EXPECT_LT(Unsearched(database.router(), 150, 1), 0.1);
    Unsearched(database.router(), 10'000, 1);
  }
  LiveDatabase database(options);
  database.router().CatchUp();
  EXPECT_GT(Unsearched(database.router(), 150, 1), 0.9);
  const uint64_t walks = database.router().counters().walks;
  database.router().Reload(Graph(GenerateCity(5000, 1)), /*keep_landmarks=*/true);
  database.router().CatchUp();
  EXPECT_GT(database.router().counters().walks, walks * 9 / 10);
}

}  // namespace
}  // namespace cairn

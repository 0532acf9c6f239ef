#include "adaptive/index/live_index.h"

#include <thread>

#include "adaptive/index/index_builder.h"
#include "adaptive/search/route_search.h"
#include "tests/support/fixtures.h"
#include "tests/support/turn_model.h"

namespace cairn {
namespace {

// The updates come from within the build, so they would never return if it held them up.
TEST(LiveIndex, ANewOrderFollowsTheUpdatesThatCameWhileItWasMade) {
  for (uint64_t seed = 0; seed < 20; ++seed) {
    SCOPED_TRACE(seed);
    Random random(seed);
    const Weights weights = kAllWeights[seed % kAllWeights.size()];
    Model model = Model::RandomGraph(300, weights, random);
    const RouterOptions options =
        SmallCore({.engine = seed % 5 == 0 ? EngineKind::kAlt : EngineKind::kCore, .landmarks = 5});
    const auto build = [&](const Graph& graph) {
      return BuildIndex(graph, options, OrderFor(graph, options, {}), {});
    };
    LiveIndex index;
    index.Reset(build(Graph(model.ToTable())), /*loose=*/false);
    const View view = index.Rebuild([&](const Graph& graph) {
      for (uint64_t version = 1; version <= 1 + 3 * seed; ++version) {
        index.Apply(version % 10 == 0
                        ? model.Report(index.view().graph(), 1, weights, random)
                        : model.DeltaFor({model.Change(weights, true, random)}, version));
      }
      return build(graph);
    });
    ASSERT_EQ(view.graph().version(), 1 + 3 * seed);
    EXPECT_THAT(FindViolations(*view.landmarks, view.network->core()), testing::IsEmpty());
    RouteSearch search;
    Route route;
    for (int i = 0; i < 100; ++i) {
      const int64_t from = model.AnyVertex(random);
      const int64_t to = model.AnyVertex(random);
      search.Find(*view.network, {.table = view.landmarks.get()},
                  {view.graph().RequireVertex(from), view.graph().RequireVertex(to)}, route);
      ASSERT_TRUE(model.Agrees(view.graph(), from, to, route, /*path=*/false));
    }
  }
}

TEST(LiveIndex, ReportsKeepTurnRulesAndFeasibleLandmarks) {
  for (uint64_t seed = 0; seed < 20; ++seed) {
    SCOPED_TRACE(seed);
    Random random(seed);
    const Weights weights = kAllWeights[seed % kAllWeights.size()];
    TurnModel model(120, weights, random);
    Router router(Graph(model.ToTable()),
                  SmallCore({.engine = seed % 3 == 0 ? EngineKind::kAlt : EngineKind::kCore,
                             .landmarks = 5}));
    for (uint64_t version = 1; version <= 12; ++version) {
      const double share = std::array{0.3, 1.0, 0.0}[version % 3];
      router.Apply(version % 4 == 0
                       ? model.Change(version, random)
                       : model.plain.Report(router.view().graph(), share, weights, random));
      SearchSession session(router);
      const Graph& graph = session.Begin();
      const View& view = session.view();
      ASSERT_THAT(FindViolations(*view.landmarks, view.network->core()), testing::IsEmpty());
      for (int i = 0; i < 10; ++i) {
        const int64_t from = model.plain.AnyVertex(random);
        const int64_t to = model.plain.AnyVertex(random);
        if (from == to) continue;
        const Vertex arrival = graph.junctions().Arrival(graph.RequireVertex(to));
        ASSERT_PRED2(SameDistance, session.Find({graph.RequireVertex(from), arrival}).distance,
                     model.Distance({Id(from), Id(to)}));
      }
    }
  }
}

TEST(LiveIndex, NoViewLacksItsIndexWhileThreadsSearchThroughLinksAndReloads) {
  Random random(1);
  std::vector<Model> versions = {Model::RandomGraph(400, Weights::kSmall, random)};
  std::vector<GraphDelta> deltas;
  while (deltas.size() < 150) {
    Model next = versions.back();
    std::vector<EdgeChange> changes(4);
    for (EdgeChange& change : changes) change = next.Change(Weights::kSmall, true, random);
    deltas.push_back(next.DeltaFor(changes, versions.size()));
    versions.push_back(std::move(next));
  }
  Router router(Graph(versions[0].ToTable()), SmallCore({.landmarks = 4, .delta = 5, .budget = 1}));
  std::atomic<uint64_t> answered = 0;
  std::vector<std::jthread> readers;
  for (uint64_t seed = 0; seed < 2; ++seed) {
    readers.emplace_back([&, models = versions, seed](const std::stop_token& stop) {
      for (Random own(seed); !stop.stop_requested(); ++answered) {
        SearchSession session(router);
        const Graph& graph = session.Begin();
        EXPECT_TRUE(session.view().network->hierarchy() != nullptr && session.view().landmarks);
        const Model& model = models[graph.version()];
        const int64_t from = model.AnyVertex(own);
        const int64_t to = model.AnyVertex(own);
        EXPECT_TRUE(
            model.Agrees(graph, from, to,
                         session.Find({graph.RequireVertex(from), graph.RequireVertex(to), true})));
      }
    });
  }
  for (const GraphDelta& delta : deltas) {
    // A starved background may not have come to a new order, and a reload would spare it one.
    if (delta.version == 120) router.CatchUp();
    if (delta.version % 60 == 0) {
      router.Reload(Graph(versions[delta.version].ToTable(), delta.version), delta.version == 60);
    } else {
      router.Apply(delta);
    }
    for (const uint64_t goal = answered + 10; answered < goal;) std::this_thread::yield();
  }
  router.CatchUp();
  EXPECT_GT(router.counters().rebuilds, 2);  // The two reloads, and new orders.
}

}  // namespace
}  // namespace cairn

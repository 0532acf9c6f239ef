// Matrices with sums, under turn rules and updates, between places along edges.
#include "adaptive/queries/reach/stop_matrix.h"

#include "adaptive/search/workspace.h"
#include "src/hierarchy/top/lazy_top.h"
#include "tests/support/fixtures.h"
#include "tests/support/turn_model.h"

namespace cairn {
namespace {

// Gives each edge a fare of `rate` times its cost, so that every shortest route has a known sum. An
// edge with two different costs has no fare.
void AppendFares(const TurnModel& model, double rate, GraphDelta& delta) {
  delta.roads.clear();
  for (const auto& [id, row] : model.plain.edges) {
    delta.roads.push_back({id, {.kinds = model.local.contains(id) ? kLocal : RoadKind{}}});
    const auto [low, high] = std::minmax(row.cost, row.reverse_cost);
    if (low != kInfinity && (low == high || high == kInfinity))
      delta.roads.back().values = {{"fare", rate * low}};
  }
}

// A turn's cost has no fare, so all rules become bans.
void BanAllTurns(TurnModel& model, GraphDelta& delta) {
  for (auto& [spelling, rules] : model.rules) {
    for (TurnRule& rule : rules) rule.cost = kInfinity;
    std::erase_if(delta.turns, [&rules](const GraphDelta::TurnState& state) {
      return state.spelling == rules[0].spelling;
    });
    delta.turns.push_back({spelling, rules});
  }
}

TEST(StopMatrix, DistancesAndSumsAgreeWithASearchOverEdgeSequences) {
  constexpr Work kAnyPrice = Work{1} << 50U;
  int known_sums = 0;
  int swept = 0;
  for (uint64_t seed = 0; seed < 6; ++seed) {
    SCOPED_TRACE(seed);
    Random random(seed);
    TurnModel model(60, seed % 2 == 0 ? Weights::kWithZeros : Weights::kSmall, random);
    for (auto& [id, row] : model.plain.edges) {
      if (row.cost != kInfinity && row.reverse_cost != kInfinity) row.reverse_cost = row.cost;
    }
    model.plain.ForgetDistances();
    Routers routers(Graph(model.ToTable()), SmallCore({.delta = 7, .deterministic = true}), {},
                    WithoutState);
    for (uint64_t version = 1; version <= 4; ++version) {
      const auto rate = static_cast<double>(version);
      GraphDelta delta = model.Change(version, random);
      BanAllTurns(model, delta);
      AppendFares(model, rate, delta);
      routers.Apply(delta);
      RoutePlanner planner(routers);
      planner.Begin();
      for (const bool sweeps : {false, true}) {
        std::vector<Place> sources(1 + random.Below(11));
        std::vector<Place> targets(1 + random.Below(11));
        for (auto* side : {&sources, &targets})
          std::ranges::generate(*side, [&] { return model.AnyPlace(random); });
        if (sweeps) {
          const Hierarchy& hierarchy = *planner.session().view().network->hierarchy();
          hierarchy.top().Await(kAnyPrice);
          hierarchy.top().WeighIfDue(hierarchy.core());
          ASSERT_NE(hierarchy.top().ready(), nullptr);
          // A free edge without a fare keeps sums off the top.
          swept += planner.session().workspace().sums.at("fare").Await(kAnyPrice) ? 1 : 0;
        }
        const DistanceTable summed = planner.Matrix(sources, targets, {.sums = {"fare"}});
        ASSERT_EQ(planner.Matrix(sources, targets).distances, summed.distances);
        for (size_t i = 0; i < summed.distances.size(); ++i) {
          const Weight right =
              model.Distance({sources[i / targets.size()], targets[i % targets.size()]});
          ASSERT_EQ(summed.distances[i], right);
          if (std::isnan(summed.sums[0][i])) continue;
          ASSERT_EQ(summed.sums[0][i], rate * right);
          known_sums += right != kInfinity ? 1 : 0;
        }
      }
    }
  }
  EXPECT_GT(swept, 12);
  EXPECT_GT(known_sums, 300);
}

}  // namespace
}  // namespace cairn

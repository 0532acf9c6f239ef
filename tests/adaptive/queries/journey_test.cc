// Turn rules, local roads and places along edges, all together and under updates.
#include "adaptive/queries/journey.h"

#include <numeric>

#include "tests/support/fixtures.h"
#include "tests/support/turn_model.h"

namespace cairn {
namespace {

RouteRequest Through(const std::vector<Place>& stops) {
  return {.from = stops.front(), .to = stops.back(), .via = {stops.begin() + 1, stops.end() - 1}};
}

Itinerary Plan(Routers& routers, const RouteRequest& request) {
  RoutePlanner planner(routers);
  planner.Begin(request.timed());
  return planner.FindRoute(request);
}

void ExpectRightRoute(Routers& routers, const TurnModel& model, const std::vector<Place>& stops) {
  const Weight right = model.Distance(stops);
  RouteRequest request = Through(stops);
  const Itinerary bare = Plan(routers, request);
  ASSERT_EQ(bare.route.distance, right);
  request.path = true;
  const Itinerary found = Plan(routers, request);
  ASSERT_EQ(found.route.distance, right);
  if (right == kInfinity) return;

  const Graph graph = routers.plain().view().graph();
  std::vector<int64_t> edges;
  for (const Step& step : found.route.steps)
    edges.push_back(std::get<int64_t>(graph.edge_ids()[step.edge]));
  EXPECT_EQ(found.to, edges.empty() ? found.from : found.route.steps.back().vertex);
  const auto is_vertex = [](const Place& place) { return std::holds_alternative<Id>(place); };
  if (stops.size() == 2) {
    const Weight whole = model.Cost(std::get<int64_t>(graph.IdOf(found.from)), edges);
    ASSERT_TRUE(std::ranges::all_of(stops, is_vertex) ? whole == right : whole != kInfinity);
  }
  request.stretches = true;
  Weight sum = 0;
  for (const Stretch& stretch : Plan(routers, request).stretches) sum += stretch.cost;
  ASSERT_EQ(sum, right);
  (stops.size() % 2 == 0 ? request.depart : request.arrive) = 1000;
  const Itinerary timed = Plan(routers, request);
  ASSERT_EQ(timed.arrive - timed.depart, right);
  ASSERT_EQ(timed.legs.size(), timed.route.steps.size());
}

void ExpectRightTable(Routers& routers, const TurnModel& model, const std::vector<Place>& places) {
  RoutePlanner planner(routers);
  planner.Begin();
  const std::vector<Weight> cells = planner.Matrix(places, places).distances;
  for (size_t i = 0; i < cells.size(); ++i)
    ASSERT_EQ(cells[i], model.Distance({places[i / places.size()], places[i % places.size()]}))
        << i;
  const auto nearest = [&](Direction direction) {
    std::vector<Entry> found = planner.Within({places.data(), 1}, {6, direction}).found;
    found.resize(std::min<size_t>(found.size(), 4));
    return found;
  };
  for (const auto& [v, distance] : nearest(kForward))
    ASSERT_EQ(distance, model.Distance({places[0], planner.graph().IdOf(v)}));
  for (const auto& [v, distance] : nearest(kBackward))
    ASSERT_EQ(distance, model.Distance({planner.graph().IdOf(v), places[0]}));
  for (const auto& [i, distance, spot] : planner.FindClosest(places[0], kBackward, places, 2).found)
    ASSERT_EQ(distance, cells[i * places.size()]);
}

class TurnsOnEveryEngine : public testing::TestWithParam<std::string_view> {};

TEST_P(TurnsOnEveryEngine, AgreeWithASearchOverEdgeSequences) {
  const auto engine =
      static_cast<EngineKind>(std::ranges::find(kEngineNames, GetParam()) - kEngineNames.begin());
  const bool counts_edges = engine == EngineKind::kBfs || engine == EngineKind::kBibfs;
  int routes = 0;
  for (uint64_t seed = 0; seed < (engine == EngineKind::kCore ? 16 : 2); ++seed) {
    SCOPED_TRACE(seed);
    Random random(seed);
    TurnModel model(seed % 4 == 1 ? 8 : 60,
                    counts_edges    ? Weights::kEqual
                    : seed % 3 == 2 ? Weights::kWithZeros
                                    : Weights::kSmall,
                    random);
    Routers routers(Graph(model.ToTable()),
                    SmallCore({.engine = engine, .delta = 7, .deterministic = true}), {},
                    WithoutState);
    ASSERT_TRUE(engine != EngineKind::kCore ||
                routers.plain().view().network->hierarchy() != nullptr);
    for (uint64_t version = 1; version <= 10; ++version) {
      for (int i = 0; i < 8; ++i) {
        std::vector<Place> stops(2 + i % 4 / 2 + i / 7);
        for (Place& stop : stops) stop = model.AnyPlace(random);
        const auto* on_edge = std::get_if<EdgePlace>(stops.data());
        if (on_edge != nullptr && i % 3 == 0) stops[1] = EdgePlace{on_edge->edge, 0.5};
        ASSERT_NO_FATAL_FAILURE(ExpectRightRoute(routers, model, stops)) << version << " " << i;
        routes += Plan(routers, Through(stops)).route.distance != kInfinity ? 1 : 0;
        if (i == 3 && version % 2 == 0) {
          ASSERT_NO_FATAL_FAILURE(ExpectRightTable(routers, model, stops)) << version;
        }
      }
      routers.Apply(model.Change(version, random));
      if (version % 3 == 0) routers.plain().CatchUp();
    }
  }
  EXPECT_GT(routes, 20);
}

INSTANTIATE_TEST_SUITE_P(All, TurnsOnEveryEngine, testing::ValuesIn(kEngineNames),
                         [](const auto& row) { return std::string(row.param); });

// Every pair of a few places comes many times, so their walks, rows and shortcuts are remembered,
// and each change outdates some of them.
TEST(Journey, BusyPlacesStayExactWhileTheyAreRemembered) {
  for (uint64_t seed = 0; seed < 9; ++seed) {
    SCOPED_TRACE(seed);
    Random random(seed);
    TurnModel model(
        90, std::array{Weights::kSmall, Weights::kWithZeros, Weights::kMostlyFree}[seed % 3],
        random);
    RouterOptions options = SmallCore({.delta = 7, .deterministic = true});
    if (seed % 2 == 1) options.least_climbed_core = 0;
    Routers routers(Graph(model.ToTable()), options, {}, WithoutState);
    std::vector<Place> busy(6);
    for (Place& place : busy) place = model.AnyPlace(random);
    for (uint64_t version = 1; version <= 5; ++version) {
      for (Place& place : busy) {
        const auto* on_edge = std::get_if<EdgePlace>(&place);
        if (on_edge != nullptr && !model.plain.edges.contains(std::get<int64_t>(on_edge->edge)))
          place = model.AnyPlace(random);
      }
      for (int i = 0; i < 150; ++i) Plan(routers, Through({random.Pick(busy), random.Pick(busy)}));
      for (int i = 0; i < 12; ++i) {
        const Place other = i % 4 == 0 ? model.AnyPlace(random) : random.Pick(busy);
        std::vector stops = {random.Pick(busy), other};
        random.Shuffle(stops);
        ASSERT_NO_FATAL_FAILURE(ExpectRightRoute(routers, model, stops)) << version << " " << i;
      }
      routers.Apply(model.Change(version, random));
    }
    EXPECT_GT(routers.plain().counters().unsearched, 100);
  }
}

TEST(Journey, StraightOnTurnsRoundOnlyAtDeadEnds) {
  int detours = 0;
  for (uint64_t seed = 0; seed < 6; ++seed) {
    Random random(seed);
    TurnModel model(40, Weights::kSmall, random);
    Routers routers(Graph(model.ToTable()), SmallCore(), {}, WithoutState);
    for (int i = 0; i < 30; ++i) {
      const std::vector stops = {model.AnyPlace(random), model.AnyPlace(random),
                                 model.AnyPlace(random)};
      RouteRequest request = Through(stops);
      const Weight free = Plan(routers, request).route.distance;
      request.straight_on = true;
      const Weight onward = Plan(routers, request).route.distance;
      ASSERT_EQ(onward, model.Distance(stops, /*onward=*/true)) << seed << " " << i;
      detours += onward > free && onward != kInfinity ? 1 : 0;
    }
  }
  EXPECT_GT(detours, 5);
}

TEST(Journey, APartOfAnEdgeTakesItsShareOfTheTravelTime) {
  EdgeTable table = Read("1 2 10\n2 3 10\n").table;
  table.timetable[0].profile = {{0, 40}, {100, 80}};
  table.timetable[1].departures = {{500, 510, "bus"}};
  Routers routers(Graph(table), {}, {}, WithoutState);
  RouteRequest request{.from = EdgePlace{1, 0.75}, .to = 2};
  request.depart = 50;
  EXPECT_EQ(Plan(routers, request).arrive, 65);
  request.to = EdgePlace{2, 0.5};
  EXPECT_EQ(Plan(routers, request).route.distance, kInfinity);
  request.to = 2;
  request.depart.reset();
  request.arrive = 65;
  EXPECT_DOUBLE_EQ(Plan(routers, request).depart, 50);
}

}  // namespace
}  // namespace cairn

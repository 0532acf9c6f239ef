// What dispatchers ask, beside plain routes in the same run.
#include "adaptive/queries/route_planner.h"
#include "src/base/stopwatch.h"
#include "src/search/point_to_point.h"
#include "tools/benchmark/new_york.h"

namespace cairn {
namespace {

// Nothing is learned, so that no question gains from the ones before.
struct StaticPlanner {
  explicit StaticPlanner(Graph graph = NewYork::Get().graph())
      : routers(std::move(graph), {.policy = Policy::kStatic}, {},
                [](const RouterOptions&, bool) { return nullptr; }) {
    planner.Begin();
  }

  Routers routers;
  RoutePlanner planner{routers};
};

template <class Work>
double SecondsFor(const Work& work) {
  const Stopwatch watch;
  work();
  return watch.Seconds();
}

std::vector<Place> EndsOf(const std::string& stream, size_t first, size_t count) {
  const Pairs pairs = NewYork::Get().Stream(stream);
  std::vector<Place> places;
  for (size_t i = first; i < first + count; ++i) places.emplace_back(pairs[i].first);
  return places;
}

void ClosestVehicles(Counters& counters) {
  StaticPlanner city;
  for (const auto& [name, fleet, callers] : {std::tuple("everywhere", "uniform", "uniform"),
                                             {"near", "city", "city"},
                                             {"far", "depot", "uniform"}}) {
    const std::vector<Place> vehicles = EndsOf(fleet, 0, 1000);
    double closest = 0;
    double single = 0;
    for (const Place& caller : EndsOf(callers, 1000, 40)) {
      closest += SecondsFor([&] { city.planner.FindClosest(caller, kBackward, vehicles, 5); });
      single += SecondsFor([&] {
        for (const Place& vehicle : vehicles)
          city.planner.FindRoute({.from = vehicle, .to = caller});
      });
    }
    counters[std::string(name) + "_over_routes"] = closest / single;
  }
}

// The first matrix on a version pays for what the later ones use, so it is given apart.
void MatricesWithSums(Counters& counters) {
  Graph graph = NewYork::Get().graph();
  GraphDelta tolls;
  for (EdgeIndex e = 0; e < graph.edge_count(); ++e)
    tolls.roads.push_back({graph.edge_ids()[e], {}, {{"toll", e % 7}}});
  graph.Apply(tolls);
  for (const std::string stream : {"taxi", "uniform"}) {
    StaticPlanner city(graph);
    size_t next = 0;
    const auto ms_for = [&](size_t size, const Terms& terms) {
      const std::vector<Place> sources = EndsOf(stream, next, size);
      const std::vector<Place> targets = EndsOf(stream, next + size, size);
      next = (next + 2 * size) % 16'000;
      return 1e3 *
             TimeOn(CLOCK_THREAD_CPUTIME_ID, [&] { city.planner.Matrix(sources, targets, terms); });
    };
    const Terms with_sum{.sums = {"toll"}};
    counters[stream + "_first_ms"] = ms_for(1000, {});
    counters[stream + "_first_sum_ms"] = ms_for(1000, with_sum);
    for (const size_t size : {1000, 100}) {
      const std::string name = stream + "_" + std::to_string(size);
      counters[name + "_ms"] = MedianOf(7, [&] { return ms_for(size, {}); });
      counters[name + "_sum_over_plain"] =
          MedianOf(7, [&] { return ms_for(size, with_sum) / ms_for(size, {}); });
    }
  }
}

void OtherRoutes(Counters& counters) {
  constexpr size_t kPairs = 1000;
  constexpr size_t kEveryNth = 20;
  StaticPlanner city;
  const Pairs pairs = NewYork::Get().Stream("uniform");
  const auto run = [&](RouteRequest request, size_t step, size_t& with_others) {
    return SecondsFor([&] {
      for (size_t i = 0; i < kPairs; i += step) {
        request.from = pairs[i].first;
        request.to = pairs[i].second;
        with_others += city.planner.FindRoute(request).others.empty() ? 0 : 1;
      }
    });
  };
  size_t found = 0;
  const double paths = MedianOf(3, [&] { return run({.path = true}, 1, found); });
  counters["alternative_over_path"] = run({.path = true, .alternatives = 1}, 1, found) / paths;
  counters["share_with_alternative"] = 1.0 * found / kPairs;
  counters["five_shortest_ms"] = 1e3 * run({.shortest = 5}, kEveryNth, found) * kEveryNth / kPairs;
}

void TwoWaysInParallel(Counters& counters) {
  const Graph& graph = NewYork::Get().graph();
  const Pairs pairs = NewYork::Get().Stream("uniform");
  std::array<Dijkstra, 2> searches;
  Route route;
  double in_turns = 0;
  double in_parallel = 0;
  for (const auto& [from, to] : std::span(pairs).first(200)) {
    const RouteQuery query{graph.RequireVertex(from), graph.RequireVertex(to)};
    const double seconds =
        SecondsFor([&] { SearchTwoWays(searches, graph.digraph(), query, {}, route); });
    if (route.settled < graph.vertex_count() / 4) continue;  // It is no long trip.
    in_turns += seconds;
    in_parallel += SecondsFor(
        [&] { SearchTwoWays(searches, graph.digraph(), query, {Advance::kParallel}, route); });
  }
  counters["gain"] = in_turns / in_parallel;
}

}  // namespace

void DefineQuestionBenchmarks() {
  Define("ask/closest", ClosestVehicles);
  Define("ask/sums", MatricesWithSums);
  Define("ask/others", OtherRoutes);
  Define("ask/parallel", TwoWaysInParallel);
}

}  // namespace cairn

#include "adaptive/queries/time/timed_search.h"

#include <algorithm>
#include <array>

#include "tests/support/fixtures.h"

namespace cairn {
namespace {

// Earliest arrivals by relaxing every arc until nothing changes, with no bounds and no queue.
class BruteForce {
 public:
  BruteForce(const EdgeTable& table, bool buses_only) : table_(table), buses_only_(buses_only) {}

  double Arrival(Vertex from, Vertex to, double time) const {
    std::vector<double> best(table_.vertex_ids.size(), kInfinity);
    best[from] = time;
    for (std::vector<double> before; before != best;) {
      before = best;
      for (EdgeIndex e = 0; e < table_.edges.size(); ++e) {
        const Edge& edge = table_.edges[e];
        best[edge.target] = std::min(best[edge.target], Along(e, best[edge.source]));
        best[edge.source] = std::min(best[edge.source], best[edge.target] + edge.reverse_cost);
      }
    }
    return best[to];
  }

 private:
  double Along(EdgeIndex e, double time) const {
    if (!table_.timetable.contains(e) || table_.edges[e].cost == kInfinity || time == kInfinity)
      return time + table_.edges[e].cost;
    const Schedule& schedule = table_.timetable.at(e);
    double arrival = kInfinity;
    for (const Schedule::Departure& ride : schedule.departures) {
      if (ride.departure >= time && (!buses_only_ || ride.mode == "bus"))
        arrival = std::min(arrival, ride.arrival);
    }
    if (schedule.profile.empty()) return arrival;
    double cost = schedule.profile[0].cost;
    for (size_t i = 1; i < schedule.profile.size(); ++i) {
      const auto& [a, b] = std::pair(schedule.profile[i - 1], schedule.profile[i]);
      cost += (b.cost - a.cost) * std::clamp((time - a.time) / (b.time - a.time), 0.0, 1.0);
    }
    return time + cost;
  }

  const EdgeTable& table_;
  bool buses_only_;
};

EdgeTable RandomTimedGraph(Random& random) {
  EdgeTable table = Model::RandomGraph(90, Weights::kSmall, random).ToTable();
  const auto draw = [&](uint64_t bound) { return static_cast<double>(random.Below(bound)); };
  for (EdgeIndex e = 0; e < table.edges.size(); ++e) {
    const uint64_t kind = random.Below(3);
    for (int i = 0; i < 4 && kind == 1; ++i)
      table.timetable[e].profile.push_back({128.0 * i - 100, draw(100)});
    for (int i = 0; i < 12 && kind == 2; ++i) {
      const double departure = draw(1500) - 100;
      table.timetable[e].departures.push_back(
          {departure, departure + draw(80), i % 3 == 0 ? "train" : "bus"});
    }
  }
  return table;
}

TEST(Timed, AgreesWithBruteForceInBothDirectionsOfTime) {
  for (uint64_t seed = 0; seed < 8; ++seed) {
    SCOPED_TRACE(seed);
    Random random(seed);
    EdgeTable table = RandomTimedGraph(random);
    const Folder folder;
    DatabaseOptions options = folder.Store(table);
    options.router.engine = std::array{EngineKind::kCore, EngineKind::kAlt, EngineKind::kDijkstra,
                                       EngineKind::kCh}[seed % 4];
    LiveDatabase database(options);
    for (int i = 0; i < 150; ++i) {
      if (i % 10 == 9) {
        const auto e = static_cast<EdgeIndex>(random.Below(table.edges.size()));
        table.edges[e].cost = i % 20 == 9 ? kInfinity : DrawWeight(Weights::kSmall, random);
        database.Update(
            std::vector<EdgeChange>{{.edge = table.edge_ids[e], .cost = table.edges[e].cost}});
      }
      const auto from = static_cast<Vertex>(random.Below(90));
      const auto to = static_cast<Vertex>(random.Below(90));
      const double time = static_cast<double>(random.Below(900)) - 200;
      const BruteForce model(table, i % 3 == 0);
      RouteRequest request{{.depart = time}, table.vertex_ids[from], table.vertex_ids[to]};
      if (i % 3 == 0) request.modes = {"bus"};
      RoutePlanner planner(database.routers());
      planner.Begin(/*timed=*/true);

      const Itinerary forward = planner.FindRoute(request);
      const double arrival = model.Arrival(from, to, time);
      ASSERT_EQ(forward.route.distance == kInfinity, arrival == kInfinity);
      if (arrival == kInfinity) continue;
      ASSERT_NEAR(forward.arrive, arrival, 1e-6);
      double clock = time;
      for (const Leg& leg : forward.legs) {
        ASSERT_GE(leg.leave, clock);
        ASSERT_TRUE(!request.modes || leg.mode != "train");
        clock = leg.arrive;
      }
      ASSERT_EQ(clock, forward.arrive);

      request.depart.reset();
      request.arrive = arrival + 0.37;
      const double latest = planner.FindRoute(request).depart;
      ASSERT_LE(model.Arrival(from, to, latest - 1e-6), arrival + 0.37);
      ASSERT_GT(model.Arrival(from, to, latest + 1e-6), arrival + 0.37);
    }
  }
}

// A graph with two rush hours, as a table for the brute force and behind routers.
class RushHourCity {
 public:
  static constexpr Vertex kVertices = 150;

  // It starts without schedules, and gets them as an edit.
  RushHourCity(Random& random, bool deterministic)
      : random_(random),
        table_(Model::RandomGraph(kVertices, Weights::kSmall, random).ToTable()),
        routers_(Graph(table_), SmallCore({.landmarks = 4, .deterministic = deterministic}), {},
                 WithoutState) {
    GraphDelta delta;
    for (EdgeIndex e = 0; e < table_.edges.size(); ++e) {
      if (random.Below(2) == 0) EditSchedule(e, RushHours(), delta);
    }
    Apply(delta);
  }

  const EdgeTable& table() const { return table_; }
  Routers& routers() { return routers_; }
  double Draw(uint64_t bound) { return static_cast<double>(random_.Below(bound)); }
  Vertex AnyVertex() { return static_cast<Vertex>(random_.Below(kVertices)); }

  // Changes a row, a schedule or both, of an old edge or a new one.
  void Change() {
    GraphDelta delta;
    auto e = static_cast<EdgeIndex>(random_.Below(table_.edges.size()));
    const uint64_t kind = random_.Below(6);
    if (kind == 0) {
      e = table_.edge_ids.Intern(static_cast<int64_t>(1'000'000 + version_));
      table_.edges.push_back({AnyVertex(), AnyVertex()});
    }
    if (kind <= 2) {
      Edge& edge = table_.edges[e];
      edge.cost = random_.Below(4) == 0 ? kInfinity : Draw(60);
      delta.edges.push_back({table_.edge_ids[e],
                             EdgeRow{table_.vertex_ids[edge.source], table_.vertex_ids[edge.target],
                                     edge.cost, edge.reverse_cost}});
    }
    if (kind != 1) EditSchedule(e, AnySchedule(), delta);
    Apply(delta);
  }

  void Reload() { routers_.Reload(Graph(table_, ++version_), /*keep_landmarks=*/true); }

 private:
  Schedule RushHours() {
    Schedule schedule;
    const double free = Draw(20);
    for (const double start : {0.0, 3000.0}) {
      const double slow = free + Draw(100);
      schedule.profile.insert(
          schedule.profile.end(),
          {{start, free}, {start + 400, slow}, {start + 1200, slow}, {start + 1600, free}});
    }
    return schedule;
  }

  std::optional<Schedule> AnySchedule() {
    Schedule schedule;
    const uint64_t kind = random_.Below(4);
    if (kind == 0) return std::nullopt;
    if (kind == 1) return RushHours();
    // Quick when the others are slow.
    if (kind == 2) schedule.profile = {{0, 90}, {400 + Draw(800), 0}, {1600, 90}};
    for (int i = 0; i < 12 && kind == 3; ++i)
      schedule.departures.push_back({400.0 * i, 400.0 * i + Draw(30), "bus"});
    return schedule;
  }

  void EditSchedule(EdgeIndex e, const std::optional<Schedule>& schedule, GraphDelta& delta) {
    table_.timetable.erase(e);
    if (schedule) table_.timetable[e] = *schedule;
    delta.schedules.push_back(
        {table_.edge_ids[e], schedule ? std::make_shared<Schedule>(*schedule) : nullptr});
  }

  void Apply(GraphDelta& delta) {
    delta.version = ++version_;
    routers_.Apply(delta);
  }

  Random& random_;
  EdgeTable table_;
  Routers routers_;
  uint64_t version_ = 0;
};

// What the search of `found` settles on the least costs of all time.
uint32_t SettledWithoutPeriods(RoutePlanner& planner, const Itinerary& found) {
  ArcSearch search;
  Route route;
  std::vector<Leg> legs;
  FindTimed(planner.session().view(), nullptr, {found.from, found.to},
            {kForward, found.depart, 0, std::nullopt}, search, route, legs);
  return route.settled;
}

TEST(Timed, PeriodsNarrowSearchesAndStayExactWhileThreadsRebuildThem) {
  uint64_t settled = 0;
  uint64_t settled_without = 0;
  for (uint64_t seed = 0; seed < 4; ++seed) {
    SCOPED_TRACE(seed);
    Random random(seed);
    RushHourCity city(random, /*deterministic=*/seed % 2 == 0);
    const BruteForce model(city.table(), /*buses_only=*/false);
    for (int i = 0; i < 300; ++i) {
      if (i % 3 == 0) city.Change();
      if (i == 200) city.Reload();
      if (i % 100 == 30) city.routers().AwaitPeriods();
      RoutePlanner planner(city.routers());
      planner.Begin(/*timed=*/true);
      if (i % 100 == 30) {
        const auto periods = city.routers().PeriodsFor(planner.session().view());
        ASSERT_TRUE(periods && !periods->empty());
      }
      const Vertex from = city.AnyVertex();
      const Vertex to = city.AnyVertex();
      const double time = city.Draw(1800) - 200 + 3000 * city.Draw(2);
      RouteRequest request{
          {.depart = time}, city.table().vertex_ids[from], city.table().vertex_ids[to]};
      const Itinerary forward = planner.FindRoute(request);
      const double arrival = model.Arrival(from, to, time);
      ASSERT_EQ(forward.route.distance == kInfinity, arrival == kInfinity);
      if (arrival == kInfinity) continue;
      ASSERT_NEAR(forward.arrive, arrival, 1e-6);
      if (seed % 2 == 0) {  // In the background, periods come when they come.
        settled += forward.route.settled;
        settled_without += SettledWithoutPeriods(planner, forward);
      }

      request.depart.reset();
      request.arrive = arrival + 0.37;
      const double latest = planner.FindRoute(request).depart;
      ASSERT_LE(model.Arrival(from, to, latest - 1e-6), arrival + 0.37);
      ASSERT_GT(model.Arrival(from, to, latest + 1e-6), arrival + 0.37);
    }
  }
  EXPECT_LT(settled, settled_without * 9 / 10);
}

// A street of 1,000 vertices, with a dead end off its middle that only a ferry at time 0 serves.
TEST(Timed, AnEndThatIsCutOffIsNoticedAtOnce) {
  constexpr Vertex kDeadEnd = 1000;
  EdgeTable table;
  for (int64_t v = 0; v <= kDeadEnd; ++v) table.vertex_ids.Intern(v);
  for (Vertex v = 1; v < kDeadEnd; ++v) table.Append({v - 1, v, 1, 1});
  table.Append({500, kDeadEnd, 1, 1});
  table.timetable[kDeadEnd - 1].departures = {{0, 1, "ferry"}};
  Routers routers(Graph(table), SmallCore(), {}, WithoutState);
  const Id street = int64_t{100};
  const Id dead_end = int64_t{kDeadEnd};
  const std::vector<Id> ferry = {int64_t{kDeadEnd}};
  for (const RouteRequest& request :
       std::vector<RouteRequest>{{{.avoid_edges = ferry}, street, dead_end},
                                 {{.avoid_edges = ferry}, dead_end, street},
                                 {{.avoid_vertices = {int64_t{500}}}, street, dead_end},
                                 {{.avoid_edges = ferry, .depart = -900}, street, dead_end},
                                 {{.avoid_edges = ferry, .arrive = 900}, dead_end, street},
                                 {{.depart = 5}, street, dead_end}}) {
    RoutePlanner planner(routers);
    planner.Begin(request.timed());
    const Route& route = planner.FindRoute(request).route;
    EXPECT_EQ(route.distance, kInfinity);
    EXPECT_LT(route.settled, 20);
  }
}

}  // namespace
}  // namespace cairn

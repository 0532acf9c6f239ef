#include "adaptive/queries/time/timed_search.h"

#include <unordered_map>
#include <unordered_set>

#include "src/base/error.h"

namespace cairn {
namespace {

Leg Taking(Weight cost, Direction direction, double time) {
  return direction == kForward ? Leg{time, time + cost} : Leg{time - cost, time};
}

// How long a trip may last without leaving `period`. Negative if it starts outside.
double RoomIn(const Period& period, const Timing& timing) {
  if (timing.time < period.begin || timing.time > period.end) return -1;
  return timing.direction == kForward ? period.end - timing.time : timing.time - period.begin;
}

// The slowest period that is likely to hold the trip, and has more room than `too_little`.
const PeriodNetwork* PeriodFor(const PeriodNetworks* periods, const Timing& timing,
                               double too_little) {
  constexpr double kMargin = 0.05;
  if (periods == nullptr) return nullptr;
  const PeriodNetwork* best = nullptr;
  for (const PeriodNetwork& one : *periods) {
    const double likely = timing.least_duration * (1 + one.slow.slowdown + kMargin);
    if (RoomIn(one.slow.period, timing) > std::max(likely, too_little) &&
        (best == nullptr || one.slow.slowdown > best->slow.slowdown)) {
      best = &one;
    }
  }
  return best;
}

}  // namespace

Leg LegAlong(const Graph& graph, EdgeIndex e, bool along, double share, Direction direction,
             double time, const Modes& modes) {
  const Weight cost = along ? graph.edge(e).cost : graph.edge(e).reverse_cost;
  const Schedule* schedule = along && cost != kInfinity ? graph.schedule(e) : nullptr;
  if (schedule == nullptr || share == 0) return Taking(share * cost, direction, time);
  Schedule part;
  if (share < 1) {
    if (!schedule->departures.empty()) return Taking(kInfinity, direction, time);
    part.profile = schedule->profile;
    for (Schedule::ProfilePoint& point : part.profile) point.cost *= share;
    if (!part.profile.empty()) schedule = &part;
  }
  return direction == kForward ? schedule->EarliestFrom(time, modes)
                               : schedule->LatestBy(time, modes);
}

Leg LegOver(const Graph& graph, const Arc& arc, Direction direction, double time,
            const Modes& modes) {
  if (arc.edge == kInnerEdge) return Taking(arc.weight, direction, time);
  const Edge& edge = graph.edge(arc.edge);
  const bool along =
      graph.junctions().Whole(arc.head) == (direction == kForward ? edge.target : edge.source);
  const Leg leg = LegAlong(graph, arc.edge, along, 1, direction, time, modes);
  if (edge.source != edge.target) return leg;
  const Leg back = Taking(edge.reverse_cost, direction, time);  // A loop's one arc runs both ways.
  return (direction == kForward ? back.arrive < leg.arrive : back.leave > leg.leave) ? back : leg;
}

void RequireSoundSchedule(const Graph& graph, EdgeIndex e, bool along) {
  const Schedule* schedule = along ? graph.schedule(e) : nullptr;
  if (schedule != nullptr && !schedule->fault.empty())
    throw Error(ErrorCode::kStorage, schedule->fault);
}

GraphDelta AtLeastCosts(const Graph& graph, GraphDelta delta, const Period& period) {
  std::unordered_map<Id, const Schedule*> edited;
  for (const auto& [id, schedule] : delta.schedules) edited[id] = schedule.get();
  if (!edited.empty()) {
    std::unordered_set<Id> listed;
    for (const auto& [id, row] : delta.edges) listed.insert(id);
    for (const GraphDelta::Reweighing& costs : delta.weights)
      listed.insert(graph.edge_ids()[costs.edge]);
    for (const auto& [id, schedule] : delta.schedules) {
      const std::optional<EdgeIndex> e = graph.FindEdge(id);
      if (e && listed.insert(id).second)
        delta.weights.push_back({*e, graph.edge(*e).cost, graph.edge(*e).reverse_cost});
    }
  }
  const auto lower = [&](const Id& id, EdgeIndex e, Weight& cost) {
    const auto edit = edited.find(id);
    const Schedule* schedule = edit != edited.end() ? edit->second : graph.schedule(e);
    if (schedule != nullptr && cost != kInfinity) cost = schedule->LeastCost(period);
  };
  for (auto& [e, cost, reverse_cost] : delta.weights) lower(graph.edge_ids()[e], e, cost);
  for (auto& [id, row] : delta.edges) {
    if (row) lower(id, graph.FindEdge(id).value_or(kNoEdge), row->cost);
  }
  return delta;
}

GraphDelta ToLeastCosts(const Graph& graph, const Period& period) {
  GraphDelta delta{.version = graph.version()};
  for (EdgeIndex e = 0; e < graph.edge_count(); ++e) {
    if (graph.schedule(e) != nullptr)
      delta.weights.push_back({e, graph.edge(e).cost, graph.edge(e).reverse_cost});
  }
  return AtLeastCosts(graph, std::move(delta), period);
}

Graph AtLeastCosts(Graph graph) {
  graph.Apply(ToLeastCosts(graph));
  return graph;
}

double FindTimed(const View& view, const PeriodNetworks* periods, const RouteQuery& query,
                 const Timing& timing, ArcSearch& search, Route& route, std::vector<Leg>& legs) {
  const Direction direction = timing.direction;
  const double time = timing.time;
  const Modes& modes = timing.modes;
  if (query.Avoids(query.source) || query.Avoids(query.target)) {
    route = {};
    return time;
  }
  // Labels are clock times rather than durations, so no rounding can miss a departure. A search
  // back in time negates them, so that they still grow.
  const Graph& graph = view.graph();
  const bool forward = direction == kForward;
  const double sign = forward ? 1 : -1;
  const auto cost = [&](const Arc& arc, Weight label) {
    if (query.Avoids(arc)) return kInfinity;
    const Leg leg = LegOver(graph, arc, direction, sign * label, modes);
    return forward ? leg.arrive : -leg.leave;
  };
  uint32_t settled = 0;
  const auto attempt = [&](const ArcSearch::Bounds& bounds) {
    const bool decided = search.Find(graph.digraph(), bounds, direction,
                                     {forward ? query.source : query.target, sign * time},
                                     forward ? query.target : query.source, cost, route);
    route.settled = settled += route.settled;
    return decided;
  };
  // If any route stays within a period, then so does the best, and the period's bounds hold for it.
  const PeriodNetwork* within = PeriodFor(periods, timing, 0);
  while (within != nullptr) {
    const Period& period = within->slow.period;
    if (attempt({.network = within->network,
                 .exact = true,
                 .last_label = forward ? period.end : -period.begin})) {
      break;
    }
    within = PeriodFor(periods, timing, 1.25 * RoomIn(period, timing));
  }
  if (within == nullptr) attempt({*view.network, view.landmarks.get()});
  if (route.distance == kInfinity) return time;

  Vertex tail = query.source;
  for (const Step& step : route.steps) {
    const bool inner = step.edge == kInnerEdge;
    RequireSoundSchedule(
        graph, step.edge,
        !inner && graph.junctions().Whole(step.vertex) == graph.edge(step.edge).target);
    const auto [near, far] = forward ? std::pair(tail, step.vertex) : std::pair(step.vertex, tail);
    const Weight turn_cost = inner ? graph.TurnCost(step.vertex) : 0;
    legs.push_back(
        LegOver(graph, {far, step.edge, turn_cost}, direction, sign * search.label(near), modes));
    tail = step.vertex;
  }
  const double found = sign * route.distance + 0.0;
  route.distance = std::abs(found - time);
  return found;
}

}  // namespace cairn

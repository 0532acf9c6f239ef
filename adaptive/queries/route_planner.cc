#include "adaptive/queries/route_planner.h"

#include <fmt/core.h>

#include <algorithm>
#include <utility>

#include "adaptive/queries/choices/choices.h"
#include "adaptive/remembered/remembered.h"
#include "src/base/error.h"
#include "src/base/text.h"

namespace cairn {
namespace {

// A warm trip spends most of its time waiting for memory. Here the first things that it needs at
// its ends are waited for together.
void PrefetchEnds(const View& view, std::span<const Stop> stops) {
  const Graph& graph = view.graph();
  for (const Direction side : {kForward, kBackward}) {
    const Spot& spot = (side == kForward ? stops.front() : stops.back()).spot;
    if (!spot.on_edge()) continue;
    const Edge& edge = graph.edge(spot.edge);
    for (const Direction direction : {kForward, kBackward})
      __builtin_prefetch(graph.digraph().arcs(direction)[edge.source].data());
    if (!view.remembered) continue;
    for (const Vertex v : {edge.source, edge.target})
      __builtin_prefetch(view.remembered->walks->Holder({v, side}));
  }
}

}  // namespace

void RoutePlanner::Begin(bool timed) {
  Router& router = timed ? routers_.timed() : routers_.plain();
  if (&router != router_) {
    router_ = nullptr;
    session_.reset();
    session_ = std::make_unique<SearchSession>(router, timed ? nullptr : pinned_);
    router_ = &router;
  }
  graph_ = &session_->Begin();
}

Setting RoutePlanner::Prepare(const Terms& terms) {
  if (terms.depart && terms.arrive)
    throw Error(ErrorCode::kBadRequest, R"(give "depart" or "arrive", not both)");
  if (terms.modes && !terms.timed())
    throw Error(ErrorCode::kBadRequest, R"("modes" needs "depart" or "arrive")");
  if (!terms.avoid_areas.empty() && !graph().has_points())
    throw Error(ErrorCode::kBadRequest,
                R"("avoid_areas" needs coordinates; import the graph with --coords)");
  avoided_edges_.clear();
  avoided_vertices_.clear();
  for (const Id& id : terms.avoid_edges) avoided_edges_.push_back(graph().RequireEdge(id));
  for (const Id& id : terms.avoid_vertices)
    graph().junctions().AppendParts(graph().RequireVertex(id), avoided_vertices_);
  std::ranges::sort(avoided_edges_);
  std::ranges::sort(avoided_vertices_);
  avoided_ = {.avoid_edges = avoided_edges_, .avoid_vertices = avoided_vertices_};
  avoided_areas_.reset();
  if (!terms.avoid_areas.empty()) avoided_areas_.emplace(graph(), terms.avoid_areas);
  if (terms.avoid_kinds != 0 || avoided_areas_) {
    avoided_also_ = [this, kinds = terms.avoid_kinds](EdgeIndex e) {
      return (graph().road(e).kinds & kinds) != 0 || (avoided_areas_ && avoided_areas_->Touches(e));
    };
    avoided_.avoid_also = &avoided_also_;
  }
  return {*session_, terms, avoided_};
}

const Itinerary& RoutePlanner::FindRoute(const RouteRequest& request) {
  if (request.via.size() > kMostVias) {
    throw Error(ErrorCode::kTooLarge,
                fmt::format("a route may have at most {} via points", kMostVias));
  }
  if (request.wants_others() && (request.timed() || !request.via.empty() ||
                                 (request.shortest > 0 && request.alternatives > 0))) {
    throw Error(
        ErrorCode::kBadRequest,
        R"("shortest" or "alternatives" goes with no via point, no time, and not with the other)");
  }
  itinerary_.timed = request.timed();
  itinerary_.legs.clear();
  itinerary_.spots.clear();
  itinerary_.stretches.clear();
  itinerary_.sums.clear();
  itinerary_.others.clear();
  itinerary_.width.reset();
  if (std::holds_alternative<Id>(request.from) && std::holds_alternative<Id>(request.to) &&
      request.via.empty() && !request.timed() && !request.avoids() && !request.wants_stretches() &&
      !request.wants_others() && !request.modes) {
    FindBetweenVertices(request);
  } else {
    FindThroughStops(request);
    if (request.wants_others() && itinerary_.route.distance != kInfinity)
      AddOthers({{*session_, request, avoided_}, nullptr, request, stops_});
    AddSums(request, itinerary_);
  }
  return itinerary_;
}

// The commonest question by far needs no journey.
void RoutePlanner::FindBetweenVertices(const RouteRequest& request) {
  const Junctions& junctions = graph().junctions();
  itinerary_.from = graph().RequireVertex(std::get<Id>(request.from));
  itinerary_.to = graph().RequireVertex(std::get<Id>(request.to));
  itinerary_.route =
      session_->Find({itinerary_.from, junctions.Arrival(itinerary_.to), request.path});
  std::vector<Step>& steps = itinerary_.route.steps;
  RequireFewVertices(steps.size() + 1, "ask for the route in parts");
  if (junctions.empty()) return;
  std::erase_if(steps, [](const Step& step) { return step.edge == kInnerEdge; });
  for (Step& step : steps) step.vertex = junctions.Whole(step.vertex);
}

void RoutePlanner::FindThroughStops(const RouteRequest& request) {
  const Locator places = locator(request);
  const size_t last = request.via.size() + 1;
  const auto place = [&](size_t i) -> const Place& {
    return i == 0 ? request.from : i == last ? request.to : request.via[i - 1];
  };
  stops_.clear();
  for (size_t i = 0; i <= last; ++i) stops_.push_back(places.Locate(place(i)));
  PrefetchEnds(session_->view(), stops_);
  // The first schedule may have come since Begin() chose the plain router.
  const std::shared_ptr<const PeriodNetworks> periods =
      router_ != &routers_.plain() ? routers_.PeriodsFor(session_->view()) : nullptr;
  const Journey::Task task{Prepare(request), periods.get(), request, stops_};
  journey_.Find(task, itinerary_);
  if (itinerary_.route.distance != kInfinity) return;

  bool moved = false;
  for (size_t i = 0; i <= last; ++i) {
    const StopRole role = i == 0 ? StopRole::kStart : i == last ? StopRole::kEnd : StopRole::kVia;
    const std::optional<Stop> instead = places.OffIsland(place(i), stops_[i], role);
    if (instead) stops_[i] = *instead;
    moved |= instead.has_value();
  }
  if (!moved) return;
  Itinerary other{.timed = itinerary_.timed};
  journey_.Find(task, other);
  if (other.route.distance != kInfinity) itinerary_ = std::move(other);
}

void RoutePlanner::AddOthers(const Journey::Task& task) {
  const RouteRequest& request = task.request;
  const std::vector<Way> ways =
      request.shortest > 0
          ? ShortestWays(task.setting, stops_[0], stops_[1], request.shortest)
          : AlternativeWays(task.setting, stops_[0], stops_[1], itinerary_, request.alternatives);
  size_t vertices = 0;
  for (const Way& way : ways) {
    Itinerary other = journey_.Describe(task, way);
    RequireFewVertices(vertices += other.route.steps.size(), "ask for fewer routes");
    const bool is_best =
        other.from == itinerary_.from &&
        std::ranges::equal(other.route.steps, itinerary_.route.steps, {}, &Step::edge, &Step::edge);
    if (!is_best && itinerary_.others.size() + 1 != request.shortest)
      itinerary_.others.push_back(std::move(other));
  }
}

void RoutePlanner::AddSums(const Terms& terms, Itinerary& itinerary) const {
  for (const std::string& name : terms.sums) {
    const Quantity quantity(graph(), name);
    double& sum =
        itinerary.sums.emplace_back(itinerary.route.distance == kInfinity ? kInfinity : 0);
    for (const Stretch& stretch : itinerary.stretches)
      sum += quantity.OfPart(stretch.edge, std::abs(stretch.end - stretch.begin));
  }
  for (Itinerary& other : itinerary.others) AddSums(terms, other);
}

const Itinerary& RoutePlanner::FindWidest(const RouteRequest& request, const std::string& by) {
  const std::optional<Quantity> quantity =
      by == "cost" ? std::nullopt : std::optional(Quantity(graph(), by));
  itinerary_ = {};
  FindThroughStops(request);  // It settles where the stops are.
  const Setting setting = Prepare(request);
  const std::optional<double> width =
      GreatestWidth(setting, stops_[0], stops_[1], quantity ? &*quantity : nullptr);

  // Without a width, all edges are too narrow.
  const double least = width.value_or(kInfinity);
  const EdgeFilter too_narrow = [&](EdgeIndex e) {
    return avoided_.AvoidsEdge(e) || (quantity && !(quantity->Width(e) >= least));
  };
  RouteQuery wide = avoided_;
  wide.avoid_also = &too_narrow;
  wide.avoid_lighter = quantity ? 0 : least;
  itinerary_ = {.width = least};
  journey_.Find({{*session_, request, wide}, nullptr, request, stops_}, itinerary_);
  AddSums(request, itinerary_);
  return itinerary_;
}

}  // namespace cairn

#include "adaptive/queries/journey.h"

#include <fmt/core.h>

#include <algorithm>

#include "adaptive/search/onward_search.h"
#include "adaptive/search/workspace.h"
#include "src/base/error.h"
#include "src/base/interruption.h"
#include "src/base/text.h"

namespace cairn {

void RequireFewVertices(size_t count, std::string_view remedy) {
  if (count <= Journey::kMostVertices) return;
  throw Error(ErrorCode::kTooLarge, fmt::format("an answer may list {} vertices; {}",
                                                Grouped(Journey::kMostVertices), remedy));
}

void Journey::Find(const Task& task, Itinerary& itinerary) {
  const RouteRequest& request = task.request;
  task_ = &task;
  timed_ = request.timed();
  direction_ = request.arrive ? kBackward : kForward;
  onward_ = !timed_ && ((request.straight_on && !request.via.empty()) ||
                        std::ranges::any_of(task.stops, &Stop::has_heading));
  path_ = request.wants_path();
  search_count_ = step_count_ = 0;
  work_.Clear();
  ListPassings();

  const size_t last = task.stops.size() - 1;
  const auto stop = [&](size_t i) { return direction_ == kForward ? i : last - i; };
  const Weight given = request.arrive ? -*request.arrive : request.depart.value_or(0);
  for (size_t p = first_[stop(0)]; p < first_[stop(0) + 1]; ++p) hops_[p].label = given;
  for (size_t i = 0; i < last; ++i) {
    const size_t searched = search_count_;
    const uint32_t settled = work_.settled;
    JoinOnOneEdge(stop(i), stop(i + 1));
    timed_ || onward_ ? JoinPairs(stop(i), stop(i + 1)) : JoinByCost(stop(i), stop(i + 1));
    if (search_count_ > searched) step_count_ += searches_[searched].route.steps.size();
    RequireFewVertices(step_count_ + 1, "ask for the route in parts");
    if (i + 1 < last) Checkpoint(1 + work_.settled - settled);
  }
  Weight label = kInfinity;
  size_t best = 0;
  for (size_t p = first_[stop(last)]; p < first_[stop(last) + 1]; ++p) {
    if (hops_[p].label < label) label = hops_[best = p].label;
  }

  itinerary.route.Clear();
  itinerary.spots.clear();
  itinerary.route.distance = label - given;
  itinerary.route.settled = work_.settled;
  itinerary.route.reached = work_.reached;
  itinerary.route.exact = work_.exact;
  itinerary.depart = request.arrive ? -label + 0.0 : given;
  itinerary.arrive = request.arrive.value_or(label);
  itinerary.from = task.stops.front().spot.vertex;
  itinerary.to = task.stops.back().spot.vertex;
  for (const Stop& one : task.stops) itinerary.spots.push_back(one.spot);
  if (label != kInfinity) Trace(best, itinerary);
}

void Journey::ListPassings() {
  const std::span<const Stop> stops = task_->stops;
  const StopRole via = task_->request.straight_on ? StopRole::kStraightVia : StopRole::kVia;
  passings_.clear();
  first_.assign(1, 0);
  for (size_t i = 0; i < stops.size(); ++i) {
    StopRole role = i == 0 ? StopRole::kStart : i + 1 == stops.size() ? StopRole::kEnd : via;
    // A route that has not moved yet has no direction to keep.
    const auto is_here = [&](const Stop& earlier) {
      return earlier.at_vertex() && earlier.spot.vertex == stops[i].spot.vertex;
    };
    if (role == StopRole::kStraightVia && stops[i].at_vertex() &&
        std::ranges::all_of(stops.first(i), is_here)) {
      role = StopRole::kVia;
    }
    AppendPassings(graph(), stops[i], role, task_->setting.avoided, passings_);
    first_.push_back(passings_.size());
  }
  hops_.assign(passings_.size(), {});
}

Weight Journey::PastTurn(size_t passing) const {
  const Passing& one = passings_[passing];
  return hops_[passing].label + (one.turns_round ? one.out.turn_cost : 0);
}

void Journey::Improve(size_t passing, const Hop& hop) {
  if (hop.label < hops_[passing].label) hops_[passing] = hop;
}

void Journey::JoinOnOneEdge(size_t near, size_t far) {
  for (size_t n = first_[near]; n < first_[near + 1]; ++n) {
    for (size_t f = first_[far]; f < first_[far + 1]; ++f) {
      const Crossing& out = passings_[direction_ == kForward ? n : f].out;
      const Crossing& in = passings_[direction_ == kForward ? f : n].in;
      if (!LeadsStraightTo(out, in)) continue;
      const Weight cost = in.Cost(kBackward) - out.Cost(kBackward);
      Improve(f, {Cross(in, in.behind - out.behind, cost, PastTurn(n)), n});
    }
  }
}

// One search serves all passings of `near`, and at the last stop all of `far` too.
void Journey::JoinByCost(size_t near, size_t far) {
  for (const Direction side : {kForward, kBackward}) {
    entries_[side].clear();
    entry_passings_[side].clear();
  }
  const auto offer = [&](Direction side, size_t passing, Weight label) {
    const Crossing& crossing = Facing(passing, side);
    if (const auto at = Offer({crossing.End(side), label + crossing.Cost(side)}, entries_[side])) {
      entry_passings_[side].resize(entries_[side].size());
      entry_passings_[side][*at] = passing;
    }
  };
  const auto passing_at = [&](Direction side, Vertex v) {
    return entry_passings_[side][std::ranges::find(entries_[side], v, &Entry::vertex) -
                                 entries_[side].begin()];
  };
  for (size_t n = first_[near]; n < first_[near + 1]; ++n) offer(kForward, n, PastTurn(n));
  for (size_t f = first_[far]; f < first_[far + 1]; ++f) offer(kBackward, f, 0);
  RouteQuery query = task_->setting.avoided;
  query.path = path_;

  if (far + 1 == task_->stops.size()) {
    const Route& route =
        task_->setting.session.FindBetween(entries_[kForward], entries_[kBackward], query);
    const size_t search = NewSearch(route, route.distance);
    if (route.distance == kInfinity) return;
    Improve(passing_at(kBackward, route.ends[kBackward]),
            {route.distance, passing_at(kForward, route.ends[kForward]), search});
    return;
  }
  for (const Entry& exit : entries_[kBackward]) {
    const Entry target{exit.vertex, 0};
    const Route& route =
        task_->setting.session.FindBetween(entries_[kForward], {&target, 1}, query);
    const size_t search = NewSearch(route, route.distance);
    for (size_t f = first_[far]; f < first_[far + 1] && route.distance != kInfinity; ++f) {
      const Crossing& in = passings_[f].in;
      if (in.tail != exit.vertex) continue;
      Improve(f, {route.distance + in.Cost(kBackward), passing_at(kForward, route.ends[kForward]),
                  search});
    }
  }
}

void Journey::JoinPairs(size_t near, size_t far) {
  const Direction back = Opposite(direction_);
  for (size_t n = first_[near]; n < first_[near + 1]; ++n) {
    const Crossing& from = Facing(n, direction_);
    const Weight label = Cross(from, from.Share(direction_), from.Cost(direction_), PastTurn(n));
    for (size_t f = first_[far]; f < first_[far + 1]; ++f) {
      if (!(label < hops_[f].label)) continue;
      const Crossing& to = Facing(f, back);
      const size_t search = timed_ ? SearchInTime(from, to, label) : SearchOnward(n, f, label);
      Improve(f, {Cross(to, to.Share(back), to.Cost(back), searches_[search].label), n, search});
    }
  }
}

size_t Journey::NewSearch(const Route& route, Weight label) {
  work_.settled += route.settled;
  work_.reached += route.reached;
  work_.exact &= route.exact;
  searches_.resize(std::max(searches_.size(), search_count_ + 1));
  Search& search = searches_[search_count_];
  search.route = route;
  search.legs.clear();
  search.label = label;
  return search_count_++;
}

size_t Journey::SearchInTime(const Crossing& from, const Crossing& to, Weight label) {
  SearchSession& session = task_->setting.session;
  const bool forward = direction_ == kForward;
  RouteQuery query = task_->setting.avoided;
  query.source = (forward ? from : to).head;
  query.target = (forward ? to : from).tail;
  query.path = true;
  // The search on least costs is what the landmarks learn from, and it may show that there is no
  // route.
  const Weight least = session.Find({query.source, query.target}).distance;
  if (least == kInfinity) return NewSearch({}, kInfinity);
  Route route;
  std::vector<Leg> legs;
  const double sign = forward ? 1 : -1;
  const double time = FindTimed(session.view(), task_->periods, query,
                                {direction_, sign * label, least, task_->request.modes},
                                session.workspace().arcs, route, legs);
  const size_t search = NewSearch(route, route.distance == kInfinity ? kInfinity : sign * time);
  searches_[search].legs = std::move(legs);
  return search;
}

// Most shortest routes do not turn round anyway, so the index is asked first.
size_t Journey::SearchOnward(size_t near, size_t far, Weight label) {
  SearchSession& session = task_->setting.session;
  const Crossing& out = passings_[near].out;
  const Crossing& in = passings_[far].in;
  RouteQuery query = task_->setting.avoided;
  query.source = out.head;
  query.target = in.tail;
  query.path = true;
  const Flanks flanks{out.edge, in.edge};
  const Route& shortest = session.Find(query);
  if (!(label + shortest.distance < hops_[far].label)) return NewSearch({}, kInfinity);
  if (!TurnsRound(graph(), query, flanks, shortest.steps))
    return NewSearch(shortest, label + shortest.distance);
  Route route;
  FindOnward(session.view(), query, flanks, session.workspace().arcs, route);
  return NewSearch(route, label + route.distance);
}

}  // namespace cairn

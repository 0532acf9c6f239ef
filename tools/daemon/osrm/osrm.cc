#include "tools/daemon/osrm/osrm.h"

#include <fmt/core.h>

#include <cctype>

#include "tools/daemon/osrm/refusal.h"
#include "tools/daemon/osrm/route_writer.h"
#include "tools/daemon/osrm/table.h"
#include "tools/daemon/osrm/waypoints.h"

namespace cairn::osrm {
namespace {

const Itinerary& FindTrip(const Query& query, const Waypoints& waypoints, RoutePlanner& planner) {
  RouteRequest request{query.terms};
  request.from = waypoints[0];
  request.to = waypoints[query.points.size() - 1];
  for (size_t i = 1; i + 1 < query.points.size(); ++i) request.via.emplace_back(waypoints[i]);
  request.stretches = true;
  if (request.via.empty()) request.alternatives = query.alternatives;
  // A graph does not know its profile, so the URL's tells whether the traveller can turn anywhere.
  request.straight_on =
      query.continue_straight.value_or(planner.graph().is_map() && query.mode == kDriving);
  const Itinerary& found = planner.FindRoute(request);
  if (found.route.distance != kInfinity || query.continue_straight || !request.straight_on ||
      request.via.empty()) {
    return found;
  }
  request.straight_on = false;
  return planner.FindRoute(request);
}

// Returns how many vertices it settled.
uint32_t AnswerRoute(const Query& query, const Waypoints& waypoints, RoutePlanner& planner,
                     JsonWriter& json) {
  if (query.points.size() > RoutePlanner::kMostVias) {
    throw Refused("TooBig", fmt::format("Number of coordinates is higher than the maximum of {}",
                                        RoutePlanner::kMostVias));
  }
  const Itinerary& found = FindTrip(query, waypoints, planner);
  for (size_t i = 0; i < found.spots.size(); ++i) {
    if (waypoints.LooksSwapped(i, found.spots[i])) Waypoints::RefuseFar(i);
  }
  if (found.route.distance == kInfinity)
    throw Refused("NoRoute", "Impossible route between points");

  const std::vector<RouteLeg> legs = LegsOf(planner.graph(), found, query.leg_ends, query.steps);
  json.Key("routes").Open('[');
  WriteRoute(planner.graph(), query, legs, json);
  for (const Itinerary& other : found.others)
    WriteRoute(planner.graph(), query, LegsOf(planner.graph(), other, query.leg_ends, query.steps),
               json);
  json.Close(']');
  std::vector<Spot> stops;
  stops.reserve(legs.size() + 1);
  for (const RouteLeg& leg : legs) stops.push_back(leg.start);
  stops.push_back(legs.back().end);
  waypoints.Write("waypoints", stops, json);
  return found.route.settled;
}

void AnswerNearest(const Query& query, const Waypoints& waypoints, const RoutePlanner& planner,
                   JsonWriter& json) {
  std::vector<Spot> spots;
  for (const Stop& stop : planner.locator(query.terms).Nearest(waypoints[0], query.number))
    spots.push_back(stop.spot);
  if (spots.empty() || waypoints.LooksSwapped(0, spots[0])) Waypoints::RefuseFar(0);
  waypoints.Write("waypoints", spots, json);
}

uint32_t AnswerService(const Query& query, LiveDatabase& database, JsonWriter& json) {
  RoutePlanner planner(database.routers());
  planner.Begin();
  const Waypoints waypoints(query, planner, database.options().snap);
  try {
    if (query.service == Op::kRoute) return AnswerRoute(query, waypoints, planner, json);
    if (query.service == Op::kMatrix) AnswerTable(query, waypoints, planner, json);
    if (query.service == Op::kNearest) AnswerNearest(query, waypoints, planner, json);
    return 0;
  } catch (const Error& error) {
    if (error.code() == ErrorCode::kUnknownVertex) waypoints.RequireRoads();
    if (error.code() == ErrorCode::kTooLarge) throw Refused("TooBig", error.what());
    throw;
  }
}

}  // namespace

bool Serves(std::string_view path) {
  const size_t slash = path.find('/', 1);
  return !path.starts_with("/v1/") && slash != std::string_view::npos && path.size() > slash + 2 &&
         path[slash + 1] == 'v' && std::isdigit(static_cast<unsigned char>(path[slash + 2])) != 0;
}

HttpResponse Answer(const Target& target, LiveDatabase& database, AnswerWatcher& watcher) {
  const Stopwatch watch;
  AnswerWatcher::Outcome outcome{Op::kRefused, std::nullopt, 0, 0};
  HttpResponse response;
  try {
    const Query query(target);
    outcome.op = query.service;
    database.RequireNoTrouble();
    JsonWriter json(response.body);
    json.Open('{').Field("code", "Ok");
    outcome.settled = AnswerService(query, database, json);
    json.Close('}');
  } catch (const Refused& refused) {
    outcome.refusal = refused.code();
    response = Refusal(refused.osrm_code(), refused.what());
  } catch (const Error& error) {
    outcome.refusal = error.code();
    response = ErrorResponse(error);
  }
  outcome.seconds = watch.Seconds();
  watcher.Answered({&outcome, 1});
  return response;
}

}  // namespace cairn::osrm

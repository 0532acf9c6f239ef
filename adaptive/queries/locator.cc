#include "adaptive/queries/locator.h"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <numeric>

#include "src/graph/geo.h"
#include "src/graph/places/edge_line.h"
#include "src/graph/places/geography.h"
#include "src/graph/places/islands.h"
#include "src/graph/places/snapper.h"

namespace cairn {
namespace {

// How much farther than an island the mainland may be and still take its place.
constexpr double kMainlandDetourMetres = 1000;

constexpr std::string_view kLooksSwapped = "longitude and latitude look swapped: write [lon,lat]";
constexpr std::string_view kLooksProjected =
    "the graph is stored in longitude and latitude; to ask in a projected file's own coordinates, "
    "import it with --crs=plane";

double HeadingOf(const Graph& graph, const Point& from, const Point& to) {
  return IsGeographic(graph) ? Bearing(from, to)
                             : std::atan2(to.x - from.x, to.y - from.y) / kRadiansPerDegree;
}

}  // namespace

Stop Locator::Locate(const Place& place) const {
  if (const auto* id = std::get_if<Id>(&place)) {
    const Vertex v = graph_.RequireVertex(*id);
    return {{.vertex = v, .point = graph_.point(v)}};
  }
  if (const auto* along = std::get_if<EdgePlace>(&place)) {
    if (!(along->fraction >= 0 && along->fraction <= 1))
      throw Error(ErrorCode::kBadRequest, R"("fraction" must be from 0 to 1)");
    return {SpotAlong(graph_, graph_.RequireEdge(along->edge), along->fraction + 0.0)};
  }
  const Waypoint waypoint = AsWaypoint(place);
  const std::vector<Stop> found = Find(waypoint, KindFor(place), 1, /*mainland=*/false);
  if (found.empty()) RefuseFar(waypoint, KindFor(place));
  return found[0];
}

std::vector<Stop> Locator::Nearest(const Waypoint& waypoint, size_t count) const {
  return Find(AsWaypoint(waypoint), SnapTo::kEdge, count, /*mainland=*/false);
}

Waypoint Locator::AsWaypoint(const Place& place) const {
  const auto* plain = std::get_if<Point>(&place);
  Waypoint waypoint = plain != nullptr
                          ? Waypoint{*plain, options_.radius.value_or(SnapOptions::kUsualRadius)}
                          : std::get<Waypoint>(place);
  const Point& point = waypoint.point;
  if (!graph_.has_points()) {
    throw Error(ErrorCode::kBadRequest,
                "the graph has no coordinates; use vertex ids, or import it with --coords");
  }
  if (IsOnEarth(point) || !IsGeographic(graph_)) return waypoint;
  if (!IsOnEarth(WithSignedLongitude(point))) {
    throw Error(ErrorCode::kBadRequest,
                fmt::format("[{},{}] is not on Earth; {}", point.x, point.y,
                            IsOnEarth({point.y, point.x}) ? kLooksSwapped : kLooksProjected));
  }
  waypoint.point = WithSignedLongitude(point);
  return waypoint;
}

SnapTo Locator::KindFor(const Place& place) const {
  return std::holds_alternative<Waypoint>(place) ? SnapTo::kEdge : UsualSnap();
}

SnapTo Locator::UsualSnap() const {
  return terms_.snap.value_or(
      options_.to.value_or(graph_.is_map() ? SnapTo::kEdge : SnapTo::kVertex));
}

void Locator::RefuseFar(const Waypoint& waypoint, SnapTo to) const {
  const Point& point = waypoint.point;
  const bool geographic = IsGeographic(graph_);
  const Point swapped{point.y, point.x};
  const bool looks_swapped =
      geographic && IsOnEarth(swapped) && !Snap(graph_, {swapped, to, waypoint.radius}).empty();
  throw Error(
      ErrorCode::kUnknownVertex,
      fmt::format("no {} within {}{} of [{},{}]; {}", to == SnapTo::kEdge ? "open road" : "vertex",
                  waypoint.radius, geographic ? " m" : "", point.x, point.y,
                  looks_swapped ? kLooksSwapped : "--snap_radius sets how far to look"));
}

bool Locator::Heads(const Waypoint& waypoint, EdgeIndex e, uint32_t segment, bool along) const {
  const std::vector<Point> line = LineOf(graph_, e);
  const double heading =
      HeadingOf(graph_, line[segment + (along ? 0 : 1)], line[segment + (along ? 1 : 0)]);
  return std::abs(std::remainder(std::round(heading) - waypoint.bearing, 360)) <=
         waypoint.tolerance;
}

std::vector<Stop> Locator::Find(const Waypoint& waypoint, SnapTo to, size_t count,
                                bool mainland) const {
  const bool rides_only = terms_.timed() && graph_.schedule_count() > 0;
  RoadKinds shunned = terms_.avoid_kinds | (waypoint.takes_ferries ? 0 : kFerry);
  const auto accepts = [&](uint32_t element, uint32_t segment) {
    const bool is_edge = to == SnapTo::kEdge;
    if (is_edge && (graph_.road(element).kinds & shunned) != 0) return false;
    if (is_edge && waypoint.tolerance < 180) {
      const Edge& edge = graph_.edge(element);
      if (!(edge.cost != kInfinity && Heads(waypoint, element, segment, true)) &&
          !(edge.reverse_cost != kInfinity && Heads(waypoint, element, segment, false))) {
        return false;
      }
    }
    if (!mainland) return true;
    const Stop stop{is_edge ? Spot{kNoVertex, element, 0.5} : Spot{element}};
    return JoinsMainland(stop, kForward) && JoinsMainland(stop, kBackward);
  };
  const SnapQuery query{waypoint.point, to, waypoint.radius, count, std::ref(accepts)};
  Spots spots = Snap(graph_, query);
  if (spots.empty() && shunned != terms_.avoid_kinds && to == SnapTo::kEdge) {
    shunned = terms_.avoid_kinds;
    spots = Snap(graph_, query);
  }

  std::vector<Stop> stops;
  for (Spot spot : spots) {
    // No ride can be boarded part-way.
    const Schedule* schedule = rides_only && spot.on_edge() ? graph_.schedule(spot.edge) : nullptr;
    if (schedule != nullptr && !schedule->departures.empty()) {
      spot = SpotAlong(graph_, spot.edge, spot.fraction <= 0.5 ? 0 : 1);
      spot.metres = SegmentLengths(std::array{waypoint.point, spot.point}, IsGeographic(graph_))[0];
    }
    stops.push_back({spot, /*snapped=*/true});
    if (waypoint.tolerance < 180 || waypoint.side != Waypoint::Side::kAny)
      Orient(waypoint, stops.back());
  }
  return stops;
}

void Locator::Orient(const Waypoint& waypoint, Stop& stop) const {
  const Spot& spot = stop.spot;
  const std::vector<Point> line = LineOf(graph_, spot.edge);
  const std::vector<double> lengths = SegmentLengths(line, IsGeographic(graph_));
  double left = spot.fraction * std::accumulate(lengths.begin(), lengths.end(), 0.0);
  uint32_t segment = 0;
  while (segment + 1 < lengths.size() && left > lengths[segment]) left -= lengths[segment++];
  const bool along = Heads(waypoint, spot.edge, segment, true);
  const bool against = Heads(waypoint, spot.edge, segment, false);
  stop.along = along || !against;  // At a bend it may be the other segment that fits.
  stop.against = against || !along;
  if (waypoint.side == Waypoint::Side::kAny || stop.has_heading() || spot.metres < 0.1) return;

  const double aside = HeadingOf(graph_, spot.point, waypoint.point) -
                       HeadingOf(graph_, line[segment], line[segment + 1]);
  Stop sided = stop;
  sided.along = (std::remainder(aside, 360) > 0) == (waypoint.side == Waypoint::Side::kRight);
  sided.against = !sided.along;
  std::vector<Passing> passings;
  AppendPassings(graph_, sided, StopRole::kStart, {}, passings);
  if (!passings.empty()) stop = sided;
}

bool Locator::JoinsMainland(const Stop& stop, Direction direction) const {
  const Islands& islands = graph_.place_index().IslandsOf(graph_);
  std::vector<Passing> passings;
  AppendPassings(graph_, stop, direction == kForward ? StopRole::kStart : StopRole::kEnd, {},
                 passings);
  return std::ranges::any_of(passings, [&](const Passing& passing) {
    return islands.Joins(passing.out.End(direction), direction);
  });
}

std::optional<Stop> Locator::OffIsland(const Place& place, const Stop& stop, StopRole role) const {
  if (!stop.snapped || ((role == StopRole::kEnd || JoinsMainland(stop, kForward)) &&
                        (role == StopRole::kStart || JoinsMainland(stop, kBackward)))) {
    return std::nullopt;
  }
  Waypoint waypoint = AsWaypoint(place);
  const double detour = IsGeographic(graph_) ? kMainlandDetourMetres : 0;
  waypoint.radius = std::min(waypoint.radius, stop.spot.metres + detour);
  const std::vector<Stop> found = Find(waypoint, KindFor(place), 1, /*mainland=*/true);
  return found.empty() ? std::nullopt : std::optional(found[0]);
}

}  // namespace cairn

#pragma once

#include <algorithm>
#include <optional>
#include <string>
#include <vector>

#include "adaptive/queries/question.h"
#include "tools/daemon/http/target.h"
#include "tools/protocol/requests/request.h"

// What a request in OSRM's protocol asks for.
namespace cairn::osrm {

inline constexpr std::string_view kDriving = "driving";

enum class Geometry : uint8_t { kPolyline, kPolyline6, kGeoJson };
enum class Overview : uint8_t { kSimplified, kFull, kNone, kByLegs };

// A request's URL, parsed. One that is malformed, or that has an unknown option, throws Refused.
struct Query {
  explicit Query(const Target& target);

  bool Annotates(std::string_view name) const {
    return std::ranges::find(annotations, name) != annotations.end();
  }

  Op service = Op::kRoute;  // Or kMatrix for table, or kNearest.
  // The mode of travel that the URL's profile names. It does not decide which roads are open.
  std::string_view mode;
  std::vector<Waypoint> points;
  std::vector<std::optional<double>> radiuses;  // By point. Nothing for the server's own.
  Terms terms;
  bool skip_waypoints = false;
  std::vector<std::string> annotations;

  // route
  std::vector<size_t> leg_ends;  // Rising indexes of points, from the first to the last.
  std::optional<bool> continue_straight;
  uint16_t alternatives = 0;
  bool steps = false;
  Geometry geometry = Geometry::kPolyline;
  Overview overview = Overview::kSimplified;

  // table
  std::vector<size_t> sources;  // Indexes of points. Neither list is empty.
  std::vector<size_t> destinations;
  std::optional<double> fallback_speed;  // In metres a second.
  bool falls_back_on_spots = false;      // Rather than on the points as they were given.
  double scale_factor = 1;

  // nearest
  size_t number = 1;
};

}  // namespace cairn::osrm

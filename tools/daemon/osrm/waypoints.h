#pragma once

#include <span>
#include <string_view>

#include "adaptive/queries/route_planner.h"
#include "tools/daemon/osrm/query.h"
#include "tools/protocol/answers/json_writer.h"

// A request's coordinates as places for the planner, and their spots as OSRM's Waypoint objects.
namespace cairn::osrm {

// Its arguments outlive it.
class Waypoints {
 public:
  // Clients send grids of points over sea and hills, and expect each to snap. This is how far they
  // may lie from a road if neither the request nor the server sets a radius.
  static constexpr double kNearTheMapMetres = 500'000;

  // Throws unless the planner's graph has longitudes and latitudes.
  Waypoints(const Query& query, const RoutePlanner& planner, const SnapOptions& options);

  // The coordinate at that index, with the radius that holds for it.
  Waypoint operator[](size_t i) const;

  // Whether a coordinate without a radius is far from `spot`, but would be near a road if its two
  // numbers changed places. Most swapped coordinates are not near the map at all.
  bool LooksSwapped(size_t i, const Spot& spot) const;

  // Throws for the first coordinate that does not snap.
  void RequireRoads() const;
  [[noreturn]] static void RefuseFar(size_t i);

  void Write(std::string_view name, std::span<const Spot> spots, JsonWriter& json) const;

 private:
  const Query& query_;
  const RoutePlanner& planner_;
  const SnapOptions& options_;
};

}  // namespace cairn::osrm

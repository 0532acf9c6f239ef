#pragma once

#include <optional>
#include <variant>
#include <vector>

#include "src/graph/areas/polygon.h"
#include "src/graph/id.h"
#include "src/graph/places/spot.h"
#include "src/graph/road.h"
#include "src/graph/timetable.h"

// What users ask, in their own terms.
namespace cairn {

struct EdgePlace {
  Id edge;
  double fraction;  // From the edge's source.
};

// A point with wishes of its own for how it snaps, which is always to an edge.
struct Waypoint {
  enum class Side : uint8_t { kAny, kRight, kLeft };

  Point point;
  double radius = kInfinity;
  int16_t bearing = 0;      // The heading of travel there, in degrees from north,
  int16_t tolerance = 180;  // give or take this.
  Side side = Side::kAny;   // Of the traveller, where the point is to lie. One-way roads ignore it.
  bool takes_ferries = false;
};

// A vertex by its id, a point near the graph, or a position along an edge.
using Place = std::variant<Id, Point, EdgePlace, Waypoint>;

// What holds for all the routes behind one answer.
struct Terms {
  std::vector<Id> avoid_edges = {};
  std::vector<Id> avoid_vertices = {};
  RoadKinds avoid_kinds = 0;  // No point snaps to these either.
  std::vector<Polygon> avoid_areas = {};
  std::vector<std::string> sums = {};  // Quantities to add up along each route.
  std::optional<SnapTo> snap = {};
  std::optional<double> depart = {};
  std::optional<double> arrive = {};
  Modes modes = {};

  bool timed() const { return depart || arrive; }
  double time() const { return depart.value_or(arrive.value_or(0)); }
  bool avoids() const {
    return !avoid_edges.empty() || !avoid_vertices.empty() || avoid_kinds != 0 ||
           !avoid_areas.empty();
  }
};

struct RouteRequest : Terms {
  Place from = {};
  Place to = {};
  std::vector<Place> via = {};
  bool path = false;
  bool stretches = false;  // Asks for Itinerary::stretches, and for the path.

  // The route does not turn round at via points. With this, or once a waypoint has fixed a heading,
  // it turns round elsewhere only at dead ends. Not for routes in time.
  bool straight_on = false;

  // Further routes: the shortest so many in all, or else so many alternatives.
  uint16_t shortest = 0;
  uint16_t alternatives = 0;

  bool wants_others() const { return shortest > 0 || alternatives > 0; }
  bool wants_stretches() const { return stretches || !sums.empty(); }
  bool wants_path() const { return path || wants_stretches() || wants_others() || timed(); }
};

// How far around some places to look.
struct Reach {
  Weight limit = 0;
  Direction direction = kForward;  // From the places, or else towards them.
  bool polygon = false;
};

}  // namespace cairn

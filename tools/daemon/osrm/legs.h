#pragma once

#include <span>
#include <vector>

#include "adaptive/queries/itinerary.h"

// An itinerary as the legs and straight pieces in which OSRM's protocol describes a route.
namespace cairn::osrm {

// Travel from one point of a route's line to the next.
struct Piece {
  EdgeIndex edge;
  Vertex tail;  // The ends of the whole edge, in travel order.
  Vertex head;
  Point from;
  Point to;
  bool leaves_tail;   // It starts at that vertex, and not at a bend or a spot along the edge.
  bool reaches_head;  // It is the last on its edge, whether or not the route gets to the end.
  bool turns_back;    // It goes back along the edge that the route has come by.
  double seconds = 0;
  double metres = 0;
  int bearing = 0;  // In whole degrees. A piece without length has that of its neighbour.
};

struct RouteLeg {
  Spot start;  // Where a junction leaves the choice, these two lie on the edges that the leg takes.
  Spot end;
  std::vector<Piece> pieces;  // None if it goes nowhere.
};

// `itinerary` has stretches. `leg_ends` are rising indexes of its spots, from the first to the
// last. Vertices without a point are spread on the straight line between the nearest that have one.
// An edge without a stored length is as long as its line. Without `bearings`, all of them are 0.
std::vector<RouteLeg> LegsOf(const Graph& graph, const Itinerary& itinerary,
                             std::span<const size_t> leg_ends, bool bearings);

// What the pieces of all its legs add up to.
double MetresAlong(const Graph& graph, const Itinerary& itinerary);

double Sum(std::span<const Piece> pieces, double Piece::*measure);

// It has at least two points, even for no travel.
std::vector<Point> LineFrom(const Point& start, std::span<const Piece> pieces);

}  // namespace cairn::osrm

#include "tools/daemon/osrm/legs.h"

#include <algorithm>
#include <array>
#include <cmath>

#include "src/graph/geo.h"
#include "src/graph/places/edge_line.h"

namespace cairn::osrm {
namespace {

bool GoesAlong(const Stretch& stretch) { return stretch.begin < stretch.end; }
double ShareOf(const Stretch& stretch) { return std::abs(stretch.end - stretch.begin); }

// A via point within a leg does not cut its edge, and a turn's cost is no stretch of its own.
std::vector<Stretch> Joined(std::span<const Stretch> stretches) {
  std::vector<Stretch> joined;
  joined.reserve(stretches.size());
  for (Stretch next : stretches) {
    if (!joined.empty()) {
      const Stretch& last = joined.back();
      const bool goes_on =
          next.edge == last.edge && next.begin == last.end && GoesAlong(next) == GoesAlong(last);
      if (ShareOf(next) == 0) {
        joined.back().cost += next.cost;
        continue;
      }
      if (ShareOf(last) == 0 || goes_on) {
        if (ShareOf(last) > 0) next.begin = last.begin;
        next.cost += last.cost;
        joined.pop_back();
      }
    }
    joined.push_back(next);
  }
  return joined;
}

std::vector<Piece> Cut(const Graph& graph, std::span<const Stretch> stretches) {
  std::vector<Piece> pieces;
  pieces.reserve(stretches.size());
  const Stretch* last = nullptr;
  for (const Stretch& stretch : stretches) {
    const std::vector<Point> line = LineOf(graph, stretch.edge, stretch.begin, stretch.end);
    const bool whole_start = stretch.begin == (GoesAlong(stretch) ? 0 : 1);
    const bool turns_back = last != nullptr && stretch.from != stretch.to &&
                            stretch.to == last->from && AreOneLine(graph, stretch.edge, last->edge);
    for (size_t i = 1; i < line.size(); ++i) {
      pieces.push_back({stretch.edge, stretch.from, stretch.to, line[i - 1], line[i],
                        i == 1 && whole_start, i + 1 == line.size(), i == 1 && turns_back});
    }
    last = &stretch;
  }
  return pieces;
}

// Gives points to the vertices that have none. The first piece must start at a known point, and
// the last must end at one.
void BridgeGaps(std::span<Piece> pieces) {
  for (size_t i = 0; i + 1 < pieces.size(); ++i) {
    if (pieces[i].to.known()) continue;
    size_t shore = i + 1;
    while (!pieces[shore].to.known()) ++shore;
    for (; i < shore; ++i) {
      pieces[i].to = pieces[i + 1].from =
          PointBetween(pieces[i].from, pieces[shore].to, 1 / static_cast<double>(shore - i + 1),
                       /*geographic=*/true);
    }
  }
}

// As the crow flies. A piece mostly starts where the last has ended.
void MeasureLines(std::span<Piece> pieces) {
  Point reached;
  InSpacePoint end = {};
  for (Piece& piece : pieces) {
    const InSpacePoint start = piece.from == reached ? end : InSpace(piece.from);
    reached = piece.to;
    end = InSpace(reached);
    piece.metres = Separation(start, end, /*geographic=*/true);
  }
}

// Shares a stretch's cost and length among its pieces, by their lines.
void Measure(const Graph& graph, const Stretch& stretch, std::span<Piece> pieces) {
  const double drawn = Sum(pieces, &Piece::metres);
  const double stored = graph.road(stretch.edge).metres;
  for (Piece& piece : pieces) {
    const double share = drawn > 0 ? piece.metres / drawn : 1 / static_cast<double>(pieces.size());
    piece.seconds = share * stretch.cost;
    if (stored >= 0) piece.metres = share * stored * ShareOf(stretch);
  }
}

void TakeBearings(std::span<Piece> pieces) {
  const auto moves = [](const Piece& piece) { return piece.from != piece.to; };
  const auto first = std::ranges::find_if(pieces, moves);
  if (first == pieces.end()) return;
  const Piece* model = &*first;
  for (Piece& piece : pieces) {
    if (moves(piece)) model = &piece;
    piece.bearing = static_cast<int>(std::lround(Bearing(model->from, model->to))) % 360;
  }
}

RouteLeg LegOver(const Graph& graph, const Spot& start, const Spot& end,
                 std::span<const Stretch> stretches) {
  RouteLeg leg{start, end, Cut(graph, stretches)};
  if (leg.pieces.empty()) return leg;
  leg.start.edge = leg.pieces.front().edge;
  leg.end.edge = leg.pieces.back().edge;
  leg.pieces.front().from = start.point;
  leg.pieces.back().to = end.point;
  BridgeGaps(leg.pieces);
  MeasureLines(leg.pieces);
  auto first = leg.pieces.begin();
  for (const Stretch& stretch : stretches) {
    const auto next = std::ranges::find_if(first, leg.pieces.end(), &Piece::reaches_head) + 1;
    Measure(graph, stretch, {first, next});
    first = next;
  }
  return leg;
}

}  // namespace

std::vector<RouteLeg> LegsOf(const Graph& graph, const Itinerary& itinerary,
                             std::span<const size_t> leg_ends, bool bearings) {
  std::vector<RouteLeg> legs;
  auto first = itinerary.stretches.begin();
  for (size_t i = 1; i < leg_ends.size(); ++i) {
    const auto next = std::find_if(first, itinerary.stretches.end(),
                                   [&](const Stretch& one) { return one.leg >= leg_ends[i]; });
    legs.push_back(LegOver(graph, itinerary.spots[leg_ends[i - 1]], itinerary.spots[leg_ends[i]],
                           Joined({first, next})));
    if (bearings) TakeBearings(legs.back().pieces);
    first = next;
  }
  return legs;
}

double MetresAlong(const Graph& graph, const Itinerary& itinerary) {
  double metres = 0;
  for (const Stretch& stretch : itinerary.stretches)
    metres += MetresOf(graph, stretch.edge) * ShareOf(stretch);
  if (!std::isnan(metres)) return metres;
  const std::array<size_t, 2> ends = {0, itinerary.spots.size() - 1};
  return Sum(LegsOf(graph, itinerary, ends, /*bearings=*/false)[0].pieces, &Piece::metres);
}

double Sum(std::span<const Piece> pieces, double Piece::*measure) {
  double sum = 0;
  for (const Piece& piece : pieces) sum += piece.*measure;
  return sum;
}

std::vector<Point> LineFrom(const Point& start, std::span<const Piece> pieces) {
  std::vector<Point> line = {start};
  for (const Piece& piece : pieces) line.push_back(piece.to);
  if (pieces.empty()) line.push_back(start);
  return line;
}

}  // namespace cairn::osrm

#include "adaptive/queries/reach/surroundings.h"

#include <fmt/core.h>

#include <algorithm>

#include "adaptive/queries/journey.h"
#include "adaptive/queries/reach/spread.h"
#include "src/base/error.h"
#include "src/base/interruption.h"
#include "src/base/text.h"
#include "src/graph/areas/outline.h"
#include "src/graph/places/edge_line.h"
#include "src/graph/places/geography.h"

namespace cairn {
namespace {

constexpr size_t kMostTimedOneByOne = 5000;

using Lines = std::vector<std::vector<Point>>;

// The lines of all that a spread has reached by `limit`.
Lines ReachedLines(const Setting& setting, const Spread& spread, std::span<const Vertex> settled,
                   const Reach& reach) {
  const Graph& graph = setting.graph();
  Lines lines;
  const auto add = [&](EdgeIndex e, double begin, double end, Weight at_begin, Weight at_end) {
    const Schedule* schedule = setting.terms.timed() ? graph.schedule(e) : nullptr;
    const bool is_ride = schedule != nullptr && !schedule->departures.empty();
    if (is_ride || at_end == kInfinity) return;  // Nobody gets off between two stops.
    const double share = at_end <= reach.limit ? 1 : (reach.limit - at_begin) / (at_end - at_begin);
    lines.push_back(LineOf(graph, e, begin, begin + share * (end - begin)));
  };
  for (const Crossing& start : spread.starts()) {
    if (!start.on_edge()) continue;
    add(start.edge, start.Fraction(), start.along == (reach.direction == kForward) ? 1 : 0, 0,
        spread.DistanceOver(start));
  }
  for (const Vertex v : settled) {
    Checkpoint();
    lines.emplace_back(2, graph.point(v));
    for (const Arc& arc : graph.digraph().arcs(reach.direction)[v]) {
      if (arc.edge == kInnerEdge) continue;
      const double begin = graph.edge(arc.edge).source == graph.junctions().Whole(v) ? 0 : 1;
      add(arc.edge, begin, 1 - begin, spread.distance(v), spread.DistanceOver(v, arc));
    }
  }
  return lines;
}

// The roads around are found by a flood that ignores directions, and stays near the area.
void MarkOtherRoads(const Graph& graph, std::vector<Vertex> waiting, Outline& outline) {
  const Extent near = outline.extent();
  std::vector<bool> seen(graph.vertex_count());
  for (const Vertex v : waiting) seen[v] = true;
  while (!waiting.empty()) {
    Checkpoint();
    const Vertex v = waiting.back();
    waiting.pop_back();
    for (const Direction direction : {kForward, kBackward}) {
      for (const Arc& arc : graph.digraph().arcs(direction)[v]) {
        const Point point = graph.point(arc.head);
        const bool is_near = near.Meets({point, point});
        if (arc.edge != kInnerEdge && (direction == kForward || !is_near))
          outline.Mark(LineOf(graph, arc.edge), /*reached=*/false);
        if (!is_near || seen[arc.head]) continue;
        seen[arc.head] = true;
        waiting.push_back(arc.head);
      }
    }
  }
}

std::vector<Polygon> DrawArea(const Setting& setting, const Spread& spread,
                              std::vector<Vertex> settled, const Reach& reach) {
  const Lines lines = ReachedLines(setting, spread, settled, reach);
  Extent extent;
  for (const std::vector<Point>& line : lines) {
    for (const Point& point : line) extent.Add(point);
  }
  if (extent.empty()) return {};
  Outline outline(extent, IsGeographic(setting.graph()));
  for (const std::vector<Point>& line : lines) {
    Checkpoint();
    outline.Mark(line, /*reached=*/true);
  }
  for (const Crossing& start : spread.starts()) settled.push_back(start.End(reach.direction));
  MarkOtherRoads(setting.graph(), std::move(settled), outline);
  return outline.Trace();
}

// All leave at one time towards the centres, or arrive by one time from them. A spread from the
// other end of the time allowed has found who makes it, but not how long each takes.
void TimeOneByOne(const Setting& setting, std::span<const Stop> centres, Direction direction,
                  std::vector<Entry>& found) {
  if (found.size() > kMostTimedOneByOne) {
    throw Error(
        ErrorCode::kTooLarge,
        fmt::format(
            R"(with "{}", this question may find {} vertices; give "{}" instead, or a lower limit)",
            direction == kForward ? "arrive" : "depart", Grouped(kMostTimedOneByOne),
            direction == kForward ? "depart" : "arrive"));
  }
  Spread spread(setting, Opposite(direction), setting.terms.time());
  std::vector<Crossing> goals;
  for (const Stop& centre : centres) {
    for (const Crossing& goal : setting.CrossingsOf(centre, direction)) goals.push_back(goal);
  }
  for (Entry& entry : found) {
    const Stop start{{entry.vertex}};
    spread.Start({&start, 1});
    entry.distance = spread.To(goals).distance;
  }
  std::ranges::sort(found, {},
                    [](const Entry& entry) { return std::pair(entry.distance, entry.vertex); });
}

}  // namespace

Surroundings FindSurroundings(const Setting& setting, std::span<const Stop> centres,
                              const Reach& reach) {
  const Junctions& junctions = setting.graph().junctions();
  const Terms& terms = setting.terms;
  const bool forward = reach.direction == kForward;
  if (reach.polygon && !setting.graph().has_points())
    throw Error(ErrorCode::kBadRequest,
                "a polygon needs coordinates; import the graph with --coords");
  const bool one_by_one = (forward ? terms.arrive : terms.depart).has_value();
  Spread spread(setting, reach.direction,
                terms.time() + (!one_by_one ? 0
                                : forward   ? -reach.limit
                                            : reach.limit));
  spread.Start(centres);

  Surroundings near{{}, reach.direction};
  for (const Stop& centre : centres) near.centres.push_back(centre.spot);
  std::vector<Vertex> settled;
  while (spread.reach() <= reach.limit && spread.reach() != kInfinity) {
    const Vertex v = spread.Settle();
    const Vertex whole = junctions.Whole(v);
    if (reach.polygon) settled.push_back(v);
    if (v == (forward ? junctions.Arrival(whole) : whole))
      near.found.push_back({whole, spread.distance(v)});
    RequireFewVertices(near.found.size(), "give a lower limit");
  }
  if (reach.polygon) near.area = DrawArea(setting, spread, std::move(settled), reach);
  if (one_by_one) TimeOneByOne(setting, centres, reach.direction, near.found);
  return near;
}

}  // namespace cairn

// The planner's questions about many places at once.
#include <fmt/core.h>

#include <algorithm>

#include "adaptive/queries/reach/closest.h"
#include "adaptive/queries/reach/stop_matrix.h"
#include "adaptive/queries/route_planner.h"
#include "src/base/interruption.h"
#include "src/base/text.h"

namespace cairn {
namespace {

constexpr uint64_t kStepsOfASnap = 20;

std::vector<Stop> LocateAll(const Locator& locator, std::span<const Place> places) {
  if (places.size() > RoutePlanner::kMostPlaces)
    throw Error(ErrorCode::kTooLarge,
                fmt::format("a list may have {} places", Grouped(RoutePlanner::kMostPlaces)));
  std::vector<Stop> stops;
  stops.reserve(places.size());
  for (const Place& place : places) {
    Checkpoint(std::holds_alternative<Id>(place) ? 1 : kStepsOfASnap);
    stops.push_back(locator.Locate(place));
  }
  return stops;
}

// Returns whether any has moved.
bool MoveOffIslands(const Locator& locator, std::span<const Place> places, Direction side,
                    std::span<Stop> stops) {
  bool moved = false;
  for (size_t i = 0; i < stops.size(); ++i) {
    Checkpoint(stops[i].snapped ? kStepsOfASnap : 1);
    const std::optional<Stop> instead = locator.OffIsland(
        places[i], stops[i], side == kForward ? StopRole::kStart : StopRole::kEnd);
    if (instead) stops[i] = *instead;
    moved |= instead.has_value();
  }
  return moved;
}

}  // namespace

DistanceTable RoutePlanner::Matrix(std::span<const Place> sources, std::span<const Place> targets,
                                   const Terms& terms) {
  const Locator places = locator(terms);
  std::vector<Stop> from = LocateAll(places, sources);
  std::vector<Stop> to = LocateAll(places, targets);
  if (sources.size() * targets.size() > kMostCells)
    throw Error(ErrorCode::kTooLarge, fmt::format("a matrix may have {} cells; ask for it in parts",
                                                  Grouped(kMostCells)));
  const Setting setting = Prepare(terms);
  if ((terms.avoids() || terms.timed()) &&
      (terms.depart   ? from.size()
       : terms.arrive ? to.size()
                      : std::min(from.size(), to.size())) > kMostSearches) {
    throw Error(ErrorCode::kTooLarge,
                fmt::format("a matrix that avoids something or is in time takes a search for each "
                            "row or column, and may take {}; ask for it in parts",
                            Grouped(kMostSearches)));
  }
  DistanceTable table;
  for (const Stop& stop : from) table.sources.push_back(stop.spot);
  for (const Stop& stop : to) table.targets.push_back(stop.spot);

  MatrixCells cells = StopMatrix(setting, from, to);
  table.distances = std::move(cells.distances);
  table.sums = std::move(cells.sums);
  const bool has_point =
      std::ranges::any_of(from, &Stop::snapped) || std::ranges::any_of(to, &Stop::snapped);
  if (!has_point || std::ranges::find(table.distances, kInfinity) == table.distances.end())
    return table;
  const bool moved = MoveOffIslands(places, sources, kForward, from);
  if (!MoveOffIslands(places, targets, kBackward, to) && !moved) return table;
  cells = StopMatrix(setting, from, to);
  for (size_t i = 0; i < table.distances.size(); ++i) {
    if (table.distances[i] != kInfinity) continue;
    table.distances[i] = cells.distances[i];
    for (size_t k = 0; k < table.sums.size(); ++k) table.sums[k][i] = cells.sums[k][i];
  }
  return table;
}

Closest RoutePlanner::FindClosest(const Place& centre, Direction direction,
                                  std::span<const Place> others, size_t count, const Terms& terms) {
  const Locator places = locator(terms);
  const Stop middle = places.Locate(centre);
  const std::vector<Stop> stops = LocateAll(places, others);
  const auto by_matrix = [&](std::span<const Place> some) {
    return (direction == kForward ? Matrix({&centre, 1}, some, terms)
                                  : Matrix(some, {&centre, 1}, terms))
        .distances;
  };
  const auto is_stranded = [&](const Place& place, const Stop& stop, Direction side) {
    Checkpoint(stop.snapped ? kStepsOfASnap : 1);
    return places.OffIsland(place, stop, side == kForward ? StopRole::kStart : StopRole::kEnd)
        .has_value();
  };
  std::vector<Weight> distances;
  // A matrix knows when to move a point off an island, and has the limit on searches.
  if (is_stranded(centre, middle, direction) ||
      (direction == kForward ? terms.arrive : terms.depart)) {
    distances = by_matrix(others);
  } else {
    distances = DistancesToClosest(Prepare(terms), middle, direction, stops, count);
    std::vector<size_t> positions;
    std::vector<Place> stranded;
    for (size_t i = 0; i < stops.size(); ++i) {
      if (distances[i] != kInfinity || !is_stranded(others[i], stops[i], Opposite(direction)))
        continue;
      positions.push_back(i);
      stranded.push_back(others[i]);
    }
    const std::vector<Weight> moved =
        stranded.empty() ? std::vector<Weight>() : by_matrix(stranded);
    for (size_t i = 0; i < moved.size(); ++i) distances[positions[i]] = moved[i];
  }

  Closest closest{middle.spot, direction};
  for (size_t i = 0; i < distances.size(); ++i) {
    if (distances[i] != kInfinity) closest.found.push_back({i, distances[i], stops[i].spot});
  }
  std::ranges::sort(closest.found, {},
                    [](const Closest::One& one) { return std::pair(one.distance, one.position); });
  closest.found.resize(std::min(count, closest.found.size()));
  return closest;
}

Surroundings RoutePlanner::Within(std::span<const Place> centres, const Reach& reach,
                                  const Terms& terms) {
  const std::vector<Stop> stops = LocateAll(locator(terms), centres);
  return FindSurroundings(Prepare(terms), stops, reach);
}

}  // namespace cairn

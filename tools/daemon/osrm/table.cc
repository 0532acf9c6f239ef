#include "tools/daemon/osrm/table.h"

#include <fmt/core.h>

#include <array>
#include <vector>

#include "src/base/interruption.h"
#include "src/graph/geo.h"
#include "tools/daemon/osrm/legs.h"
#include "tools/daemon/osrm/refusal.h"
#include "tools/daemon/osrm/rounding.h"

namespace cairn::osrm {
namespace {

Terms WithLengths(const Query& query) {
  Terms terms = query.terms;
  if (query.Annotates("distance")) terms.sums = {"length"};
  return terms;
}

class Table {
 public:
  Table(const Query& query, const Waypoints& waypoints, RoutePlanner& planner)
      : query_(query),
        waypoints_(waypoints),
        planner_(planner),
        found_(planner.Matrix(PlacesAt(query.sources), PlacesAt(query.destinations),
                              WithLengths(query))) {
    // One point of a grid may look swapped by chance.
    if (AllLookSwapped(query.sources, found_.sources) &&
        AllLookSwapped(query.destinations, found_.targets)) {
      Waypoints::RefuseFar(query.sources[0]);
    }
  }

  void Write(JsonWriter& json) const {
    if (query_.Annotates("duration")) WriteCells<&Table::Seconds>("durations", json);
    if (query_.Annotates("distance")) WriteCells<&Table::Metres>("distances", json);
    if (query_.fallback_speed) WriteEstimatedCells(json);
    waypoints_.Write("sources", found_.sources, json);
    waypoints_.Write("destinations", found_.targets, json);
  }

 private:
  std::vector<Place> PlacesAt(std::span<const size_t> indexes) const {
    std::vector<Place> places;
    places.reserve(indexes.size());
    for (const size_t i : indexes) places.emplace_back(waypoints_[i]);
    return places;
  }

  bool AllLookSwapped(std::span<const size_t> indexes, std::span<const Spot> spots) const {
    for (size_t i = 0; i < indexes.size(); ++i) {
      if (!waypoints_.LooksSwapped(indexes[i], spots[i])) return false;
    }
    return true;
  }

  Weight Cost(size_t row, size_t column) const {
    return found_.distances[row * found_.targets.size() + column];
  }

  double CrowMetres(size_t row, size_t column) const {
    if (query_.falls_back_on_spots)
      return MetresBetween(found_.sources[row].point, found_.targets[column].point);
    return MetresBetween(query_.points[query_.sources[row]].point,
                         query_.points[query_.destinations[column]].point);
  }

  double Seconds(size_t row, size_t column) const {
    double seconds = Cost(row, column);
    if (seconds == kInfinity && query_.fallback_speed)
      seconds = CrowMetres(row, column) / *query_.fallback_speed;
    return seconds * query_.scale_factor;
  }

  double Metres(size_t row, size_t column) const {
    if (Cost(row, column) == kInfinity)
      return query_.fallback_speed ? CrowMetres(row, column) : kInfinity;
    const double metres = found_.sums[0][row * found_.targets.size() + column];
    return std::isnan(metres) ? MetresOfRoute(row, column) : metres;
  }

  // A vertex without a point lies on the way, and only the route itself can bridge that.
  double MetresOfRoute(size_t row, size_t column) const {
    RouteRequest request{query_.terms};
    request.from = waypoints_[query_.sources[row]];
    request.to = waypoints_[query_.destinations[column]];
    request.stretches = true;
    const Itinerary& found = planner_.FindRoute(request);
    Checkpoint(found.route.settled);
    return found.route.distance == kInfinity ? kInfinity : MetresAlong(planner_.graph(), found);
  }

  template <double (Table::*kCell)(size_t, size_t) const>
  void WriteCells(std::string_view name, JsonWriter& json) const {
    json.Key(name).Open('[');
    std::vector<double> cells(found_.targets.size());
    for (size_t row = 0; row < found_.sources.size(); ++row) {
      Checkpoint(cells.size());
      for (size_t column = 0; column < cells.size(); ++column)
        cells[column] = Rounded((this->*kCell)(row, column));
      json.Numbers(cells);
    }
    json.Close(']');
  }

  void WriteEstimatedCells(JsonWriter& json) const {
    json.Key("fallback_speed_cells").Open('[');
    for (size_t row = 0; row < found_.sources.size(); ++row) {
      for (size_t column = 0; column < found_.targets.size(); ++column) {
        if (Cost(row, column) == kInfinity) json.Array(std::array{row, column});
      }
    }
    json.Close(']');
  }

  const Query& query_;
  const Waypoints& waypoints_;
  RoutePlanner& planner_;
  DistanceTable found_;
};

}  // namespace

void AnswerTable(const Query& query, const Waypoints& waypoints, RoutePlanner& planner,
                 JsonWriter& json) {
  constexpr size_t kMost = RoutePlanner::kMostCells;
  if (query.sources.size() * query.destinations.size() > kMost) {
    throw Refused("TooBig",
                  fmt::format("Too many table coordinates: the maximum is {} cells", kMost));
  }
  Table(query, waypoints, planner).Write(json);
}

}  // namespace cairn::osrm

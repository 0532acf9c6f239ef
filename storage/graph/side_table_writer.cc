#include "storage/graph/side_table_writer.h"

#include <fmt/core.h>

#include <cmath>

#include "storage/graph/table_names.h"

namespace cairn {
namespace {

sqlite::Statement InsertInto(sqlite::Connection& db, const std::string& usual_name,
                             std::string_view values) {
  return {db, fmt::format("INSERT INTO {} {}", TableName(db, usual_name), values)};
}

void InsertRoads(sqlite::Connection& db, const EdgeTable& table) {
  sqlite::Statement named(db, "INSERT INTO roads VALUES (?, ?, ?)");
  sqlite::Statement kind = InsertInto(db, "road_kinds", "VALUES (?, ?)");
  sqlite::Statement shape = InsertInto(db, "road_shapes", "VALUES (?, ?)");
  sqlite::Statement value = InsertInto(db, "edge_values", "VALUES (?, ?, ?)");
  for (EdgeIndex e = 0; e < table.edges.size(); ++e) {
    for (const KeptColumn& column : table.kept) {
      if (!std::isnan(column[e])) value.With(table.edge_ids[e], column.name, column[e]).Run();
    }
  }
  for (EdgeIndex e = 0; e < table.roads.size(); ++e) {
    const Id id = table.edge_ids[e];
    const RoadView road = table.roads[e];
    if (road.metres >= 0) named.With(id, road.metres, road.name).Run();
    for (unsigned bit = 1; bit <= road.kinds; bit *= 2) {
      if ((road.kinds & bit) != 0) kind.With(id, std::string(NameOf(RoadKind(bit)))).Run();
    }
    std::string bends;
    for (const Point& bend : road.bends)
      bends += fmt::format("{}{} {}", bends.empty() ? "" : ",", bend.x, bend.y);
    if (!bends.empty()) shape.With(id, bends).Run();
  }
}

}  // namespace

void InsertTurns(sqlite::Connection& db, std::span<const TurnRule> rules) {
  sqlite::Statement anywhere = InsertInto(db, "turns", "(path, cost) VALUES (?, ?)");
  sqlite::Statement via = InsertInto(db, "turns", "(path, cost, via) VALUES (?, ?, ?)");
  for (const TurnRule& rule : rules) {
    const std::string path = SpellTurnPath(rule.path);
    (rule.via ? via.With(path, rule.cost, *rule.via) : anywhere.With(path, rule.cost)).Run();
  }
}

void InsertSideTables(sqlite::Connection& db, const EdgeTable& table) {
  InsertRoads(db, table);
  InsertTurns(db, table.turns);
  sqlite::Statement time(db, "INSERT INTO travel_times VALUES (?, ?, ?)");
  sqlite::Statement departure(db, "INSERT INTO departures VALUES (?, ?, ?, ?)");
  sqlite::Statement trip = InsertInto(db, "departure_trips", "VALUES (?, ?, ?, ?, ?)");
  for (const auto& [e, schedule] : table.timetable) {
    for (const Schedule::ProfilePoint& point : schedule.profile)
      time.With(table.edge_ids[e], point.time, point.cost).Run();
    for (const Schedule::Departure& ride : schedule.departures) {
      const Id id = table.edge_ids[e];
      departure.With(id, ride.departure, ride.arrival, ride.mode).Run();
      if (!ride.trip.empty())
        trip.With(id, ride.departure, ride.arrival, ride.mode, ride.trip).Run();
    }
  }
}

}  // namespace cairn

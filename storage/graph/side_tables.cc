#include "storage/graph/side_tables.h"

#include <fmt/core.h>
#include <glog/logging.h>

#include <algorithm>
#include <cmath>

#include "src/base/text.h"
#include "src/formats/tables/cells.h"
#include "storage/graph/schema.h"
#include "storage/graph/table_names.h"

namespace cairn {
namespace {

using sqlite::Statement;
using sqlite::Type;
using sqlite::Value;

// Calls `use` for the rows whose first column is an edge that exists.
template <class Use>
void ForRowsOfEdges(sqlite::Connection& db, const EdgeTable& table, const std::string& sql,
                    const Use& use) {
  for (Statement row(db, sql); row.Step();) {
    if (const std::optional<EdgeIndex> e = table.edge_ids.Find(row[0].AsId())) use(*e, row);
  }
}

constexpr const char* kSelectProfiles = "SELECT edge, time, cost FROM travel_times";
constexpr const char* kSelectDepartures = "SELECT edge, departure, arrival, mode FROM departures";

// Of several faults, the same one is kept in whatever order the rows are read.
void NoteFault(Schedule& schedule, std::string fault) {
  if (schedule.fault.empty() || fault < schedule.fault) schedule.fault = std::move(fault);
}

void AddProfilePoint(const Statement& row, Schedule& schedule) {
  const Schedule::ProfilePoint point{BoundedNumber(row[1]), BoundedNumber(row[2])};
  if (!std::isnan(point.time) && point.cost >= 0) {
    schedule.profile.push_back(point);
  } else {
    NoteFault(schedule, fmt::format("a row of travel_times with the time {} and the cost {}",
                                    Quoted(row.Text(1)), Quoted(row.Text(2))));
  }
}

void AddDeparture(const Statement& row, Schedule& schedule) {
  Schedule::Departure ride{BoundedNumber(row[1]), BoundedNumber(row[2]), std::string(row.Text(3))};
  if (ride.departure <= ride.arrival) {
    schedule.departures.push_back(std::move(ride));
  } else {
    NoteFault(schedule, fmt::format("a row of departures that leaves at {} and arrives at {}",
                                    Quoted(row.Text(1)), Quoted(row.Text(2))));
  }
}

std::string SelectTrips(sqlite::Connection& db) {
  return "SELECT edge, departure, arrival, mode, trip FROM " + TableName(db, "departure_trips");
}

// The schedule is settled. Rides that differ only in their trips all get the first of the names.
void NameTrip(const Statement& row, Schedule& schedule) {
  const double departure = BoundedNumber(row[1]);
  auto ride =
      std::ranges::lower_bound(schedule.departures, departure, {}, &Schedule::Departure::departure);
  for (; ride != schedule.departures.end() && ride->departure == departure; ++ride) {
    if (ride->arrival == BoundedNumber(row[2]) && ride->mode == row.Text(3) &&
        (ride->trip.empty() || row.Text(4) < ride->trip)) {
      ride->trip = row.Text(4);
    }
  }
}

// False if the schedule is faulty.
bool SettleRows(const Id& edge, Schedule& schedule) {
  if (!schedule.profile.empty() && !schedule.departures.empty()) {
    NoteFault(schedule, "both travel_times and departures");
  } else if (const std::optional<Schedule::ProfilePoint> point = schedule.Settle()) {
    NoteFault(schedule, fmt::format("travel_times in which the time {} repeats, or arrives earlier "
                                    "than the time before it",
                                    point->time));
  }
  if (schedule.fault.empty()) return true;
  schedule = {
      .fault = fmt::format("edge {} has {}; correct it with SQL", Describe(edge), schedule.fault)};
  return false;
}

void LogFault(const Schedule& schedule) {
  LOG(WARNING) << "routes in time over this edge are refused: " << schedule.fault;
}

[[noreturn]] void BadRow(std::string_view table, const Value& key, const std::string& cause) {
  throw Error(ErrorCode::kStorage, fmt::format("in {}, the row for {} {}; correct it with SQL",
                                               table, Describe(key.AsId()), cause));
}

RoadKind KindAt(const Statement& row) {
  const std::optional<RoadKind> kind = FindRoadKind(row.Text(1));
  if (!kind) BadRow("road_kinds", row[0], "has the unknown kind " + Quoted(row.Text(1)));
  return *kind;
}

std::vector<Point> BendsAt(const Statement& row) {
  std::vector<Point> bends;
  for (std::string_view text = Trimmed(row.Text(1)); !text.empty();) {
    const std::string_view pair = Trimmed(text.substr(0, text.find(',')));
    text.remove_prefix(std::min(text.find(','), text.size() - 1) + 1);
    const size_t gap = std::min(pair.find(' '), pair.size());
    const std::optional<double> x = PlainNumber(pair.substr(0, gap));
    const std::optional<double> y = PlainNumber(Trimmed(pair.substr(gap)));
    if (!x || !y) BadRow("road_shapes", row[0], "has " + Quoted(pair) + " for a point's x and y");
    bends.push_back({*x, *y});
  }
  return bends;
}

constexpr const char* kRoadColumns = "edge, length, name";

// `number_of(id)` gives the place in `roads` of an edge's row, or nothing to pass it over.
template <class NumberOf>
void ScanRoads(sqlite::Connection& db, const NumberOf& number_of, RoadTable& roads) {
  db.Scan(kRoadColumns, "roads", [&](sqlite::Row row) {
    const std::optional<EdgeIndex> e = number_of(row[0].AsId());
    if (!e) return;
    roads.SetMetres(*e, row[1].Real());
    roads.SetName(*e, row[2].TextView());
  });
}

// The rows usually come in the order of the edges, and then need no copying.
RoadTable ByEdge(RoadRows rows, const IdMap& edge_ids) {
  bool in_order = rows.edge_ids.size() <= edge_ids.size();
  for (EdgeIndex row = 0; in_order && row < rows.edge_ids.size(); ++row)
    in_order = rows.edge_ids[row] == edge_ids[row];
  if (in_order) return std::move(rows.roads);
  RoadTable roads;
  for (EdgeIndex row = 0; row < rows.edge_ids.size(); ++row) {
    if (const std::optional<EdgeIndex> e = edge_ids.Find(rows.edge_ids[row]))
      roads.Set(*e, rows.roads[row].Copy());
  }
  return roads;
}

std::string SelectKinds(sqlite::Connection& db) {
  return "SELECT edge, kind FROM " + TableName(db, "road_kinds");
}

std::string SelectShapes(sqlite::Connection& db) {
  return "SELECT edge, bends FROM " + TableName(db, "road_shapes");
}

std::string SelectValues(sqlite::Connection& db) {
  return "SELECT edge, name, value FROM " + TableName(db, "edge_values");
}

std::string SelectTurns(sqlite::Connection& db) {
  return "SELECT path, cost, via FROM " + TableName(db, "turns");
}

// As in `edges`, a cost that is NULL, empty or negative forbids.
TurnRule TurnRuleAt(const Statement& row) {
  std::optional<std::vector<Id>> path = ParseTurnPath(row.Text(0));
  if (!path) BadRow("turns", row[0], "does not list two or more edges, as {4,7}");
  TurnRule rule{.path = std::move(*path), .spelling = std::string(row.Text(0))};
  if (row.type(2) != Type::kNull) rule.via = row[2].AsId();
  if (row.type(1) == Type::kNull || (row.type(1) == Type::kText && row.Text(1).empty()))
    return rule;
  const double cost = BoundedNumber(row[1]);
  if (std::isnan(cost)) BadRow("turns", row[0], "has the cost " + Quoted(row.Text(1)));
  rule.cost = cost < 0 ? kInfinity : cost + 0.0;
  return rule;
}

}  // namespace

double BoundedNumber(const Value& cell) {
  const double value = cell.is_number() ? cell.Real() : cell.AsNumber().value_or(std::nan(""));
  return std::abs(value) <= kMaxWeight ? value : std::nan("");
}

void EdgeRowFinder::ForEach(const Id& edge, const std::function<void(const Statement&)>& use) {
  const IdKind kind = std::holds_alternative<int64_t>(edge) ? IdKind::kInteger : IdKind::kText;
  for (select_.With(AsKind(edge, IdKind::kInteger), ToString(edge)); select_.Step();) {
    if (AsKind(select_[0].AsId(), kind) == edge) use(select_);
  }
}

SideTableReader::SideTableReader(sqlite::Connection& db)
    : profile_(db, kSelectProfiles),
      departures_(db, kSelectDepartures),
      roads_(db, fmt::format("SELECT {} FROM roads", kRoadColumns)) {
  if (FormatOf(db) < 2) return;
  kinds_.emplace(db, SelectKinds(db));
  shapes_.emplace(db, SelectShapes(db));
  values_.emplace(db, SelectValues(db));
  trips_.emplace(db, SelectTrips(db));
  turns_.emplace(db, SelectTurns(db) + " WHERE path = ?");
}

std::shared_ptr<const Schedule> SideTableReader::FindSchedule(const Id& edge) {
  Schedule schedule;
  profile_.ForEach(edge, [&](const Statement& row) { AddProfilePoint(row, schedule); });
  departures_.ForEach(edge, [&](const Statement& row) { AddDeparture(row, schedule); });
  if (!SettleRows(edge, schedule)) {
    LogFault(schedule);
  } else if (schedule.profile.empty() && schedule.departures.empty()) {
    return nullptr;
  }
  if (trips_) trips_->ForEach(edge, [&](const Statement& row) { NameTrip(row, schedule); });
  return std::make_shared<const Schedule>(std::move(schedule));
}

GraphDelta::RoadState SideTableReader::FindRoad(const Id& edge) {
  GraphDelta::RoadState state{edge, {}};
  roads_.ForEach(edge, [&](const Statement& row) {
    state.road = {row.Real(1), std::string(row.Text(2))};
  });
  if (!kinds_ || !shapes_ || !values_) return state;
  kinds_->ForEach(edge, [&](const Statement& row) { state.road.kinds |= KindAt(row); });
  shapes_->ForEach(edge, [&](const Statement& row) { state.road.bends = BendsAt(row); });
  values_->ForEach(edge, [&](const Statement& row) {
    state.values.emplace_back(row.Text(1), BoundedNumber(row[2]));
  });
  return state;
}

GraphDelta::TurnState SideTableReader::FindTurns(const std::string& spelling) {
  GraphDelta::TurnState state{spelling, {}};
  for (turns_->With(spelling); turns_->Step();) {
    if (turns_->Text(0) == spelling) state.rules.push_back(TurnRuleAt(*turns_));
  }
  return state;
}

RoadRows ReadRoadRows(sqlite::Connection& db) {
  RoadRows rows;
  ScanRoads(
      db, [&](const Id& id) { return rows.edge_ids.Intern(id); }, rows.roads);
  return rows;
}

void LoadSideTables(sqlite::Connection& db, std::optional<RoadRows> roads, EdgeTable& table) {
  if (roads) {
    table.roads = ByEdge(std::move(*roads), table.edge_ids);
  } else {
    ScanRoads(
        db, [&](const Id& id) { return table.edge_ids.Find(id); }, table.roads);
  }
  if (FormatOf(db) >= 2) {
    ForRowsOfEdges(db, table, SelectKinds(db), [&](EdgeIndex e, const Statement& row) {
      table.roads.AddKinds(e, KindAt(row));
    });
    ForRowsOfEdges(db, table, SelectShapes(db), [&](EdgeIndex e, const Statement& row) {
      table.roads.SetBends(e, BendsAt(row));
    });
    for (Statement row(db, SelectTurns(db)); row.Step();) table.turns.push_back(TurnRuleAt(row));
    for (Statement row(db, "SELECT surface FROM cairn_meta"); row.Step();) {
      const auto* name = std::ranges::find(kSurfaceNames, row.Text(0));
      if (name != kSurfaceNames.end())
        table.surface = static_cast<Surface>(name - kSurfaceNames.begin());
    }
  }
  for (Statement row(db, "SELECT id, junction FROM junction_parts"); row.Step();) {
    const std::optional<Vertex> part = table.vertex_ids.Find(row[0].AsId());
    const std::optional<Vertex> junction = table.vertex_ids.Find(row[1].AsId());
    if (part && junction) table.junction_parts.push_back({*part, *junction});
  }
  ForRowsOfEdges(db, table, kSelectProfiles, [&](EdgeIndex e, const Statement& row) {
    AddProfilePoint(row, table.timetable[e]);
  });
  ForRowsOfEdges(db, table, kSelectDepartures,
                 [&](EdgeIndex e, const Statement& row) { AddDeparture(row, table.timetable[e]); });
  constexpr int kMostLogged = 10;
  int faults = 0;
  for (auto& [e, schedule] : table.timetable) {
    if (!SettleRows(table.edge_ids[e], schedule) && ++faults <= kMostLogged) LogFault(schedule);
  }
  if (FormatOf(db) < 2) return;
  ForRowsOfEdges(db, table, SelectValues(db), [&](EdgeIndex e, const Statement& row) {
    SetKept(table.kept, row.Text(1), e, BoundedNumber(row[2]));
  });
  ForRowsOfEdges(db, table, SelectTrips(db), [&](EdgeIndex e, const Statement& row) {
    if (const auto timed = table.timetable.find(e); timed != table.timetable.end())
      NameTrip(row, timed->second);
  });
}

}  // namespace cairn

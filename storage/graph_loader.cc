#include "storage/graph_loader.h"

#include <fmt/core.h>

#include "src/base/error.h"
#include "src/base/text.h"
#include "storage/schema.h"

namespace cairn {
namespace {

using sqlite::Statement;
using sqlite::Type;

[[noreturn]] void BadCell(const Statement& row, int column, std::string_view cause) {
  throw Error(
      ErrorCode::kStorage,
      fmt::format("in the row with id {}, {} {} {}; correct it with SQL", Describe(row.IdAt(0)),
                  row.column_name(column), Quoted(row.Text(column)), cause));
}

Id IdOfKind(const Statement& row, int column, IdKind kind) {
  Id id = row.IdAt(column);
  if (kind == IdKind::kInteger) {
    if (!std::holds_alternative<int64_t>(id)) BadCell(row, column, "is no whole number");
    return id;
  }
  std::string text = ToString(id);
  if (!IsUtf8(text)) BadCell(row, column, "is not UTF-8 text");
  return text;
}

bool IsNumber(Type type) { return type == Type::kInteger || type == Type::kReal; }

Weight WeightAt(const Statement& row, int column) {
  const auto [type, value] = row.NumberAt(column);
  if (type == Type::kNull) return kInfinity;
  if (!IsNumber(type) || value > kMaxWeight) BadCell(row, column, "is no weight");
  return value < 0 ? kInfinity : value + 0.0;
}

void LoadVertices(sqlite::Connection& db, EdgeTable& table) {
  for (Statement row(db, kSelectVertices); row.Step();) {
    const Vertex v = table.vertex_ids.Intern(IdOfKind(row, 0, table.vertex_ids.kind()));
    if (const Point point = PointAt(row); point.known()) {
      table.points.resize(table.vertex_ids.size());
      table.points[v] = point;
    }
  }
}

void LoadEdges(sqlite::Connection& db, EdgeTable& table) {
  const Vertex listed = table.vertex_ids.size();
  const IdKind kind = table.vertex_ids.kind();
  const auto count = static_cast<size_t>(db.Integer("SELECT count(*) FROM edges"));
  table.edges.reserve(count);
  table.edge_ids.Reserve(count);
  for (Statement row(db, kSelectEdges); row.Step();) {
    if (table.edge_ids.Intern(IdOfKind(row, 0, table.edge_ids.kind())) != table.edges.size())
      BadCell(row, 0, "repeats");
    table.edges.push_back({table.vertex_ids.Intern(IdOfKind(row, 1, kind)),
                           table.vertex_ids.Intern(IdOfKind(row, 2, kind)), WeightAt(row, 3),
                           WeightAt(row, 4)});
  }
  table.unlisted = table.vertex_ids.size() - listed;
}

// Calls `use` for the rows whose first column is an edge that exists.
template <class Use>
void ForRowsOfEdges(sqlite::Connection& db, const EdgeTable& table, const std::string& sql,
                    const Use& use) {
  for (Statement row(db, sql); row.Step();) {
    if (const std::optional<EdgeIndex> e = table.edge_ids.Find(row.IdAt(0))) use(*e, row);
  }
}

void LoadSideTables(sqlite::Connection& db, EdgeTable& table) {
  ForRowsOfEdges(db, table, "SELECT edge, length, name FROM roads",
                 [&](EdgeIndex e, const Statement& row) {
                   table.roads.resize(table.edges.size());
                   table.roads[e] = {row.Real(1), std::string(row.Text(2))};
                 });
  for (Statement row(db, "SELECT id, junction, arrival FROM junction_parts"); row.Step();) {
    const std::optional<Vertex> part = table.vertex_ids.Find(row.IdAt(0));
    const std::optional<Vertex> junction = table.vertex_ids.Find(row.IdAt(1));
    if (part && junction) table.junction_parts.push_back({*part, *junction, row.Integer(2) != 0});
  }
  ForRowsOfEdges(db, table, "SELECT edge, time, cost FROM travel_times",
                 [&](EdgeIndex e, const Statement& row) {
                   table.timetable[e].profile.push_back({row.Real(1), row.Real(2)});
                 });
  ForRowsOfEdges(db, table, "SELECT edge, departure, arrival, mode FROM departures",
                 [&](EdgeIndex e, const Statement& row) {
                   table.timetable[e].departures.push_back(
                       {row.Real(1), row.Real(2), std::string(row.Text(3))});
                 });
  for (auto& [e, schedule] : table.timetable) {
    const bool has_both = !schedule.profile.empty() && !schedule.departures.empty();
    if (!has_both && !schedule.Settle()) continue;
    throw Error(ErrorCode::kStorage,
                fmt::format("edge {} has {}; correct it with SQL", Describe(table.edge_ids[e]),
                            has_both ? "both travel_times and departures"
                                     : "travel_times in which leaving later arrives earlier"));
  }
}

}  // namespace

StoredGraph ReadStoredGraph(const std::string& path) {
  sqlite::Connection db = OpenGraphDatabase(path);
  const sqlite::Transaction snapshot(db, sqlite::Access::kRead);
  const Stamp stamp = StampReader(db).Read();
  Statement origin(db, "SELECT source, imported_at FROM cairn_meta");
  origin.Step();
  return {Graph(LoadTables(db), stamp.version), stamp, std::string(origin.Text(0)),
          std::string(origin.Text(1))};
}

Point PointReader::Find(const Id& id) {
  const Point point = select_.With(id).Step() ? PointAt(select_) : Point{};
  select_.Reset();
  return point;
}

Stamp ReadStamp(const std::string& path) {
  sqlite::Connection db = OpenGraphDatabase(path);
  return StampReader(db).Read();
}

EdgeRow EdgeRowAt(const Statement& row, IdKind vertex_ids) {
  return {IdOfKind(row, 1, vertex_ids), IdOfKind(row, 2, vertex_ids), WeightAt(row, 3),
          WeightAt(row, 4)};
}

Point PointAt(const Statement& row) {
  const Statement::Number x = row.NumberAt(1);
  const Statement::Number y = row.NumberAt(2);
  return IsNumber(x.type) && IsNumber(y.type) ? Point{x.value, y.value} : Point{};
}

EdgeTable LoadTables(sqlite::Connection& db) {
  EdgeTable table{.vertex_ids = IdMap(IdKindOf(db, "vertices")),
                  .edge_ids = IdMap(IdKindOf(db, "edges"))};
  LoadVertices(db, table);
  LoadEdges(db, table);
  LoadSideTables(db, table);
  return table;
}

}  // namespace cairn

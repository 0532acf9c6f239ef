#include "storage/graph/graph_loader.h"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <future>
#include <numeric>

#include "src/base/error.h"
#include "src/base/text.h"
#include "src/graph/turns/junction_parts.h"
#include "storage/graph/read_aside.h"
#include "storage/graph/side_tables.h"
#include "storage/graph/table_traits.h"

namespace cairn {
namespace {

using sqlite::Statement;
using sqlite::Type;
using sqlite::Value;

constexpr std::array<std::string_view, 5> kEdgeColumns = {"id", "source", "target", "cost",
                                                          "reverse_cost"};

[[noreturn]] void BadCell(const Value& id, std::string_view column, const Value& cell,
                          std::string_view cause) {
  throw Error(ErrorCode::kStorage,
              fmt::format("in the row with id {}, {} {} {}; correct it with SQL",
                          Describe(id.AsId()), column, Quoted(cell.Text()), cause));
}

// These take a sqlite::Row, or a Statement on a row.
Id IdOfKind(const auto& row, int column, IdKind kind) {
  const Value cell = row[column];
  if (kind == IdKind::kInteger && cell.type() == Type::kInteger) return cell.Integer();
  if (cell.type() == Type::kNull) BadCell(row[0], kEdgeColumns[column], cell, "is NULL");
  std::string text = ToString(cell.AsId());
  if (kind == IdKind::kInteger) {
    Id id = ParseId(text);
    if (!std::holds_alternative<int64_t>(id))
      BadCell(row[0], kEdgeColumns[column], cell, "is no whole number");
    return id;
  }
  if (!IsUtf8(text)) BadCell(row[0], kEdgeColumns[column], cell, "is not UTF-8 text");
  return text;
}

Weight WeightAt(const auto& row, int column) {
  const Value cell = row[column];
  if (cell.is_number()) {
    if (const double value = cell.Real(); value > 0 && value <= kMaxWeight) return value;
  }
  // Tools that copy a CSV file store its empty cells as empty text.
  if (cell.type() == Type::kNull || (cell.type() == Type::kText && cell.Text().empty()))
    return kInfinity;
  const std::optional<double> value = cell.AsNumber();
  if (!value || !(*value <= kMaxWeight))
    BadCell(row[0], kEdgeColumns[column], cell, "is no weight");
  return *value < 0 ? kInfinity : *value + 0.0;
}

Point PointOf(const Value& x, const Value& y) {
  const Point point{BoundedNumber(x), BoundedNumber(y)};
  return point.known() ? point : Point{};
}

void LoadVertices(sqlite::Connection& db, EdgeTable& table) {
  const auto count = static_cast<size_t>(db.Integer("SELECT count(*) FROM vertices"));
  db.Scan("id, x, y", "vertices", [&](sqlite::Row row) {
    const Vertex v = table.vertex_ids.Intern(IdOfKind(row, 0, table.vertex_ids.kind()));
    if (const Point point = PointOf(row[1], row[2]); point.known()) {
      if (table.points.empty()) table.points.resize(count);
      table.points[v] = point;
    }
  });
  if (!table.points.empty()) table.points.resize(table.vertex_ids.size());
}

template <class Name>
struct NamedEdge {
  Name id;
  Name source;
  Name target;
  Weight cost;
  Weight reverse_cost;
};

// `rows` is the table's name, perhaps with a condition.
template <class Use>
void ScanEdges(sqlite::Connection& db, const std::string& rows, IdKind edge_ids, IdKind vertex_ids,
               const Use& use) {
  db.Scan("id, source, target, cost, reverse_cost", rows, [&](sqlite::Row row) {
    use(NamedEdge<Id>{IdOfKind(row, 0, edge_ids), IdOfKind(row, 1, vertex_ids),
                      IdOfKind(row, 2, vertex_ids), WeightAt(row, 3), WeightAt(row, 4)});
  });
}

using IntegerEdges = BigVector<NamedEdge<int64_t>>;

IntegerEdges ReadIntegerEdges(sqlite::Connection& db, const std::string& rows, size_t most) {
  IntegerEdges edges;
  edges.reserve(most);
  ScanEdges(db, rows, IdKind::kInteger, IdKind::kInteger, [&](const NamedEdge<Id>& edge) {
    edges.push_back({std::get<int64_t>(edge.id), std::get<int64_t>(edge.source),
                     std::get<int64_t>(edge.target), edge.cost, edge.reverse_cost});
  });
  return edges;
}

// With `shared`, a second thread reads the upper half of the `count` edges.
void LoadGraph(sqlite::Connection& db, size_t count, bool shared, EdgeTable& table) {
  const IdKind edge_ids = table.edge_ids.kind();
  const IdKind vertex_ids = table.vertex_ids.kind();
  std::string own_rows = "edges";
  std::string other_rows;
  std::future<std::optional<IntegerEdges>> aside;
  if (shared && vertex_ids == IdKind::kInteger) {
    const int64_t middle = std::midpoint(db.Integer("SELECT min(id) FROM edges"),
                                         db.Integer("SELECT max(id) FROM edges"));
    own_rows = fmt::format("edges WHERE id <= {}", middle);
    other_rows = fmt::format("edges WHERE id > {}", middle);
    aside = ReadAside(db, [=](auto& own) { return ReadIntegerEdges(own, other_rows, count); });
  }

  LoadVertices(db, table);
  const Vertex listed = table.vertex_ids.size();
  table.edges.reserve(count);
  const auto add = [&](const auto& edge) {
    if (table.edge_ids.Intern(edge.id) != table.edges.size()) {
      throw Error(ErrorCode::kStorage,
                  "edge id " + Describe(edge.id) + " repeats; correct it with SQL");
    }
    table.edges.push_back({table.vertex_ids.Intern(edge.source),
                           table.vertex_ids.Intern(edge.target), edge.cost, edge.reverse_cost});
  };
  ScanEdges(db, own_rows, edge_ids, vertex_ids, add);
  if (aside.valid()) {
    if (const std::optional<IntegerEdges> edges = aside.get()) {
      std::ranges::for_each(*edges, add);
    } else {
      ScanEdges(db, other_rows, edge_ids, vertex_ids, add);
    }
  }
  if (table.edges.size() != count)
    throw Error(ErrorCode::kStorage, "an edge has no id; correct it with SQL");
  table.unlisted = table.vertex_ids.size() - listed;
}

}  // namespace

StoredGraph ReadStoredGraph(const std::string& path) {
  sqlite::Connection db = OpenGraphDatabase(path);
  const sqlite::Transaction snapshot(db, sqlite::Access::kRead);
  const Stamp stamp = StampReader(db).Read();
  Graph graph(LoadTables(db), stamp.version);
  Statement origin(db, "SELECT source, imported_at FROM cairn_meta");
  origin.Step();
  return {std::move(graph), stamp, std::string(origin.Text(0)), std::string(origin.Text(1)),
          FormatOf(db)};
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

Point PointAt(const Statement& row) { return PointOf(row[1], row[2]); }

EdgeTable LoadStoredRows(sqlite::Connection& db) {
  EdgeTable table{.vertex_ids = IdMap(IdKindOf(db, "vertices")),
                  .edge_ids = IdMap(IdKindOf(db, "edges"))};
  // Decoding rows is most of a start, so threads share those of a large graph.
  constexpr size_t kLeastShared = 20'000;
  const auto count = static_cast<size_t>(db.Integer("SELECT count(*) FROM edges"));
  const bool shared = count >= kLeastShared && table.edge_ids.kind() == IdKind::kInteger;
  std::future<std::optional<RoadRows>> roads;
  if (shared && db.Integer("SELECT 1 FROM roads") != 0) roads = ReadAside(db, ReadRoadRows);
  LoadGraph(db, count, shared, table);
  LoadSideTables(db, roads.valid() ? roads.get() : std::nullopt, table);
  return table;
}

EdgeTable LoadTables(sqlite::Connection& db) {
  EdgeTable table = LoadStoredRows(db);
  for (TurnRule& rule : FoldJunctionParts(table)) table.turns.push_back(std::move(rule));
  return table;
}

}  // namespace cairn

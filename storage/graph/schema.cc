#include "storage/graph/schema.h"

#include <fmt/core.h>
#include <glog/logging.h>

#include <algorithm>
#include <array>
#include <filesystem>
#include <vector>

#include "src/base/error.h"
#include "src/base/text.h"
#include "src/graph/types.h"
#include "storage/graph/file_watch.h"
#include "storage/graph/table_names.h"
#include "storage/graph/table_traits.h"

namespace cairn {
namespace {

constexpr int64_t kApplicationId = 0x4361726E;  // "Carn"

constexpr std::array<const char*, 2> kTimeTables = {"travel_times", "departures"};

constexpr const char* kTables = R"sql(
CREATE TABLE vertices (
  id {vertex} PRIMARY KEY NOT NULL,
  x REAL CHECK (x IS NULL OR (typeof(x) IN ('integer', 'real') AND abs(x) <= {max})),
  y REAL CHECK (y IS NULL OR (typeof(y) IN ('integer', 'real') AND abs(y) <= {max})),
  CONSTRAINT "a vertex id must be {vertex}" CHECK (typeof(id) = '{vertex}')
);
CREATE TABLE edges (
  id {edge} PRIMARY KEY NOT NULL,
  source {vertex} NOT NULL,
  target {vertex} NOT NULL,
  cost REAL,
  reverse_cost REAL,
  CONSTRAINT "an edge id must be {edge}" CHECK (typeof(id) = '{edge}'),
  CONSTRAINT "source and target must be {vertex}"
    CHECK (typeof(source) = '{vertex}' AND typeof(target) = '{vertex}'),
  CONSTRAINT "cost must be a finite number or NULL"
    CHECK (cost IS NULL OR (typeof(cost) IN ('integer', 'real') AND abs(cost) <= {max})),
  CONSTRAINT "reverse_cost must be a finite number or NULL"
    CHECK (reverse_cost IS NULL OR
           (typeof(reverse_cost) IN ('integer', 'real') AND abs(reverse_cost) <= {max}))
);
CREATE TABLE roads (edge {edge} PRIMARY KEY NOT NULL, length REAL NOT NULL, name TEXT NOT NULL);
CREATE TABLE junction_parts (
  id {vertex} PRIMARY KEY NOT NULL, junction {vertex} NOT NULL, arrival INTEGER NOT NULL
);
CREATE TABLE travel_times (
  edge {edge} NOT NULL,
  time REAL NOT NULL CHECK (typeof(time) IN ('integer', 'real') AND abs(time) <= {max}),
  cost REAL NOT NULL CHECK (cost BETWEEN 0 AND {max}),
  PRIMARY KEY (edge, time)
) WITHOUT ROWID;
CREATE TABLE departures (
  edge {edge} NOT NULL,
  departure REAL NOT NULL CHECK (departure BETWEEN -{max} AND {max}),
  arrival REAL NOT NULL CHECK (arrival BETWEEN departure AND {max}),
  mode TEXT NOT NULL DEFAULT ''
);
CREATE INDEX departures_by_edge ON departures (edge);
CREATE TABLE cairn_changes (seq INTEGER PRIMARY KEY AUTOINCREMENT, kind INTEGER NOT NULL, id);
CREATE TABLE cairn_meta (
  database_id TEXT NOT NULL,
  import_id TEXT NOT NULL,
  version_offset INTEGER NOT NULL,
  source TEXT NOT NULL,
  imported_at TEXT NOT NULL,
  stream TEXT NOT NULL DEFAULT '',
  stream_position INTEGER NOT NULL DEFAULT 0
);
PRAGMA application_id = {application};
)sql";

// What format 2 added. {table} is the name that the table gets.
struct NewerTable {
  const char* usual_name;
  const char* key;
  const char* definition;
};

constexpr std::array<NewerTable, 6> kNewerTables = {{
    {"turns", "path", R"sql(CREATE TABLE {table} (
  path TEXT NOT NULL,
  cost REAL,
  via {vertex},
  CONSTRAINT "a path must list two or more edges, as {{4,7}}" CHECK (typeof(path) = 'text' AND
    trim(path, '{{}}[], ') GLOB '?*[, ]?*' AND path NOT GLOB '*,,*' AND
    ('{edge}' = 'text' OR trim(path, '{{}}[] ') NOT GLOB '*[^0-9, -]*')),
  CONSTRAINT "cost must be a number of 0 or more, or NULL to forbid"
    CHECK (cost IS NULL OR (typeof(cost) IN ('integer', 'real') AND cost BETWEEN 0 AND {max}))
);
CREATE INDEX cairn_{table}_key ON {table} (path))sql"},
    {"road_kinds", "edge", R"sql(CREATE TABLE {table} (
  edge {edge} NOT NULL,
  kind TEXT NOT NULL CHECK (kind IN ('toll', 'motorway', 'ferry', 'roundabout', 'local')),
  PRIMARY KEY (edge, kind)
) WITHOUT ROWID)sql"},
    {"road_shapes", "edge",
     "CREATE TABLE {table} (edge {edge} PRIMARY KEY NOT NULL, bends TEXT NOT NULL)"},
    {"departure_trips", "edge", R"sql(CREATE TABLE {table} (
  edge {edge} NOT NULL, departure REAL, arrival REAL, mode TEXT, trip TEXT NOT NULL
);
CREATE INDEX cairn_{table}_key ON {table} (edge))sql"},
    {"edge_values", "edge", R"sql(CREATE TABLE {table} (
  edge {edge} NOT NULL,
  name TEXT NOT NULL,
  value REAL CHECK (value IS NULL OR (typeof(value) IN ('integer', 'real') AND abs(value) <= {max})),
  PRIMARY KEY (edge, name)
) WITHOUT ROWID)sql"},
    {"usual_costs", "edge",
     "CREATE TABLE {table} (edge {edge} PRIMARY KEY NOT NULL, cost REAL, reverse_cost REAL)"},
}};

// Only a new point is tested, against its two neighbours. A statement that changes points does so
// one by one, and may pass through states that its result is not. Schedule::Settle() is stricter.
constexpr const char* kRefuseOvertaking = R"sql(BEFORE INSERT ON travel_times
WHEN typeof(new.time) IN ('integer', 'real')
  AND NOT EXISTS (SELECT 1 FROM travel_times WHERE edge = new.edge AND time = new.time)
BEGIN
  SELECT RAISE(ABORT, 'in travel_times, leaving later must not arrive earlier')
  WHERE 1e-12 * abs(new.time + new.cost) < (SELECT time + cost - (new.time + new.cost)
      FROM travel_times WHERE edge = new.edge AND time < new.time ORDER BY time DESC LIMIT 1)
    OR 1e-12 * abs(new.time + new.cost) < (SELECT new.time + new.cost - (time + cost)
      FROM travel_times WHERE edge = new.edge AND time > new.time ORDER BY time LIMIT 1);
END)sql";

struct Trigger {
  std::string name;
  std::string definition;
};

std::string Log(Changed kind, std::string_view id, std::string_view condition = "1") {
  return fmt::format("INSERT INTO cairn_changes (kind, id) SELECT {}, {} WHERE {};",
                     static_cast<int>(kind), id, condition);
}

// Not INSERT OR IGNORE: the conflict clause of the statement that fires a trigger overrides it.
std::string ListEnds() {
  std::string sql;
  for (const char* end : {"source", "target"}) {
    sql += fmt::format(
        "INSERT INTO vertices (id) SELECT new.{0} WHERE NOT EXISTS (SELECT 1 FROM vertices WHERE "
        "id = new.{0});",
        end);
  }
  return sql;
}

std::vector<Trigger> AllTriggers(sqlite::Connection& db) {
  const int64_t format = FormatOf(db);
  std::vector<Trigger> triggers;
  const auto add = [&](const std::string& name, const std::string& when, const std::string& body) {
    triggers.push_back({"cairn_" + name, fmt::format("AFTER {} BEGIN {} END", when, body)});
  };
  const auto log_rows = [&](const std::string& table, Changed kind, const std::string& key) {
    add(table + "_insert", "INSERT ON " + table, Log(kind, "new." + key));
    add(table + "_update", "UPDATE ON " + table,
        Log(kind, "new." + key) +
            Log(kind, "old." + key, fmt::format("old.{0} IS NOT new.{0}", key)));
    add(table + "_delete", "DELETE ON " + table, Log(kind, "old." + key));
  };
  const auto log_everything = [&](const char* table) {
    for (const char* edit : {"insert", "update", "delete"}) {
      add(fmt::format("{}_{}", table, edit), fmt::format("{} ON {}", edit, table),
          Log(Changed::kEverything, "NULL"));
    }
  };
  log_rows("edges", Changed::kEdge, "id");
  log_rows("vertices", Changed::kVertex, "id");
  if (FirstFormatOf(db) == 1) {
    // While a trigger of another table names `vertices`, no new table can be renamed to that.
    add("new_ends", "INSERT ON edges", ListEnds());
    add("moved_ends", "UPDATE OF source, target ON edges", ListEnds());
  }
  if (format >= 2) triggers.push_back({"cairn_refuse_overtaking", kRefuseOvertaking});
  add("drop_times", "DELETE ON edges",
      "DELETE FROM travel_times WHERE edge = old.id; DELETE FROM departures WHERE edge = old.id;");
  log_everything("junction_parts");
  if (format < 2) {
    log_everything("roads");
  } else {
    for (const char* table : {"roads", "road_kinds", "road_shapes", "edge_values"})
      log_rows(TableName(db, table), Changed::kRoad, "edge");
    log_rows(TableName(db, "departure_trips"), Changed::kSchedule, "edge");
    const std::string usual = TableName(db, "usual_costs");
    // What SQL writes is permanent. An update request mends these rows after its own writes.
    for (const std::string column : {"cost", "reverse_cost"}) {
      add("usual_" + column, "UPDATE OF " + column + " ON edges",
          // Not `new.cost`, which would bar ALTER TABLE from mending a table without that column.
          fmt::format("UPDATE {1} SET {0} = (SELECT {0} FROM edges WHERE id = new.id) "
                      "WHERE edge IN (old.id, new.id);",
                      column, usual));
    }
    add("usual_insert", "INSERT ON edges",
        fmt::format("DELETE FROM {} WHERE edge = new.id;", usual));
    add("usual_delete", "DELETE ON edges",
        fmt::format("DELETE FROM {} WHERE edge = old.id;", usual));
    add("usual_id", "UPDATE OF id ON edges WHEN old.id IS NOT new.id",
        fmt::format("DELETE FROM {0} WHERE edge = new.id; UPDATE {0} SET edge = new.id WHERE "
                    "edge = old.id;",
                    usual));
    log_rows(TableName(db, "turns"), Changed::kTurn, "path");
  }
  for (const char* table : kTimeTables) {
    if (format < 2) {
      log_everything(table);
    } else {
      log_rows(table, Changed::kSchedule, "edge");
    }
  }
  add("trim_log", "INSERT ON cairn_changes WHEN new.seq % 1024 = 0",
      fmt::format("DELETE FROM cairn_changes WHERE seq <= new.seq - {};", kChangeLogLength));
  return triggers;
}

const char* SqlType(IdKind kind) { return kind == IdKind::kInteger ? "integer" : "text"; }

std::string TablesSql(const char* tables, IdKind vertex_ids, IdKind edge_ids,
                      const std::string& name = "") {
  return fmt::format(fmt::runtime(tables), fmt::arg("table", name),
                     fmt::arg("vertex", SqlType(vertex_ids)), fmt::arg("edge", SqlType(edge_ids)),
                     fmt::arg("max", kMaxWeight), fmt::arg("application", kApplicationId));
}

}  // namespace

StampReader::StampReader(sqlite::Connection& db)
    : db_(db),
      meta_(db,
            "SELECT database_id, import_id, version_offset, stream, stream_position,"
            " (SELECT seq FROM sqlite_sequence WHERE name = 'cairn_changes') FROM cairn_meta"),
      schema_(db, "PRAGMA schema_version") {}

Stamp StampReader::Read() {
  if (!meta_.With().Step() || !schema_.With().Step()) {
    throw Error(ErrorCode::kStorage,
                Printable(db_.path()) +
                    ": the table cairn_meta is empty; restore a backup or import again");
  }
  Stamp stamp{.database_id = std::string(meta_.Text(0)),
              .import_id = std::string(meta_.Text(1)),
              .log_end = meta_.Integer(5),
              .version = static_cast<uint64_t>(meta_.Integer(5) + meta_.Integer(2)),
              .schema_version = schema_.Integer(0),
              .stream = std::string(meta_.Text(3)),
              .stream_position = static_cast<uint64_t>(meta_.Integer(4))};
  meta_.Reset();
  schema_.Reset();
  return stamp;
}

int64_t FormatOf(sqlite::Connection& db) { return db.Integer("PRAGMA user_version"); }

std::optional<int64_t> FirstFormatOf(sqlite::Connection& db) {
  if (FormatOf(db) < 2) return 1;
  // The column's default is its value, also while an import has not yet written the row.
  const int64_t first = db.Integer(
      "SELECT dflt_value FROM pragma_table_info('cairn_meta') WHERE name = 'first_format'");
  return first == 0 ? std::nullopt : std::optional(first);
}

void RecordFirstFormat(sqlite::Connection& db, int64_t format) {
  db.Execute(fmt::format(
      "ALTER TABLE cairn_meta ADD COLUMN first_format INTEGER NOT NULL DEFAULT {}", format));
}

std::vector<GraphTable> GraphTablesOf(sqlite::Connection& db) {
  std::vector<GraphTable> tables = {{"edges", "id"},          {"vertices", "id"},
                                    {"roads", "edge"},        {"junction_parts", "id"},
                                    {"travel_times", "edge"}, {"departures", "edge"}};
  if (FormatOf(db) < 2) return tables;
  for (const NewerTable& table : kNewerTables)
    tables.push_back({TableName(db, table.usual_name), table.key});
  return tables;
}

bool HasJunctionParts(sqlite::Connection& db) {
  return db.Integer("SELECT EXISTS (SELECT 1 FROM junction_parts)") != 0;
}

bool HoldsGraph(sqlite::Connection& db) {
  const bool has_meta = db.HasTable("cairn_meta");
  const int64_t format = FormatOf(db);
  if (format > kGraphFormat &&
      (has_meta || db.Integer("PRAGMA application_id") == kApplicationId)) {
    throw Error(ErrorCode::kStorage,
                fmt::format("{}: format version {} is newer than this program's {}; upgrade Cairn",
                            Printable(db.path()), format, kGraphFormat));
  }
  return has_meta;
}

sqlite::Connection OpenGraphDatabase(const std::string& path) {
  const std::string remedy = "; make one with `cairn import --db=" + Printable(path) + " INPUT`";
  std::error_code error;
  if (!std::filesystem::exists(path, error) && !error)
    throw Error(ErrorCode::kStorage, Printable(path) + ": no such database" + remedy);
  RefuseForeignWal(path);
  sqlite::Connection db(path, sqlite::Access::kWrite);
  if (!HoldsGraph(db))
    throw Error(ErrorCode::kStorage, Printable(path) + ": holds no graph of Cairn's" + remedy);
  return db;
}

void CreateTables(sqlite::Connection& db, IdKind vertex_ids, IdKind edge_ids) {
  if (HoldsGraph(db)) {
    for (const GraphTable& table : GraphTablesOf(db))
      db.Execute(fmt::format("DROP TABLE IF EXISTS {}", table.name));
    db.Execute("DROP TABLE IF EXISTS cairn_changes; DROP TABLE IF EXISTS cairn_meta");
  }
  db.Execute(TablesSql(kTables, vertex_ids, edge_ids));
  AddNewerTables(db, vertex_ids, edge_ids);
  RecordFirstFormat(db, kGraphFormat);
}

void AddNewerTables(sqlite::Connection& db, IdKind vertex_ids, IdKind edge_ids) {
  for (const NewerTable& table : kNewerTables) {
    const std::string name = ClaimTableName(db, table.usual_name);
    LOG_IF(WARNING, name != table.usual_name)
        << Printable(db.path()) << ": the name " << table.usual_name
        << " is yours, so Cairn calls its table " << name;
    db.Execute(TablesSql(table.definition, vertex_ids, edge_ids, name));
  }
  db.Execute(
      "ALTER TABLE cairn_meta ADD COLUMN surface TEXT NOT NULL DEFAULT '';"
      " PRAGMA user_version = 2");
}

void CreateTriggers(sqlite::Connection& db) {
  db.Execute("DROP TRIGGER IF EXISTS cairn_new_ends; DROP TRIGGER IF EXISTS cairn_moved_ends");
  for (const auto& [name, definition] : AllTriggers(db)) {
    db.Execute(fmt::format("DROP TRIGGER IF EXISTS {0}; CREATE TRIGGER {0} {1}", name, definition));
  }
}

bool HasAllTriggers(sqlite::Connection& db) {
  // Renaming a table takes its triggers along, and rewrites them.
  sqlite::Statement find(db, "SELECT 1 FROM sqlite_schema WHERE type = 'trigger' AND sql = ?");
  for (const auto& [name, definition] : AllTriggers(db)) {
    if (!find.With(fmt::format("CREATE TRIGGER {} {}", name, definition)).Step()) return false;
  }
  return true;
}

void CreateMissingIndexes(sqlite::Connection& db) {
  for (const auto& [table, key] : GraphTablesOf(db)) {
    if (IsIndexedBy(db, table, key)) continue;
    // A table that was renamed has taken the name along.
    db.Execute(fmt::format(
        "DROP INDEX IF EXISTS cairn_{0}_key; CREATE INDEX cairn_{0}_key ON {0} ({1})", table, key));
  }
}

bool HasAllIndexes(sqlite::Connection& db) {
  return std::ranges::all_of(GraphTablesOf(db), [&](const GraphTable& table) {
    return IsIndexedBy(db, table.name, table.key);
  });
}

bool HasStockSchema(sqlite::Connection& db) {
  const int64_t triggers = db.Integer("SELECT count(*) FROM sqlite_schema WHERE type = 'trigger'");
  if (FormatOf(db) != kGraphFormat || triggers != std::ssize(AllTriggers(db)) ||
      !HasAllTriggers(db) || HasRivalKey(db, "vertices", "id")) {
    return false;
  }
  return sqlite::Statement(
             db, "SELECT 1 FROM sqlite_schema WHERE name = 'edges' AND instr(?, sql || ';')")
      .With(TablesSql(kTables, IdKindOf(db, "vertices"), IdKindOf(db, "edges")))
      .Step();
}

}  // namespace cairn

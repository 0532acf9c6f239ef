#pragma once

#include <array>
#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "storage/graph/sqlite.h"

// The layout of a graph database. docs/storage.md describes it for users.
namespace cairn {

inline constexpr int64_t kGraphFormat = 2;

// The change log keeps at least this many rows, and at most 1,024 more.
inline constexpr int64_t kChangeLogLength = 100'000;

// As cairn_meta spells each Surface.
inline constexpr std::array<std::string_view, 3> kSurfaceNames = {"", "earth", "plane"};

// A table that holds a part of the graph, and the column by which its rows are looked up.
struct GraphTable {
  std::string name;
  const char* key;
};

// Those that the database's format has. The first two are `edges` and `vertices`.
std::vector<GraphTable> GraphTablesOf(sqlite::Connection& db);

// What a row of the change log names. A schedule or a road goes by its edge's id, and a turn rule
// by its path.
enum class Changed : uint8_t {
  kEdge = 0,
  kVertex = 1,
  kEverything = 2,
  kSchedule = 3,
  kRoad = 4,
  kTurn = 5
};

// Which graph a database holds, and how far it has changed.
struct Stamp {
  std::string database_id;  // Outlasts imports.
  std::string import_id;
  int64_t log_end = 0;
  uint64_t version = 0;
  int64_t schema_version = 0;  // SQLite's count of schema changes.

  // The broker's stream that a replica follows, and the last message that it applied.
  std::string stream;
  uint64_t stream_position = 0;

  bool operator==(const Stamp&) const = default;
};

class StampReader {
 public:
  explicit StampReader(sqlite::Connection& db);
  Stamp Read();

 private:
  sqlite::Connection& db_;
  sqlite::Statement meta_;
  sqlite::Statement schema_;
};

// Whether `db` holds a graph of Cairn's. Throws if that is of a newer format.
bool HoldsGraph(sqlite::Connection& db);

// Opens a database that must hold a graph. Even to be read it is opened for writing where that is
// allowed: only then can SQLite roll back a killed import, and tidy its log away on closing.
sqlite::Connection OpenGraphDatabase(const std::string& path);

// Replaces Cairn's tables with empty ones. Other tables stay.
void CreateTables(sqlite::Connection& db, IdKind vertex_ids, IdKind edge_ids);

// The format that the graph is stored in, which may be older than kGraphFormat.
int64_t FormatOf(sqlite::Connection& db);

// The format that the graph was imported in. One from format 1 keeps that format's habit of listing
// a new edge's ends in `vertices`. The second release did not record it.
std::optional<int64_t> FirstFormatOf(sqlite::Connection& db);
void RecordFirstFormat(sqlite::Connection& db, int64_t format);

// Brings the tables of format 1 to kGraphFormat. They make way for the user's: see table_names.h.
void AddNewerTables(sqlite::Connection& db, IdKind vertex_ids, IdKind edge_ids);

// Whether some junction is still stored in parts, as format 1 did it.
bool HasJunctionParts(sqlite::Connection& db);

// The triggers through which every edit, by any program, reaches the change log.
void CreateTriggers(sqlite::Connection& db);

// Those of the database's own format.
bool HasAllTriggers(sqlite::Connection& db);

// A table that another tool has rewritten may have no key. These indexes refuse no row.
void CreateMissingIndexes(sqlite::Connection& db);
bool HasAllIndexes(sqlite::Connection& db);

// Whether the triggers and the edge table are just as this program makes them. Only then is it
// known what writing an edge checks and sets off.
bool HasStockSchema(sqlite::Connection& db);

}  // namespace cairn

#include "storage/graph/migration.h"

#include <fmt/core.h>
#include <glog/logging.h>

#include "src/graph/turns/junction_parts.h"
#include "storage/graph/graph_loader.h"
#include "storage/graph/schema.h"
#include "storage/graph/side_table_writer.h"
#include "storage/graph/table_names.h"
#include "storage/graph/table_traits.h"

namespace cairn {
namespace {

// What FoldJunctionParts() does to the edges and vertices.
constexpr const char* kFoldParts = R"sql(
DELETE FROM edges WHERE source <> target AND
  coalesce((SELECT junction FROM junction_parts WHERE id = source), source) =
  coalesce((SELECT junction FROM junction_parts WHERE id = target), target);
UPDATE edges SET
  source = coalesce((SELECT junction FROM junction_parts WHERE id = source), source),
  target = coalesce((SELECT junction FROM junction_parts WHERE id = target), target)
WHERE source IN (SELECT id FROM junction_parts) OR target IN (SELECT id FROM junction_parts);
DELETE FROM vertices WHERE id IN (SELECT id FROM junction_parts);
DELETE FROM junction_parts;
)sql";

// The second release left no note of a migration, only traces. It makes a new database's tables in
// a row, whereas in a migrated one the 22 triggers of format 1 were made in between. VACUUM
// closes that gap. But a map that the second release imports always says that it lies on the Earth.
constexpr const char* kShowsMigration = R"sql(
SELECT (SELECT min(rowid) FROM sqlite_schema WHERE name IN
         ('turns', 'road_kinds', 'road_shapes', 'departure_trips', 'edge_values', 'usual_costs')) -
       (SELECT rowid FROM sqlite_schema WHERE name = 'cairn_meta') > 21
    OR (surface = '' AND (source LIKE '%.osm%' OR source LIKE '%.pbf') AND
        EXISTS (SELECT 1 FROM roads))
FROM cairn_meta
)sql";

constexpr const char* kListEnds = R"sql(
INSERT OR IGNORE INTO vertices (id)
SELECT source FROM edges UNION SELECT target FROM edges EXCEPT SELECT id FROM vertices
)sql";

bool WasMigratedBySecondRelease(sqlite::Connection& db) {
  return !FirstFormatOf(db) && db.Integer(kShowsMigration) != 0;
}

// With a trigger missing, edits may have gone unlogged. The triggers are then restored first.
void UpgradeSchema(sqlite::Connection& db) {
  if (FormatOf(db) >= kGraphFormat || !HasAllTriggers(db)) return;
  AddNewerTables(db, IdKindOf(db, "vertices"), IdKindOf(db, "edges"));
  RecordFirstFormat(db, 1);
  CreateTriggers(db);
}

// That migration banned turning round at barriers, and stopped listing new edges' ends.
void MendEarlierMigration(sqlite::Connection& db) {
  if (!WasMigratedBySecondRelease(db) || !HasAllTriggers(db)) return;
  EdgeTable table = LoadStoredRows(db);
  sqlite::Statement lift(db,
                         fmt::format("DELETE FROM {} WHERE path = ? AND via = ? AND cost IS NULL",
                                     TableName(db, "turns")));
  for (const TurnRule& ban : TakeUTurnBansAtBarriers(table, table.turns)) {
    if (ban.via) lift.With(ban.spelling, *ban.via).Run();
  }
  if (table.unlisted > 0) db.Execute(kListEnds);
  RecordFirstFormat(db, 1);
  CreateTriggers(db);
}

void StoreJunctionsAsTurns(sqlite::Connection& db) {
  EdgeTable table = LoadStoredRows(db);
  InsertTurns(db, FoldJunctionParts(table));
  db.Execute(kFoldParts);
}

// Another process may have been quicker, so a step must look again whether there is work.
void RunAtSameVersion(sqlite::Connection& db, void (*step)(sqlite::Connection&)) {
  sqlite::Transaction transaction(db, sqlite::Access::kWrite);
  StampReader stamps(db);
  const uint64_t version = stamps.Read().version;
  step(db);
  sqlite::Statement(db, "UPDATE cairn_meta SET version_offset = version_offset + ?")
      .With(static_cast<int64_t>(version - stamps.Read().version))
      .Run();
  transaction.Commit();
}

}  // namespace

void Migrate(sqlite::Connection& db) {
  try {
    if (FormatOf(db) < kGraphFormat) RunAtSameVersion(db, UpgradeSchema);
    if (WasMigratedBySecondRelease(db)) RunAtSameVersion(db, MendEarlierMigration);
    if (FormatOf(db) == kGraphFormat && HasJunctionParts(db))
      RunAtSameVersion(db, StoreJunctionsAsTurns);
  } catch (const Error& error) {
    LOG(WARNING) << error.what() << "; it keeps its older form until the next start";
  }
}

}  // namespace cairn

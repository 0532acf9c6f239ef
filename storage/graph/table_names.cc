#include "storage/graph/table_names.h"

namespace cairn {

std::string TableName(sqlite::Connection& db, const std::string& usual) {
  if (!db.HasTable("cairn_table_names")) return usual;
  sqlite::Statement find(db, "SELECT name FROM cairn_table_names WHERE usual_name = ?");
  return find.With(usual).Step() ? std::string(find.Text(0)) : usual;
}

std::string ClaimTableName(sqlite::Connection& db, const std::string& usual) {
  // Tables, views and indexes share their names.
  const auto is_taken = [&](const std::string& name) {
    return sqlite::Statement(
               db,
               "SELECT 1 FROM sqlite_schema WHERE type <> 'trigger' AND name = ? COLLATE NOCASE")
        .With(name)
        .Step();
  };
  std::string name = TableName(db, usual);
  if (!is_taken(name)) return name;
  while (is_taken(name)) name.insert(0, "cairn_");
  db.Execute(
      "CREATE TABLE IF NOT EXISTS cairn_table_names"
      " (usual_name TEXT PRIMARY KEY NOT NULL, name TEXT NOT NULL) WITHOUT ROWID");
  sqlite::Statement(db, "INSERT OR REPLACE INTO cairn_table_names VALUES (?, ?)")
      .With(usual, name)
      .Run();
  return name;
}

}  // namespace cairn

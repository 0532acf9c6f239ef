#pragma once

#include <functional>
#include <memory>
#include <optional>
#include <string>

#include "src/graph/edge_table.h"
#include "storage/graph/sqlite.h"

// Reads the tables beside `edges` and `vertices`: time tables, roads and turn rules. A bad row
// of a time table only makes its schedule faulty. Any other bad row throws kStorage.
namespace cairn {

// Finds the rows of one edge in a side table, whether that holds the id as a number or as text.
class EdgeRowFinder {
 public:
  // `select` has `edge` as its first column, and no condition.
  EdgeRowFinder(sqlite::Connection& db, const std::string& select)
      : select_(db, select + " WHERE edge IN (?, ?)") {}

  void ForEach(const Id& edge, const std::function<void(const sqlite::Statement&)>& use);

 private:
  sqlite::Statement select_;
};

// Looks up what the side tables say of single edges and paths. It holds for one schema.
class SideTableReader {
 public:
  explicit SideTableReader(sqlite::Connection& db);

  // Settled, or null if the edge has none.
  std::shared_ptr<const Schedule> FindSchedule(const Id& edge);
  GraphDelta::RoadState FindRoad(const Id& edge);
  GraphDelta::TurnState FindTurns(const std::string& spelling);

 private:
  EdgeRowFinder profile_;
  EdgeRowFinder departures_;
  EdgeRowFinder roads_;
  std::optional<EdgeRowFinder> kinds_;
  std::optional<EdgeRowFinder> shapes_;
  std::optional<EdgeRowFinder> trips_;
  std::optional<EdgeRowFinder> values_;
  std::optional<sqlite::Statement> turns_;
};

// The table `roads`, as it can be read before the edges are known.
struct RoadRows {
  IdMap edge_ids;
  RoadTable roads;  // By the numbers of `edge_ids`.
};

RoadRows ReadRoadRows(sqlite::Connection& db);

// Adds the side tables' rows to `table`, which must have its edges and vertices already. It reads
// `roads` itself unless they are given.
void LoadSideTables(sqlite::Connection& db, std::optional<RoadRows> roads, EdgeTable& table);

// NaN unless the cell is a number within the schema's limits.
double BoundedNumber(const sqlite::Value& cell);

}  // namespace cairn

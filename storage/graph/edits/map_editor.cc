#include "storage/graph/edits/map_editor.h"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "src/graph/geo.h"
#include "src/graph/places/geography.h"
#include "storage/graph/edits/change_check.h"
#include "storage/graph/schema.h"
#include "storage/graph/side_table_writer.h"
#include "storage/graph/table_names.h"

namespace cairn {
namespace {

constexpr size_t kMostTurnEdges = 100;

}  // namespace

void PlaceVertex(sqlite::Connection& db, const Graph& graph, const Id& id, const Point& point) {
  if (!(std::abs(point.x) <= kMaxWeight && std::abs(point.y) <= kMaxWeight) ||
      (!IsOnEarth(point) && IsGeographic(graph))) {
    RefuseChange(fmt::format("[{},{}] is not on Earth{}", point.x, point.y,
                             IsGeographic(graph)
                                 ? "; give [lon,lat], or import the graph with --crs=plane to keep "
                                   "a projected file's own coordinates"
                                 : ""));
  }
  sqlite::Statement(db, "UPDATE vertices SET x = ?, y = ? WHERE id = ?")
      .With(point.x, point.y, id)
      .Run();
  if (db.Integer("SELECT changes()") > 0) return;
  sqlite::Statement(db, "INSERT INTO vertices (id, x, y) VALUES (?, ?, ?)")
      .With(id, point.x, point.y)
      .Run();
}

std::vector<std::string> SetTurn(sqlite::Connection& db, const Graph& graph,
                                 const MapChange& change, std::optional<Weight> cost,
                                 const std::function<std::pair<Id, Id>(const Id&)>& ends_of) {
  if (FormatOf(db) < 2)
    RefuseChange("turn rules need format 2; the log says why it was not migrated");
  if (change.turn.size() < 2 || change.turn.size() > kMostTurnEdges)
    RefuseChange(fmt::format(R"("turn" must list 2 to {} edges)", kMostTurnEdges));
  TurnRule rule{change.turn, cost.value_or(kInfinity) + 0.0};
  for (Id& id : rule.path) id = AsKind(id, graph.edge_ids().kind());
  if (change.via) rule.via = AsKind(*change.via, graph.vertex_ids().kind());
  if (const auto fault = cost ? FaultOf(rule, ends_of) : std::nullopt) RefuseChange(*fault);

  std::vector<std::string> spellings = {SpellTurnPath(rule.path)};
  const EdgeIndex first = graph.edge_ids().Find(rule.path[0]).value_or(kNoEdge);
  for (const SharedRule& other : graph.junctions().RulesOn(first)) {
    if (other->row.path == rule.path && std::ranges::count(spellings, other->row.spelling) == 0)
      spellings.push_back(other->row.spelling);
  }
  sqlite::Statement remove(db, fmt::format("DELETE FROM {} WHERE path = ?{}",
                                           TableName(db, "turns"), rule.via ? " AND via = ?" : ""));
  int64_t removed = 0;
  for (const std::string& spelling : spellings) {
    (rule.via ? remove.With(spelling, *rule.via) : remove.With(spelling)).Run();
    removed += db.Integer("SELECT changes()");
  }
  if (cost) InsertTurns(db, {&rule, 1});
  if (!cost && removed == 0) RefuseChange("no turn rule for the path " + spellings[0]);
  return spellings;
}

}  // namespace cairn

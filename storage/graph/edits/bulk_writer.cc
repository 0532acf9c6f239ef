#include "storage/graph/edits/bulk_writer.h"

#include <fmt/core.h>

#include <algorithm>
#include <span>

#include "storage/graph/schema.h"

namespace cairn {
namespace {

// Runs "`head` VALUES `tuple`, `tuple`, ... `tail`" until every edge has had a tuple. Within a
// statement SQLite keeps its cursor, and finds the next row without a search from the root.
// bind(statement, index, edge) fills a tuple's parameters, of which the first is at `index`.
template <class Bind>
void RunForAll(sqlite::Connection& db, std::string_view head, std::string_view tuple,
               std::string_view tail, std::span<const EdgeIndex> edges, const Bind& bind) {
  constexpr size_t kTuples = 128;
  const auto width = static_cast<int>(std::ranges::count(tuple, '?'));
  while (!edges.empty()) {
    const size_t count = std::min(kTuples, edges.size());
    std::string tuples(tuple);
    for (size_t i = 1; i < count; ++i) tuples.append(",").append(tuple);
    sqlite::Statement statement(db, fmt::format("{} VALUES {} {}", head, tuples, tail));
    for (; edges.size() >= count; edges = edges.subspan(count)) {
      statement.Reset();
      for (size_t i = 0; i < count; ++i) bind(statement, 1 + static_cast<int>(i) * width, edges[i]);
      statement.Run();
    }
  }
}

void BindCosts(sqlite::Statement& statement, int index, const Id& edge, const CostPair& costs) {
  statement.Bind(index, edge);
  statement.Bind(index + 1, costs[0]);
  statement.Bind(index + 2, costs[1]);
}

// A B-tree is written fastest in the order of its keys, which is mostly that of the edges.
void SortById(const Graph& graph, std::vector<EdgeIndex>& edges) {
  const auto id = [&](EdgeIndex e) { return graph.edge_ids()[e]; };
  if (!std::ranges::is_sorted(edges, {}, id)) std::ranges::sort(edges, {}, id);
}

void LogEdges(sqlite::Connection& db, const Graph& graph, std::span<const EdgeIndex> edges) {
  const bool overflows = std::ssize(edges) > kChangeLogLength;
  // Trimming comes first, so that the new rows take the pages of the old.
  sqlite::Statement(
      db, "DELETE FROM cairn_changes WHERE seq <= (SELECT max(seq) FROM cairn_changes) - ?")
      .With(kChangeLogLength - (overflows ? 1 : std::ssize(edges)))
      .Run();
  if (overflows) {
    db.Execute(fmt::format("INSERT INTO cairn_changes (kind) VALUES ({})",
                           static_cast<int>(Changed::kEverything)));
    return;
  }
  RunForAll(db, "INSERT OR FAIL INTO cairn_changes (kind, id)",
            fmt::format("({},?)", static_cast<int>(Changed::kEdge)), "", edges,
            [&](sqlite::Statement& statement, int index, EdgeIndex e) {
              statement.Bind(index, graph.edge_ids()[e]);
            });
}

}  // namespace

void WriteCosts(sqlite::Connection& db, const Graph& graph, const CostSheet& sheet,
                std::vector<EdgeIndex> edges) {
  SortById(graph, edges);
  const sqlite::Unguarded unguarded(db);
  // Every row conflicts, so the ends are never stored. UPDATE FROM would first copy all the values.
  // With OR FAIL no statement needs a journal of its own: the caller rolls back all or nothing.
  RunForAll(
      db, "INSERT OR FAIL INTO edges (id, source, target, cost, reverse_cost)", "(?,0,0,?,?)",
      "ON CONFLICT (id) DO UPDATE SET cost = excluded.cost, reverse_cost = excluded.reverse_cost",
      edges, [&](sqlite::Statement& statement, int index, EdgeIndex e) {
        BindCosts(statement, index, graph.edge_ids()[e], sheet[e].now);
      });
  LogEdges(db, graph, edges);
}

void WriteUsualCosts(sqlite::Connection& db, const Graph& graph, const CostSheet& sheet,
                     UsualCosts& stored, bool triggers_fired) {
  std::vector<EdgeIndex> added;
  sheet.ForEach([&](EdgeIndex e, const CostSheet::Row& row) {
    const bool is_outdated = row.usual_changed || (triggers_fired && row.set);
    if (row.was_reported && (!row.reported || is_outdated)) stored.Remove(graph.edge_ids()[e]);
    if (row.reported && (!row.was_reported || is_outdated)) added.push_back(e);
  });
  SortById(graph, added);
  RunForAll(db, fmt::format("INSERT INTO {} (edge, cost, reverse_cost)", stored.table()), "(?,?,?)",
            "", added, [&](sqlite::Statement& statement, int index, EdgeIndex e) {
              BindCosts(statement, index, graph.edge_ids()[e], sheet[e].usual);
            });
}

}  // namespace cairn

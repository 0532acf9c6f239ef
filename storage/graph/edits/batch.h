#pragma once

#include <array>
#include <optional>
#include <utility>
#include <vector>

#include "storage/graph/edits/cost_sheet.h"
#include "storage/graph/edits/update_batch.h"
#include "storage/graph/side_tables.h"

namespace cairn {

// What batches need of one version of the schema, prepared once.
struct EditStatements {
  explicit EditStatements(sqlite::Connection& db);

  SideTableReader sides;
  UsualCosts usual;
  sqlite::Statement insert;
  sqlite::Statement remove;
  sqlite::Statement list_vertex;
  std::array<sqlite::Statement, 3> set_costs;  // Along, against, and both.
  sqlite::Statement set_stock_costs;
  bool index_may_refuse;  // One of the user's own, on `edges`.
};

// One update in the making, within the caller's transaction. It acts as its changes would one by
// one: edges and vertices that come, go or move are applied at once to a copy of the graph, which
// the next change sees. Costs gather in a sheet, by the edges' numbers.
class Batch {
 public:
  // With a `stock_schema`, no trigger of the user's watches the order of the writes.
  Batch(sqlite::Connection& db, EditStatements& statements, const Graph& graph,
        const UpdateTerms& terms, bool stock_schema);

  // False if it names a road which the graph lacks, and then it has done nothing. A feed may have
  // millions of those, so only the first is explained, by unknown().
  bool Make(const EdgeChange& change);
  const std::optional<Error>& unknown() const { return unknown_; }

  // Asks memory for what the first few of `changes` will read. In a shuffled table each row would
  // otherwise wait for a dozen cache misses, one after another.
  static constexpr size_t kLookAhead = 32;
  void LookAhead(std::span<const EdgeChange> changes);

  // Writes what is left, and gives what the batch has made of the graph.
  GraphDelta Finish();

 private:
  using NewCosts = std::array<std::optional<Weight>, 2>;  // Along an edge, and against it.

  bool MakeAsSpelled(const EdgeChange& change);
  bool SetOnMap(const MapChange& map, const EdgeChange& change);
  void Add(const Id& id, const EdgeChange& change);
  void Remove(EdgeIndex e);
  void Reshape(GraphDelta step);
  bool NoteUnknown(ErrorCode code, const Id& id);
  bool SetBetween(const EdgeChange& change);
  bool PlanArcs(Vertex tail, Vertex head, std::optional<Weight> cost, const EdgeChange& change);
  std::optional<Weight> Scaled(EdgeIndex e, Weight usual, const EdgeChange& change) const;
  void Reweigh(EdgeIndex e, const NewCosts& costs);
  void WriteNow(EdgeIndex e, const NewCosts& costs);

  sqlite::Connection& db_;
  EditStatements& statements_;
  const UpdateTerms& terms_;
  const bool writes_late_;  // Each edge's costs are written once, at the end.
  const bool had_schedules_;
  Graph graph_;  // Its costs are out of date where the sheet has a row.
  CostSheet sheet_{graph_, statements_.usual};
  GraphDelta delta_;  // All but the edges, which the sheet has.
  std::optional<Error> unknown_;
  std::vector<EdgeIndex> between_;
  std::vector<std::pair<EdgeIndex, NewCosts>> planned_;
};

}  // namespace cairn

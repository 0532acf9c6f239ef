#include "storage/graph/edits/batch.h"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "src/base/error.h"
#include "src/base/text.h"
#include "src/graph/places/edge_line.h"
#include "src/graph/places/geography.h"
#include "storage/graph/edits/bulk_writer.h"
#include "storage/graph/edits/change_check.h"
#include "storage/graph/edits/map_editor.h"

namespace cairn {
namespace {

// Fewer edges do not repay the statements that writing in bulk has to compile.
constexpr size_t kLeastBulkEdges = 1000;

template <class T>
void MoveAll(std::vector<T>& from, std::vector<T>& to) {
  std::ranges::move(from, std::back_inserter(to));
}

}  // namespace

EditStatements::EditStatements(sqlite::Connection& db)
    : sides(db),
      usual(db),
      insert(db,
             "INSERT INTO edges (id, source, target, cost, reverse_cost) VALUES (?, ?, ?, ?, ?)"),
      remove(db, "DELETE FROM edges WHERE id = ?"),
      list_vertex(db,
                  "INSERT INTO vertices (id) SELECT ?1"
                  " WHERE NOT EXISTS (SELECT 1 FROM vertices WHERE id = ?1)"),
      set_costs{sqlite::Statement(db, "UPDATE edges SET cost = ?1 WHERE id = ?3"),
                sqlite::Statement(db, "UPDATE edges SET reverse_cost = ?2 WHERE id = ?3"),
                sqlite::Statement(db, "UPDATE edges SET cost = ?, reverse_cost = ? WHERE id = ?")},
      // OR FAIL spares a journal, but would override the OR IGNORE in a user's trigger.
      set_stock_costs(db, "UPDATE OR FAIL edges SET cost = ?, reverse_cost = ? WHERE id = ?"),
      index_may_refuse(db.Integer(R"sql(
        SELECT count(*) FROM pragma_index_list('edges') AS list WHERE origin = 'c' AND
          ("unique" OR partial OR EXISTS (SELECT 1 FROM pragma_index_xinfo(list.name) WHERE cid = -2))
        )sql") > 0) {}

Batch::Batch(sqlite::Connection& db, EditStatements& statements, const Graph& graph,
             const UpdateTerms& terms, bool stock_schema)
    : db_(db),
      statements_(statements),
      terms_(terms),
      // A late write could not say which change such an index has refused.
      writes_late_(stock_schema && !statements.index_may_refuse),
      had_schedules_(graph.schedule_count() > 0),
      graph_(graph) {
  if (!terms.replace) return;
  sheet_.RestoreAll();
  if (writes_late_) return;
  sheet_.ForEach([&](EdgeIndex e, const CostSheet::Row& row) {
    WriteNow(e, {row.now[0], row.now[1]});
  });
}

// Each loop needs what the one before has asked for, and its own rounds do not wait for each other.
void Batch::LookAhead(std::span<const EdgeChange> changes) {
  if (!sheet_.HasPlaceFor(0)) return;  // So far, the update is small.
  changes = changes.first(std::min(changes.size(), kLookAhead));
  std::array<std::pair<Vertex, Vertex>, kLookAhead> ends{};
  size_t count = 0;
  between_.clear();
  for (const EdgeChange& change : changes) {
    if (change.edge) {
      if (const std::optional<EdgeIndex> e = graph_.edge_ids().Find(*change.edge))
        between_.push_back(*e);
    } else if (change.from && change.to) {
      ends[count] = {graph_.vertex_ids().Find(*change.from).value_or(kNoVertex),
                     graph_.vertex_ids().Find(*change.to).value_or(kNoVertex)};
      count += std::max(ends[count].first, ends[count].second) != kNoVertex ? 1 : 0;
    }
  }
  const Digraph& digraph = graph_.digraph();
  for (const auto& [from, to] : std::span(ends).first(count)) {
    for (const Direction direction : {kForward, kBackward}) digraph.arcs(direction).Prefetch(from);
  }
  for (const auto& [from, to] : std::span(ends).first(count)) {
    if (!graph_.Exists(from) || !graph_.Exists(to)) continue;
    for (const Direction direction : {kForward, kBackward})
      __builtin_prefetch(digraph.arcs(direction)[from].data());
  }
  for (const auto& [from, to] : std::span(ends).first(count)) {
    const std::span<const Arc> arcs = digraph.arcs(kForward)[from];
    for (const Arc& arc : arcs.first(std::min(arcs.size(), kLookAhead))) {
      if (arc.head == to && arc.edge != kInnerEdge) between_.push_back(arc.edge);
    }
  }
  for (const EdgeIndex e : between_) {
    __builtin_prefetch(&graph_.edge(e));
    if (sheet_.HasPlaceFor(e)) __builtin_prefetch(&sheet_[e]);
  }
}

bool Batch::Make(const EdgeChange& change) {
  CheckChange(change, terms_);
  const bool has_names =
      graph_.vertex_ids().kind() == IdKind::kText || graph_.edge_ids().kind() == IdKind::kText;
  return has_names ? MakeAsSpelled(Respelled(graph_, change)) : MakeAsSpelled(change);
}

bool Batch::MakeAsSpelled(const EdgeChange& change) {
  if (change.map) return SetOnMap(*change.map, change);
  if (!change.edge) return SetBetween(change);
  if (change.from) {
    Add(NewId(*change.edge, graph_.edge_ids()), change);
    return true;
  }
  const std::optional<EdgeIndex> e = graph_.FindEdge(*change.edge);
  if (!e) return NoteUnknown(ErrorCode::kUnknownEdge, *change.edge);
  if (change.remove) {
    Remove(*e);
  } else if (change.scale == EdgeChange::Scale::kNone) {
    Reweigh(*e, {change.cost, change.reverse_cost});
  } else {
    const CostPair usual = sheet_.At(*e).usual;
    Reweigh(*e, {Scaled(*e, usual[0], change), Scaled(*e, usual[1], change)});
  }
  return true;
}

// Returns false.
bool Batch::NoteUnknown(ErrorCode code, const Id& id) {
  if (unknown_) return false;
  const bool is_edge = code == ErrorCode::kUnknownEdge;
  const IdKind kind = (is_edge ? graph_.edge_ids() : graph_.vertex_ids()).kind();
  unknown_.emplace(code, fmt::format("no {} {} in the graph", is_edge ? "edge" : "vertex",
                                     Describe(AsKind(id, kind))));
  return false;
}

bool Batch::SetOnMap(const MapChange& map, const EdgeChange& change) {
  if (map.vertex) {
    const Id id = NewId(*map.vertex, graph_.vertex_ids());
    PlaceVertex(db_, graph_, id, *map.at);
    Reshape({.vertices = {{id, /*listed=*/true, *map.at}}});
    return true;
  }
  const auto ends_of = [&](const Id& id) {
    const Edge& edge = graph_.edge(graph_.RequireEdge(id));
    return std::pair(graph_.IdOf(edge.source), graph_.IdOf(edge.target));
  };
  // No later change depends on what a rule makes of the arcs, so the copy does without it.
  try {
    for (const std::string& spelling : SetTurn(db_, graph_, map, change.cost, ends_of))
      delta_.turns.push_back(statements_.sides.FindTurns(spelling));
    return true;
  } catch (const Error& error) {
    if (error.code() != ErrorCode::kUnknownEdge) throw;
    if (!unknown_) unknown_ = error;
    return false;
  }
}

void Batch::Add(const Id& id, const EdgeChange& change) {
  if (graph_.FindEdge(id)) {
    RefuseChange("edge " + Describe(id) +
                 R"( exists; change it without "from" and "to", or delete it first)");
  }
  const EdgeRow row{NewId(*change.from, graph_.vertex_ids()),
                    NewId(*change.to, graph_.vertex_ids()), change.cost.value_or(kInfinity),
                    change.reverse_cost.value_or(kInfinity)};
  GraphDelta step{.edges = {{id, row}}};
  for (const Id& end : {row.source, row.target}) {
    statements_.list_vertex.With(end).Run();
    const std::optional<Vertex> v = graph_.vertex_ids().Find(end);
    step.vertices.push_back({end, /*listed=*/true, v ? graph_.point(*v) : Point{}});
  }
  statements_.insert.With(id, row.source, row.target, row.cost, row.reverse_cost).Run();

  // A schedule may be stored before its edge. One of a deleted edge of this id is gone.
  std::shared_ptr<const Schedule> schedule = statements_.sides.FindSchedule(id);
  if (schedule && !schedule->fault.empty()) RefuseChange(schedule->fault);
  if (schedule || had_schedules_ || !delta_.schedules.empty())
    step.schedules.push_back({id, std::move(schedule)});
  step.roads.push_back(statements_.sides.FindRoad(id));
  Reshape(std::move(step));
  sheet_.Restate(*graph_.FindEdge(id));
}

void Batch::Remove(EdgeIndex e) {
  const Id id = graph_.edge_ids()[e];
  statements_.remove.With(id).Run();
  statements_.usual.Remove(id);
  Reshape({.edges = {{id, std::nullopt}}});
  sheet_.Restate(e);
}

void Batch::Reshape(GraphDelta step) {
  graph_.Apply(step);
  MoveAll(step.vertices, delta_.vertices);
  MoveAll(step.schedules, delta_.schedules);
  MoveAll(step.roads, delta_.roads);
}

bool Batch::SetBetween(const EdgeChange& change) {
  const std::optional<Vertex> source = graph_.FindVertex(*change.from);
  const std::optional<Vertex> target = graph_.FindVertex(*change.to);
  if (!source || !target)
    return NoteUnknown(ErrorCode::kUnknownVertex, source ? *change.to : *change.from);
  between_.clear();
  graph_.AppendEdgesBetween(*source, *target, between_);
  // Both directions are found before either is written, so that a skipped change leaves no half.
  planned_.clear();
  if ((change.cost || !change.reverse_cost) && !PlanArcs(*source, *target, change.cost, change))
    return false;
  if (change.reverse_cost && !PlanArcs(*target, *source, change.reverse_cost, change)) return false;
  for (const auto& [e, costs] : planned_) Reweigh(e, costs);
  return true;
}

// Adds to `planned_` the new costs of the arcs from `tail` to `head` that are open, or usually are.
// A closed one looks like the wrong way of a one-way street, so it can only be closed again.
bool Batch::PlanArcs(Vertex tail, Vertex head, std::optional<Weight> cost,
                     const EdgeChange& change) {
  const bool closes =
      cost == kInfinity || (change.scale == EdgeChange::Scale::kSpeed && change.amount == 0);
  bool found = false;
  for (const EdgeIndex e : between_) {
    const Edge& edge = graph_.edge(e);
    NewCosts costs;
    for (size_t i = 0; i < costs.size(); ++i) {
      if ((i == 0 ? edge.source : edge.target) != tail) continue;
      found |= closes;
      const CostSheet::Row& row = sheet_.At(e);
      if (row.now[i] == kInfinity && row.usual[i] == kInfinity) continue;
      costs[i] = cost ? cost : Scaled(e, row.usual[i], change);
    }
    if (!costs[0] && !costs[1]) continue;
    planned_.emplace_back(e, costs);
    found = true;
  }
  if (found || unknown_) return found;
  unknown_.emplace(
      ErrorCode::kUnknownEdge,
      fmt::format(R"(no open arc from {} to {}; to reopen or add one, name its "edge")",
                  Describe(graph_.IdOf(tail)), Describe(graph_.IdOf(head))));
  return false;
}

// Nothing for a direction that is usually closed.
std::optional<Weight> Batch::Scaled(EdgeIndex e, Weight usual, const EdgeChange& change) const {
  if (usual == kInfinity) return std::nullopt;
  Weight cost = usual * change.amount;
  if (change.scale == EdgeChange::Scale::kSpeed) {
    double metres = graph_.road(e).metres;
    if (metres < 0) metres = IsGeographic(graph_) ? MetresOf(graph_, e) : std::nan("");
    if (std::isnan(metres)) {
      RefuseChange("edge " + Describe(graph_.edge_ids()[e]) +
                   " has no length in metres, so give it a cost or a factor and no speed");
    }
    cost = change.amount > 0 ? metres * 3.6 / change.amount : kInfinity;
  }
  CheckCost(cost);
  return cost;
}

void Batch::Reweigh(EdgeIndex e, const NewCosts& costs) {
  sheet_.Set(e, costs, terms_.temporary);
  if (!writes_late_) WriteNow(e, costs);
}

// Only the costs that are given are written, since a user's trigger may have changed the other.
void Batch::WriteNow(EdgeIndex e, const NewCosts& costs) {
  if (!costs[0] && !costs[1]) return;
  const CostPair& now = sheet_[e].now;
  statements_.set_costs[!costs[1]   ? 0
                        : !costs[0] ? 1
                                    : 2]
      .With(now[0], now[1], graph_.edge_ids()[e])
      .Run();
}

GraphDelta Batch::Finish() {
  std::vector<EdgeIndex> unwritten;
  sheet_.ForEach([&](EdgeIndex e, const CostSheet::Row& row) {
    if (row.set && writes_late_) unwritten.push_back(e);
  });
  delta_.weights.reserve(unwritten.size());
  const bool in_bulk = unwritten.size() >= kLeastBulkEdges;
  if (in_bulk) {
    WriteCosts(db_, graph_, sheet_, std::move(unwritten));
  } else {
    for (const EdgeIndex e : unwritten)
      statements_.set_stock_costs.With(sheet_[e].now[0], sheet_[e].now[1], graph_.edge_ids()[e])
          .Run();
  }
  WriteUsualCosts(db_, graph_, sheet_, statements_.usual, /*triggers_fired=*/!in_bulk);

  sheet_.ForEach([&](EdgeIndex e, const CostSheet::Row& row) {
    const Edge& edge = graph_.edge(e);
    if (row.restated) {
      delta_.edges.push_back({graph_.edge_ids()[e], std::nullopt});
      if (!edge.exists()) return;
      delta_.edges.back().row = {graph_.IdOf(edge.source), graph_.IdOf(edge.target), row.now[0],
                                 row.now[1]};
    } else if (row.now != CostPair{edge.cost, edge.reverse_cost}) {
      delta_.weights.push_back({e, row.now[0], row.now[1]});
    }
  });
  return std::move(delta_);
}

}  // namespace cairn

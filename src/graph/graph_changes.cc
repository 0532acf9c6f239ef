// How a graph becomes its next version.
#include <algorithm>
#include <array>
#include <utility>

#include "src/base/sorting.h"
#include "src/graph/graph.h"

namespace cairn {

std::vector<ArcChange> Graph::Apply(const GraphDelta& delta, const ChangeSieve& sieve) {
  constexpr size_t kEdgesPerChange =
      5;  // Finding one edge's arcs costs as much as passing so many.
  SetVertices(delta.vertices);
  std::vector<ArcChange> changes;
  if (delta.weights.size() > edge_count() / kEdgesPerChange) {
    SetManyCosts(delta.weights, sieve, changes);
  } else {
    for (const GraphDelta::Reweighing& costs : delta.weights) SetCosts(costs, changes);
  }
  for (const auto& [id, row] : delta.edges) {
    if (!row && !edge_ids_.Find(id)) continue;
    const EdgeIndex e = InternEdge(id);
    Edge edge;
    if (row) {
      edge = {InternVertex(row->source), InternVertex(row->target), row->cost, row->reverse_cost};
    } else {
      SetSchedule(e, nullptr);
      SetRoad(e, {}, changes);
      SetValues(e, {});
    }
    if (edge.source != edges_[e].source || edge.target != edges_[e].target) {
      SetEdge(e, edge, changes);
    } else {
      SetCosts({e, edge.cost, edge.reverse_cost}, changes);
    }
  }
  for (const auto& [id, schedule] : delta.schedules) {
    if (const std::optional<EdgeIndex> e = FindEdge(id)) SetSchedule(*e, schedule);
  }
  for (const auto& [id, road, values] : delta.roads) {
    const std::optional<EdgeIndex> e = FindEdge(id);
    if (!e) continue;
    SetRoad(*e, road, changes);
    SetValues(*e, values);
  }
  SetTurns(delta.turns, changes);
  const auto opens_or_closes = [](const ArcChange& arc) {
    return arc.before == kInfinity || arc.after == kInfinity;
  };
  if (has_points() && std::ranges::any_of(changes, opens_or_closes)) place_index_.NoteLinks();
  version_ = delta.version;
  return changes;
}

Vertex Graph::InternVertex(const Id& id) {
  const Vertex v = vertex_ids_.Intern(id);
  if (v == vertex_count()) {
    mentions_.push_back(0);
    digraph_.Grow(v + 1);
  }
  return v;
}

EdgeIndex Graph::InternEdge(const Id& id) {
  const EdgeIndex e = edge_ids_.Intern(id);
  edges_.Grow(edge_ids_.size());
  return e;
}

void Graph::SetVertices(std::span<const GraphDelta::VertexState> states) {
  std::vector<EdgeIndex> moved_edges;
  for (const GraphDelta::VertexState& state : states) {
    if (!state.listed && !vertex_ids_.Find(state.id)) continue;
    const Vertex v = InternVertex(state.id);
    mentions_.Edit(v) = (mentions_[v] & ~kListed) | (state.listed ? kListed : 0);
    if (point(v) == state.point) continue;
    points_.Grow(vertex_count());
    points_.Edit(v) = state.point;
    place_index_.NoteMove(SnapTo::kVertex, v);
    AppendEdgesAt(v, moved_edges);
  }
  SortOutRepeats(moved_edges);
  for (const EdgeIndex e : moved_edges) place_index_.NoteMove(SnapTo::kEdge, e);
}

void Graph::SetSchedule(EdgeIndex e, std::shared_ptr<const Schedule> schedule) {
  const bool had = this->schedule(e) != nullptr;
  if (!had && !schedule) return;
  schedule_count_ += (schedule ? 1 : 0) - (had ? 1 : 0);
  schedules_.Grow(size_t{e} + 1);
  schedules_.Edit(e) = std::move(schedule);
}

void Graph::SetRoad(EdgeIndex e, const Road& road, std::vector<ArcChange>& changes) {
  const Road old = roads_[e].Copy();
  if (old == road) return;
  if (old.bends != road.bends) place_index_.NoteMove(SnapTo::kEdge, e);
  const auto change = [&] {
    CountEnds(e, -1);
    roads_.Set(e, road);
    CountEnds(e, +1);
  };
  if (((old.kinds ^ road.kinds) & kLocal) != 0) {
    Rewire({edges_[e].source, edges_[e].target}, e, change, changes);
  } else {
    change();
  }
}

void Graph::SetValues(EdgeIndex e, std::span<const std::pair<std::string, double>> values) {
  for (const KeptColumn& column : kept_) SetKept(kept_, column.name, e, std::nan(""));
  for (const auto& [name, value] : values) SetKept(kept_, name, e, value);
}

void Graph::CountEnds(EdgeIndex e, int sign) {
  if (!edges_[e].exists()) return;
  for (const Vertex end : {edges_[e].source, edges_[e].target}) {
    mentions_.Edit(end) += sign * kEdgeEnd;
    if (IsLocal(e)) junctions_.Edit(end).local_edges += sign;
  }
}

// While no direction opens or closes, the arcs stay where they are, whatever rules there are.
// Returns whether their weights are left for the caller to set.
inline bool Graph::NoteCosts(const GraphDelta::Reweighing& costs, std::vector<ArcChange>& changes) {
  const EdgeIndex e = costs.edge;
  const Edge old = edges_[e];
  const Edge edge{old.source, old.target, costs.cost, costs.reverse_cost};
  if (edge == old) return false;
  // The two arcs of a loop cannot be told apart.
  if ((old.cost == kInfinity) != (edge.cost == kInfinity) ||
      (old.reverse_cost == kInfinity) != (edge.reverse_cost == kInfinity) ||
      edge.source == edge.target) {
    SetEdge(e, edge, changes);
    return false;
  }
  edges_.Edit(e) = edge;
  least_weight_ = std::min({least_weight_, edge.cost, edge.reverse_cost});
  return true;
}

void Graph::SetManyCosts(std::span<const GraphDelta::Reweighing> all, const ChangeSieve& sieve,
                         std::vector<ArcChange>& changes) {
  for (const GraphDelta::Reweighing& costs : all) NoteCosts(costs, changes);
  const auto source_of = [&](const Arc& arc) {
    return arc.edge < edges_.size() ? &edges_[arc.edge].cost : nullptr;
  };
  const auto weight_of = [&](Vertex tail, const Arc& arc) {
    if (arc.edge == kInnerEdge) return arc.weight;
    const Edge& edge = edges_[arc.edge];
    if (edge.source == edge.target) return arc.weight;
    const std::array costs = {edge.cost, edge.reverse_cost};
    return costs[junctions_.Whole(tail) == edge.source ? 0 : 1];
  };
  Vertex held_back = kNoVertex;
  digraph_.ReweighAll(source_of, weight_of, [&](Vertex tail, const Arc& arc, Weight weight) {
    if (tail != held_back && (!sieve || sieve(tail))) {
      changes.push_back({tail, arc.head, arc.weight, weight});
    } else {
      held_back = tail;
    }
  });
}

void Graph::SetCosts(const GraphDelta::Reweighing& costs, std::vector<ArcChange>& changes) {
  if (!NoteCosts(costs, changes)) return;
  const EdgeIndex e = costs.edge;
  const Edge& edge = edges_[e];
  const auto reweigh = [&](Vertex tail, const Arc& arc) {
    const Weight before = digraph_.Reweigh(tail, arc);
    if (before != arc.weight) changes.push_back({tail, arc.head, before, arc.weight});
  };
  if (IsPlain(edge)) {
    ForEachArcOf(e, edge, reweigh);
    return;
  }
  Arcs arcs;
  AppendArcs(e, arcs);
  for (const auto& [tail, arc] : arcs) reweigh(tail, arc);
}

void Graph::SetEdge(EdgeIndex e, const Edge& edge, std::vector<ArcChange>& changes) {
  const Edge old = edges_[e];
  const bool moves = old.source != edge.source || old.target != edge.target;
  least_weight_ = std::min({least_weight_, edge.cost, edge.reverse_cost});
  if (moves && has_points()) place_index_.NoteMove(SnapTo::kEdge, e);
  closed_.Note(e, edge, moves);
  const std::span<const SharedRule> rules = junctions_.RulesOn(moves ? e : kNoEdge);
  Enforce(/*dropped=*/rules, {}, changes);
  if (IsPlain(old) && IsPlain(edge)) {
    SetPlainEdge(e, edge, changes);
  } else if (!moves) {
    const auto reweigh = [&] { edges_.Edit(e) = edge; };
    Rewire({}, e, reweigh, changes);
  } else {
    const auto move = [&] {
      CountEnds(e, -1);
      edges_.Edit(e) = edge;
      CountEnds(e, +1);
    };
    Rewire({old.source, old.target, edge.source, edge.target}, e, move, changes);
  }
  Enforce({}, /*added=*/rules, changes);
}

void Graph::SetPlainEdge(EdgeIndex e, const Edge& edge, std::vector<ArcChange>& changes) {
  const Edge old = edges_[e];
  ForEachArcOf(e, old, [&](Vertex tail, const Arc& arc) { digraph_.Erase(tail, arc); });
  ForEachArcOf(e, edge, [&](Vertex tail, const Arc& arc) { digraph_.Insert(tail, arc); });

  const auto report = [&](const Edge& before, const Edge& after, Vertex source, Vertex target) {
    if (before.cost != after.cost) changes.push_back({source, target, before.cost, after.cost});
    if (before.reverse_cost != after.reverse_cost) {
      changes.push_back({target, source, before.reverse_cost, after.reverse_cost});
    }
  };
  if (old.source == edge.source && old.target == edge.target) {
    edges_.Edit(e) = edge;
    report(old, edge, edge.source, edge.target);
    return;
  }
  CountEnds(e, -1);
  edges_.Edit(e) = edge;
  CountEnds(e, +1);
  report(old, Edge{}, old.source, old.target);
  report(Edge{}, edge, edge.source, edge.target);
}

}  // namespace cairn

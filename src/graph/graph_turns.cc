// How a graph expands its turn rules and local roads into arcs, on loading and on each change.
#include <algorithm>
#include <map>
#include <tuple>
#include <utility>

#include "src/base/sorting.h"
#include "src/graph/graph.h"

namespace cairn {

void Graph::AppendPassages(EdgeIndex e, bool along, std::vector<Passage>& out) const {
  const Edge& edge = edges_[e];
  junctions_.AppendPassages(e, along ? edge.source : edge.target, along ? edge.target : edge.source,
                            IsLocal(e), out);
}

std::vector<TurnRule> Graph::TurnRules() const {
  std::vector<TurnRule> rows;
  for (EdgeIndex e = 0; e < junctions_.rules_.size(); ++e) {
    for (const SharedRule& rule : junctions_.RulesOn(e)) {
      if (rule->edges[0] == e) rows.push_back(rule->row);
    }
  }
  return rows;
}

// A rule may come before its edges. Null if this graph can have no such edges.
SharedRule Graph::Number(const TurnRule& row) {
  NumberedRule rule{row, {}};
  for (Id& id : rule.row.path) {
    id = AsKind(id, edge_ids_.kind());
    if (edge_ids_.kind() == IdKind::kInteger && !std::holds_alternative<int64_t>(id))
      return nullptr;
    rule.edges.push_back(InternEdge(id));
  }
  if (row.via) rule.row.via = AsKind(*row.via, vertex_ids_.kind());
  return std::make_shared<const NumberedRule>(std::move(rule));
}

// The vertices between a rule's edges, for each direction of the first in which they all join.
Graph::Marks Graph::MarksOf(const SharedRule& rule) const {
  Marks marks;
  const Edge& first = edges_[rule->edges[0]];
  for (Vertex v : {first.target, first.source}) {
    if (v == kNoVertex || (rule->row.via && *rule->row.via != vertex_ids_[v])) continue;
    const size_t before = marks.size();
    for (size_t done = 1; done < rule->edges.size() && v != kNoVertex; ++done) {
      marks.push_back({v, {rule, done}});
      const Edge& next = edges_[rule->edges[done]];
      v = next.source == v ? next.target : next.target == v ? next.source : kNoVertex;
    }
    if (v == kNoVertex) marks.resize(before);
    if (first.source == first.target) break;
  }
  return marks;
}

void Graph::LayOut(Vertex v) {
  if (junctions_.at(v) == nullptr) return;
  Junction& junction = junctions_.Edit(v);
  junction.LayOut(v, mentions_[v] / kEdgeEnd > junction.local_edges, [&] {
    const Vertex copy = vertex_ids_.AddAlias(v);
    mentions_.push_back(0);
    digraph_.Grow(copy + 1);
    junctions_.AddCopy(copy, v);
    return copy;
  });
}

void Graph::AppendArcs(EdgeIndex e, Arcs& arcs) const {
  Edge edge = edges_[e];
  if (IsPlain(edge)) {
    ForEachArcOf(e, edge, [&](Vertex tail, const Arc& arc) { arcs.emplace_back(tail, arc); });
    return;
  }
  // Both directions of a loop join the same copies.
  if (edge.source == edge.target)
    edge.cost = std::min(edge.cost, std::exchange(edge.reverse_cost, kInfinity));
  std::vector<Passage> passages;
  for (const bool along : {true, false}) {
    const Weight cost = along ? edge.cost : edge.reverse_cost;
    if (cost == kInfinity) continue;
    passages.clear();
    AppendPassages(e, along, passages);
    for (const Passage& passage : passages)
      arcs.emplace_back(passage.tail, Arc{passage.head, e, cost});
  }
}

Digraph Graph::Expand(const std::vector<TurnRule>& rules) {
  for (const TurnRule& row : rules) {
    const SharedRule rule = Number(row);
    if (!rule) continue;
    junctions_.List(rule);
    for (const auto& [v, mark] : MarksOf(rule)) junctions_.Edit(v).marks.push_back(mark);
  }
  for (EdgeIndex e = 0; e < edge_count(); ++e) {
    if (!IsLocal(e)) continue;
    for (const Vertex end : {edges_[e].source, edges_[e].target})
      ++junctions_.Edit(end).local_edges;
  }
  const Vertex wholes = vertex_ids_.size();
  for (Vertex v = 0; v < wholes; ++v) LayOut(v);
  Arcs arcs;
  return Digraph(vertex_ids_.size(), [&](const auto& add) {
    for (EdgeIndex e = 0; e < edge_count(); ++e) {
      arcs.clear();
      AppendArcs(e, arcs);
      for (const auto& [tail, arc] : arcs) add(tail, arc);
    }
    for (Vertex v = 0; v < wholes; ++v) junctions_.ForEachInnerArc(v, add);
  });
}

// Runs `change`, which may edit `e` and the junctions `around`, and mends the arcs that differ.
void Graph::Rewire(std::vector<Vertex> around, EdgeIndex e, const std::function<void()>& change,
                   std::vector<ArcChange>& changes) {
  std::erase(around, kNoVertex);
  SortOutRepeats(around);
  std::vector<Vertex> parts;
  for (const Vertex v : around) junctions_.AppendParts(v, parts);
  std::vector<EdgeIndex> edges = {e};
  for (const Vertex part : parts) {
    for (const Direction direction : {kForward, kBackward}) {
      for (const Arc& arc : digraph_.arcs(direction)[part]) edges.push_back(arc.edge);
    }
  }
  std::erase_if(edges, [](EdgeIndex one) { return one == kNoEdge || one == kInnerEdge; });
  SortOutRepeats(edges);

  const auto key = [](const std::pair<Vertex, Arc>& one) {
    return std::tuple(one.first, one.second.head, one.second.edge, one.second.weight);
  };
  const auto list = [&] {
    Arcs arcs;
    for (const EdgeIndex one : edges) AppendArcs(one, arcs);
    for (const Vertex v : around)
      junctions_.ForEachInnerArc(v, [&](Vertex tail, Arc arc) { arcs.emplace_back(tail, arc); });
    std::ranges::sort(arcs, {}, key);
    return arcs;
  };
  const Arcs before = list();
  change();
  for (const Vertex v : around) LayOut(v);
  const Arcs after = list();

  // The two arcs of a loop cannot be told apart, so a loop's always go and come again.
  const auto stays = [&](const std::pair<Vertex, Arc>& one, const Arcs& others) {
    return one.first != one.second.head && std::ranges::binary_search(others, key(one), {}, key);
  };
  for (const auto& one : before) {
    if (stays(one, after)) continue;
    digraph_.Erase(one.first, one.second);
    changes.push_back({one.first, one.second.head, one.second.weight, kInfinity});
  }
  for (const auto& one : after) {
    if (stays(one, before)) continue;
    digraph_.Insert(one.first, one.second);
    changes.push_back({one.first, one.second.head, kInfinity, one.second.weight});
  }
}

// Each junction is laid out once, however many of the rules pass it.
void Graph::Enforce(std::span<const SharedRule> dropped, std::span<const SharedRule> added,
                    std::vector<ArcChange>& changes) {
  std::vector<Vertex> around;
  std::vector<const NumberedRule*> gone;
  for (const SharedRule& rule : dropped) {
    gone.push_back(rule.get());
    for (const auto& [v, mark] : MarksOf(rule)) around.push_back(v);
  }
  Marks marks;
  for (const SharedRule& rule : added) std::ranges::move(MarksOf(rule), std::back_inserter(marks));
  for (const auto& [v, mark] : marks) around.push_back(v);
  if (around.empty()) return;
  SortOutRepeats(around);
  std::ranges::sort(gone);
  const auto change = [&] {
    for (const Vertex v : around) {
      std::erase_if(junctions_.Edit(v).marks, [&](const Junction::Mark& mark) {
        return std::ranges::binary_search(gone, mark.rule.get());
      });
    }
    for (const auto& [v, mark] : marks) junctions_.Edit(v).marks.push_back(mark);
  };
  Rewire(around, kNoEdge, change, changes);
}

void Graph::SetTurns(std::span<const GraphDelta::TurnState> states,
                     std::vector<ArcChange>& changes) {
  std::map<std::string_view, const GraphDelta::TurnState*> latest;  // By spelling.
  std::vector<EdgeIndex> firsts;
  for (const GraphDelta::TurnState& state : states) {
    latest[state.spelling] = &state;
    const std::optional<std::vector<Id>> path = ParseTurnPath(state.spelling);
    if (const std::optional<EdgeIndex> e = path ? edge_ids_.Find(path->front()) : std::nullopt)
      firsts.push_back(*e);
  }
  SortOutRepeats(firsts);
  std::vector<SharedRule> dropped;
  for (const EdgeIndex first : firsts) {
    std::ranges::copy_if(junctions_.RulesOn(first), std::back_inserter(dropped),
                         [&](const SharedRule& rule) {
                           return rule->edges[0] == first && latest.contains(rule->row.spelling);
                         });
  }
  junctions_.Unlist(dropped);
  std::vector<SharedRule> added;
  for (const auto& [spelling, state] : latest) {
    for (const TurnRule& row : state->rules) {
      if (SharedRule rule = Number(row)) junctions_.List(added.emplace_back(std::move(rule)));
    }
  }
  Enforce(dropped, added, changes);
}

}  // namespace cairn

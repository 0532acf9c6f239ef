#include "storage/graph/table_diff.h"

#include <algorithm>
#include <array>
#include <map>
#include <memory>
#include <tuple>
#include <vector>

namespace cairn {
namespace {

// A reshaping is a link, vertex or turn rule that comes or goes. A delta may have one for so many
// edges.
constexpr size_t kEdgesPerReshaping = 100;

bool AreSame(const Schedule* a, const Schedule* b) {
  if (a == nullptr || b == nullptr) return a == b;
  const auto point = [](const Schedule::ProfilePoint& one) { return std::tie(one.time, one.cost); };
  const auto ride = [](const Schedule::Departure& one) {
    return std::tie(one.departure, one.arrival, one.mode, one.trip);
  };
  return a->fault == b->fault && std::ranges::equal(a->profile, b->profile, {}, point, point) &&
         std::ranges::equal(a->departures, b->departures, {}, ride, ride);
}

std::vector<std::pair<std::string, double>> ValuesOf(const std::vector<KeptColumn>& kept,
                                                     EdgeIndex e) {
  std::vector<std::pair<std::string, double>> values;
  for (const KeptColumn& column : kept) {
    if (!std::isnan(column[e])) values.emplace_back(column.name, column[e]);
  }
  std::ranges::sort(values);
  return values;
}

class TableDiff {
 public:
  TableDiff(const Graph& graph, const EdgeTable& table) : graph_(graph), table_(table) {}

  std::optional<GraphDelta> Find(uint64_t version) && {
    if (graph_.vertex_ids().kind() != table_.vertex_ids.kind() ||
        graph_.edge_ids().kind() != table_.edge_ids.kind() || graph_.surface() != table_.surface) {
      return std::nullopt;
    }
    CompareVertices();
    CompareTurns();
    if (!CompareEdges()) return std::nullopt;
    delta_.version = version;
    return std::move(delta_);
  }

 private:
  bool reshaped() const { return reshapings_ > table_.edges.size() / kEdgesPerReshaping; }

  // All are stated, because a graph does not tell which of its vertices have rows.
  void CompareVertices() {
    const Vertex count = table_.vertex_ids.size();
    delta_.vertices.reserve(count);
    for (Vertex v = 0; v < count; ++v) {
      const Id id = table_.vertex_ids[v];
      in_graph_.push_back(graph_.vertex_ids().Find(id).value_or(kNoVertex));
      if (in_graph_.back() == kNoVertex) ++reshapings_;
      delta_.vertices.push_back(
          {id, v < count - table_.unlisted, v < table_.points.size() ? table_.points[v] : Point{}});
    }
    for (Vertex v = 0; v < graph_.vertex_count(); ++v) {
      const Id id = graph_.vertex_ids()[v];
      if (!graph_.Exists(v) || table_.vertex_ids.Find(id)) continue;
      delta_.vertices.push_back({id, false});
      ++reshapings_;
    }
  }

  void CompareTurns() {
    std::map<std::string, std::array<std::vector<TurnRule>, 2>> paths;  // As they were, and are.
    for (TurnRule& rule : graph_.TurnRules()) paths[rule.spelling][0].push_back(rule);
    for (TurnRule rule : table_.turns) {
      for (Id& id : rule.path) id = AsKind(id, graph_.edge_ids().kind());
      if (rule.via) rule.via = AsKind(*rule.via, graph_.vertex_ids().kind());
      paths[rule.spelling][1].push_back(rule);
    }
    for (auto& [spelling, rules] : paths) {
      if (std::ranges::is_permutation(rules[0], rules[1])) continue;
      delta_.turns.push_back({spelling, std::move(rules[1])});
      ++reshapings_;
    }
  }

  bool CompareEdges() {
    delta_.weights.reserve(
        table_.edges.size());  // Growing would hold it twice. Unused room is free.
    for (EdgeIndex row = 0; row < table_.edges.size(); ++row) {
      CompareEdge(row);
      if (reshaped()) return false;
    }
    for (EdgeIndex e = 0; e < graph_.edge_count(); ++e) {
      const Id id = graph_.edge_ids()[e];
      if (!graph_.edge(e).exists() || table_.edge_ids.Find(id)) continue;
      delta_.edges.push_back({id, std::nullopt});
      ++reshapings_;
    }
    return !reshaped();
  }

  void CompareEdge(EdgeIndex row) {
    const Id id = table_.edge_ids[row];
    const std::optional<EdgeIndex> e = graph_.edge_ids().Find(id);
    const RoadView road = table_.roads[row];
    const RoadView old_road = graph_.road(e.value_or(kNoEdge));
    const auto values = ValuesOf(table_.kept, row);
    if (road != old_road || values != ValuesOf(graph_.kept(), e.value_or(kNoEdge)))
      delta_.roads.push_back({id, road.Copy(), values});
    if (((road.kinds ^ old_road.kinds) & kLocal) != 0) ++reshapings_;

    const Edge& now = table_.edges[row];
    const Edge old = e ? graph_.edge(*e) : Edge{};
    const bool moved =
        !old.exists() || old.source != in_graph_[now.source] || old.target != in_graph_[now.target];
    if (!moved && (old.cost != now.cost || old.reverse_cost != now.reverse_cost))
      delta_.weights.push_back({*e, now.cost, now.reverse_cost});
    if (moved) {
      ++reshapings_;
      delta_.edges.push_back(
          {id, EdgeRow{table_.vertex_ids[now.source], table_.vertex_ids[now.target], now.cost,
                       now.reverse_cost}});
    }

    const auto timed = table_.timetable.find(row);
    const Schedule* schedule = timed == table_.timetable.end() ? nullptr : &timed->second;
    if (!AreSame(e ? graph_.schedule(*e) : nullptr, schedule)) {
      delta_.schedules.push_back(
          {id, schedule != nullptr ? std::make_shared<const Schedule>(*schedule) : nullptr});
    }
  }

  const Graph& graph_;
  const EdgeTable& table_;
  std::vector<Vertex> in_graph_;  // By the table's vertex: the graph's, or kNoVertex.
  size_t reshapings_ = 0;
  GraphDelta delta_;
};

}  // namespace

std::optional<GraphDelta> DiffTables(const Graph& graph, const EdgeTable& table, uint64_t version) {
  return TableDiff(graph, table).Find(version);
}

}  // namespace cairn

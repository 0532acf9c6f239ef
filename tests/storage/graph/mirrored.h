#pragma once

#include <fmt/core.h>

#include <map>
#include <set>

#include "storage/checker.h"
#include "storage/graph/graph_loader.h"
#include "storage/graph/graph_store.h"
#include "tests/support/fixtures.h"

// Compares a graph that has followed a database with one that is read afresh.
namespace cairn {

// All that a graph says, by id.
inline std::map<std::string, std::string> Contents(const Graph& graph) {
  std::map<std::string, std::string> rows = {{"version", std::to_string(graph.version())}};
  const auto name = [&](Vertex v) { return Describe(graph.vertex_ids()[v]); };
  for (Vertex v = 0; v < graph.vertex_count(); ++v) {
    if (!graph.Exists(v)) continue;
    rows["vertex " + name(v)] = fmt::format("{} {}", graph.point(v).x, graph.point(v).y);
  }
  for (EdgeIndex e = 0; e < graph.edge_count(); ++e) {
    const Edge& edge = graph.edge(e);
    if (edge.source == kNoVertex) continue;
    std::string& row = rows["edge " + Describe(graph.edge_ids()[e])];
    row = fmt::format("{} {} {} {}", name(edge.source), name(edge.target), edge.cost,
                      edge.reverse_cost);
    const Road road = graph.road(e).Copy();
    if (road != Road{})
      row += fmt::format(" {} {} {} {}", road.metres, road.name, road.kinds, road.bends.size());
    for (const KeptColumn& column : graph.kept()) {
      if (!std::isnan(column[e]))
        rows[fmt::format("{} of {}", column.name, Describe(graph.edge_ids()[e]))] =
            std::to_string(column[e]);
    }
    if (const Schedule* schedule = graph.schedule(e)) {
      row += schedule->fault;
      for (const auto& [time, cost] : schedule->profile) row += fmt::format(" {}:{}", time, cost);
      for (const auto& [leave, arrive, mode, trip] : schedule->departures)
        row += fmt::format(" {}-{}{}{}", leave, arrive, mode, trip);
    }
  }
  std::multiset<std::string> arcs;  // What turn rules and local roads have made of the edges.
  graph.digraph().ForEachArc([&](Vertex tail, const Arc& arc) {
    // A loop is two arcs, or one where a rule has ever been. No route takes either.
    if (tail == arc.head) return;
    arcs.insert(fmt::format("{}>{}={} ", name(tail), name(arc.head), arc.weight));
  });
  for (const TurnRule& rule : graph.TurnRules()) arcs.insert(SpellTurnRule(rule));
  for (const std::string& arc : arcs) rows["arcs"] += arc;
  return rows;
}

// A store, and a bare mirror that notes how it was told.
struct Mirrored : GraphMirror {
  explicit Mirrored(const std::string& file)
      : path(file), store(file, /*sync=*/false), graph(std::make_shared<Graph>(store.Load())) {}

  std::shared_ptr<const Graph> Current() override { return graph; }
  void Apply(const GraphDelta& delta) override {
    graph->Apply(delta);
    last = delta;
  }
  void Reload(Graph fresh, const Stamp& /*stamp*/) override {
    graph = std::make_shared<Graph>(std::move(fresh));
    ++reloads;
  }

  uint64_t Update(const std::vector<EdgeChange>& changes, const UpdateTerms& terms = {}) {
    ChangeList list(changes);
    return store.Update(list, terms, *this, std::nullopt).version;
  }
  void Edit(const std::string& sql) {
    RunSql(path, sql);
    store.Follow(*this);
  }
  size_t last_edge_count() const { return last.weights.size() + last.edges.size(); }
  bool IsAsFresh() const { return Contents(*graph) == Contents(ReadStoredGraph(path).graph); }

  std::string path;
  GraphStore store;
  std::shared_ptr<Graph> graph;
  GraphDelta last;
  int reloads = 0;
};

inline int64_t Ask(const std::string& path, const std::string& sql) {
  return sqlite::Connection(path, sqlite::Access::kWrite).Integer(sql);
}

// Edge i leads from vertex i - 1 to vertex i, and costs 1.
inline EdgeTable ChainOf(int edges) {
  std::string text;
  for (int v = 0; v < edges; ++v) text += fmt::format("{} {} 1\n", v, v + 1);
  return Read(text).table;
}

inline Weight DistanceIn(LiveDatabase& database, const RouteRequest& request) {
  database.RequireNoTrouble();
  RoutePlanner planner(database.routers());
  planner.Begin(request.timed());
  return planner.FindRoute(request).route.distance;
}

inline std::string CheckFailure(const std::string& path) {
  return Failure([&] { CheckDatabase(path, path + ".state", [](const std::string&) {}); });
}

}  // namespace cairn

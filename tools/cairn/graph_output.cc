#include "tools/cairn/graph_output.h"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <numeric>

#include "src/graph/places/geography.h"
#include "tools/protocol/answers/csv_row.h"

namespace cairn {
namespace {

void WriteCsv(const Graph& graph, ResultWriter& file) {
  const IdMap& ids = graph.vertex_ids();
  const auto cost = [](Weight weight) { return weight == kInfinity ? -1 : weight; };
  const Junctions& junctions = graph.junctions();
  const auto write = [&](const Id& id, const Edge& edge, EdgeIndex e) {
    std::string& out = file.out();
    AppendCsvRow(out, id, ids[edge.source], ids[edge.target], cost(edge.cost),
                 cost(edge.reverse_cost));
    if (graph.has_points()) {
      const Point from = graph.point(edge.source);
      const Point to = graph.point(edge.target);
      ExtendCsvRow(out, from.x, from.y, to.x, to.y);
    }
    if (junctions.empty()) return;
    std::string rules;
    for (const SharedRule& rule : junctions.RulesOn(e)) {
      if (rule->edges[0] == e) rules += SpellTurnRule(rule->row);
    }
    ExtendCsvRow(out, SpellRoadKinds(graph.road(e).kinds), rules);
  };

  file.out() += fmt::format("id,source,target,cost,reverse_cost{}{}\n",
                            graph.has_points() ? ",x1,y1,x2,y2" : "",
                            junctions.empty() ? "" : ",road_kinds,turn_rules");
  std::vector<bool> named(graph.whole_count());
  for (EdgeIndex e = 0; e < graph.edge_count(); ++e) {
    if (!graph.edge(e).exists()) continue;
    write(graph.edge_ids()[e], graph.edge(e), e);
    named[graph.edge(e).source] = named[graph.edge(e).target] = true;
  }
  // An edge table knows a vertex only through an edge, so a lone one gets a closed loop.
  int64_t spare_id = graph.edge_count();
  for (Vertex v = 0; v < graph.whole_count(); ++v) {
    if (named[v]) continue;
    while (graph.edge_ids().Find(++spare_id)) {
    }
    write(spare_id, {v, v}, kNoEdge);
  }
}

// A p line promises the ids 1 to N. Other whole numbers are written without one.
void WriteDimacs(const Graph& graph, ResultWriter& file) {
  const IdMap& ids = graph.vertex_ids();
  bool one_to_n = true;
  for (Vertex v = 0; v < graph.whole_count(); ++v) {
    const Id id = ids[v];
    const auto* number = std::get_if<int64_t>(&id);
    if (number == nullptr || *number < 0) {
      throw Error(ErrorCode::kBadRequest,
                  "DIMACS cannot hold the vertex id " + Describe(id) + "; export as csv");
    }
    one_to_n &= *number >= 1 && *number <= graph.whole_count();
  }
  size_t arcs = 0;
  std::vector<bool> has_arc(graph.whole_count());
  for (EdgeIndex e = 0; e < graph.edge_count(); ++e) {
    ForEachArcOf(e, graph.edge(e), [&](Vertex tail, const Arc& arc) {
      has_arc[tail] = has_arc[arc.head] = true;
      ++arcs;
    });
  }
  if (one_to_n) file.out() += fmt::format("p sp {} {}\n", graph.whole_count(), arcs);
  const auto write = [&](Vertex tail, const Arc& arc) {
    std::string& out = file.out();
    out += fmt::format("a {} {} ", ToString(ids[tail]), ToString(ids[arc.head]));
    AppendNumber(arc.weight, out);
    out += '\n';
  };
  for (EdgeIndex e = 0; e < graph.edge_count(); ++e) ForEachArcOf(e, graph.edge(e), write);
  for (Vertex v = 0; v < graph.whole_count() && !one_to_n; ++v) {
    if (!has_arc[v]) write(v, {v, kNoEdge, 0});
  }
}

void WritePoints(const Graph& graph, bool dimacs, ResultWriter& file) {
  std::vector<Vertex> located(graph.whole_count());
  std::iota(located.begin(), located.end(), 0);
  std::erase_if(located, [&](Vertex v) { return !graph.point(v).known(); });
  std::ranges::sort(located, {}, [&](Vertex v) { return graph.vertex_ids()[v]; });
  const bool geographic = IsGeographic(graph);
  const auto scaled = [&](double value) { return geographic ? std::round(value * 1e6) : value; };
  file.out() += dimacs ? fmt::format("p aux sp co {}\n", located.size()) : "id,x,y\n";
  for (const Vertex v : located) {
    const Point point = graph.point(v);
    if (dimacs) {
      file.out() += fmt::format("v {} {} {}\n", ToString(graph.vertex_ids()[v]), scaled(point.x),
                                scaled(point.y));
    } else {
      AppendCsvRow(file.out(), graph.vertex_ids()[v], point.x, point.y);
    }
  }
}

}  // namespace

void WriteGraphFiles(const Graph& graph, bool dimacs, const std::string& path,
                     const std::string& coords_path) {
  ResultWriter file(path);
  (dimacs ? WriteDimacs : WriteCsv)(graph, file);
  file.Finish();
  if (coords_path.empty()) return;
  ResultWriter points(coords_path);
  WritePoints(graph, dimacs, points);
  points.Finish();
}

}  // namespace cairn

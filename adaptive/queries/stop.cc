#include "adaptive/queries/stop.h"

#include <absl/container/inlined_vector.h>

#include <algorithm>

#include "src/base/sorting.h"
#include "src/graph/places/edge_line.h"

namespace cairn {
namespace {

using Crossings = absl::InlinedVector<Crossing, 8>;
using EdgeList = absl::InlinedVector<EdgeIndex, 8>;

Crossing AtCopy(Vertex v) { return {{v, 0, v, v}}; }

// Those with an arc at `v`, each once. With `other`, only those that lead to or from there.
EdgeList EdgesAt(const Graph& graph, Vertex v, Vertex other = kNoVertex) {
  EdgeList edges;
  const auto add = [&](Vertex part) {
    for (const Direction direction : {kForward, kBackward}) {
      for (const Arc& arc : graph.digraph().arcs(direction)[part]) {
        if (arc.edge != kInnerEdge &&
            (other == kNoVertex || graph.junctions().Whole(arc.head) == other)) {
          edges.push_back(arc.edge);
        }
      }
    }
  };
  add(v);
  if (const Junction* junction = graph.junctions().at(v))
    std::ranges::for_each(junction->copies, add);
  SortOutRepeats(edges);
  return edges;
}

void AppendCrossings(const Graph& graph, EdgeIndex e, bool along, double behind,
                     const RouteQuery& avoided, Crossings& crossings) {
  const Weight cost = along ? graph.edge(e).cost : graph.edge(e).reverse_cost;
  if (cost == kInfinity || cost < avoided.avoid_lighter || avoided.AvoidsEdge(e)) return;
  thread_local std::vector<Passage> passages;
  passages.clear();
  graph.AppendPassages(e, along, passages);
  for (const Passage& passage : passages) crossings.push_back({passage, e, along, cost, behind});
}

Crossings CrossingsOnEdge(const Graph& graph, const Stop& stop, const RouteQuery& avoided) {
  const Spot& spot = stop.spot;
  const Vertex source = graph.edge(spot.edge).source;
  const Vertex target = graph.edge(spot.edge).target;
  Crossings crossings;
  for (const EdgeIndex e : stop.snapped ? EdgesAt(graph, source, target) : EdgeList{spot.edge}) {
    if (e != spot.edge && !AreOneLine(graph, spot.edge, e)) continue;
    const bool aligned = graph.edge(e).source == source;
    if (stop.along) AppendCrossings(graph, e, aligned, spot.fraction, avoided, crossings);
    if (stop.against) AppendCrossings(graph, e, !aligned, 1 - spot.fraction, avoided, crossings);
  }
  return crossings;
}

// The very ends of the arcs into `v`. Unlike its copies, they all tell how a route has come.
Crossings CrossingsInto(const Graph& graph, Vertex v, const RouteQuery& avoided) {
  Crossings crossings;
  for (const EdgeIndex e : EdgesAt(graph, v)) {
    if (graph.edge(e).target == v) AppendCrossings(graph, e, true, 1, avoided, crossings);
    if (graph.edge(e).source == v) AppendCrossings(graph, e, false, 1, avoided, crossings);
  }
  return crossings;
}

void AppendAtVertex(const Graph& graph, Vertex v, StopRole role, std::vector<Passing>& passings) {
  const Junctions& junctions = graph.junctions();
  if (role == StopRole::kVia && junctions.at(v) != nullptr) {
    for (const Junction::State& state : junctions.at(v)->states)
      passings.push_back({AtCopy(state.vertex), AtCopy(junctions.AfterStop(state.vertex))});
    return;
  }
  const Crossing only = AtCopy(role == StopRole::kEnd ? junctions.Arrival(v) : v);
  passings.push_back({only, only});
}

}  // namespace

void AppendPassings(const Graph& graph, const Stop& stop, StopRole role, const RouteQuery& avoided,
                    std::vector<Passing>& passings) {
  if (stop.at_vertex() && avoided.Avoids(stop.spot.vertex)) return;
  if (stop.at_vertex() && role != StopRole::kStraightVia) {
    AppendAtVertex(graph, stop.spot.vertex, role, passings);
    return;
  }
  const Junctions& junctions = graph.junctions();
  const Crossings crossings = stop.at_vertex() ? CrossingsInto(graph, stop.spot.vertex, avoided)
                                               : CrossingsOnEdge(graph, stop, avoided);
  for (const Crossing& in : crossings) {
    if (role == StopRole::kStart && junctions.Whole(in.state) != in.state) continue;
    Crossing out = in;
    if (stop.at_vertex() || (graph.road(in.edge).kinds & kLocal) != 0)
      out.head = junctions.AfterStop(in.head);
    passings.push_back({in, out});
    if (role != StopRole::kVia) continue;
    // To the turn rules, turning round here is a U-turn at the edge's end.
    for (const Crossing& back : crossings) {
      if (back.state == out.head && (back.edge != in.edge || back.along != in.along) &&
          back.behind + in.behind > 1 - 1e-12 && back.behind + in.behind < 1 + 1e-12) {
        passings.push_back({in, back, /*turns_round=*/true});
      }
    }
  }
}

std::optional<size_t> Offer(const Entry& entry, std::vector<Entry>& entries) {
  const auto found = std::ranges::find(entries, entry.vertex, &Entry::vertex);
  const auto position = static_cast<size_t>(found - entries.begin());
  if (!(entry.distance < (found == entries.end() ? kInfinity : found->distance)))
    return std::nullopt;
  entries.resize(std::max(entries.size(), position + 1));
  entries[position] = entry;
  return position;
}

}  // namespace cairn

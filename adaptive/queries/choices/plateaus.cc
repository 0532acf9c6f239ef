#include "adaptive/queries/choices/plateaus.h"

#include <absl/container/flat_hash_map.h>

#include <algorithm>

#include "adaptive/search/workspace.h"
#include "src/base/interruption.h"

namespace cairn {
namespace {

// `vertex_of` gives the graph's vertex for one of `arcs`.
template <class Cost, class VertexOf>
std::vector<Plateau> FindPlateaus(const Setting& setting, const Digraph& arcs,
                                  const PlateauQuery& query, size_t most_settled, const Cost& cost,
                                  const VertexOf& vertex_of) {
  auto& [forward, backward] = setting.session.workspace().scratch.dijkstra;
  forward.Reset(arcs.vertex_count());
  for (const Entry& entry : query.entries[kForward])
    forward.AddSource(entry.vertex, entry.distance);
  std::vector<Vertex> order;
  while (forward.min_key() <= query.longest) {
    Checkpoint();
    if (order.size() == most_settled) return {};
    order.push_back(forward.Settle());
    forward.Scan(order.back(), arcs.arcs(kForward), NoPotential{}, cost);
  }

  struct Measures {
    Weight shared_ahead = 0;
    Weight shared_behind = 0;
    Weight plateau_start = 0;  // As a distance from the start.
  };
  absl::flat_hash_map<Vertex, Measures> within;  // The vertices of routes that are short enough.
  backward.Reset(arcs.vertex_count());
  for (const Entry& entry : query.entries[kBackward])
    backward.AddSource(entry.vertex, entry.distance);
  while (backward.min_key() <= query.longest) {
    Checkpoint();
    const Vertex v = backward.Settle();
    if (forward.distance(v) + backward.distance(v) > query.longest) continue;
    const Vertex next = backward.parent(v);
    const Weight shared = query.is_on_best(vertex_of(v)) ? backward.distance(v)
                          : next == kNoVertex            ? 0
                                                         : within[next].shared_ahead;
    within[v].shared_ahead = shared;
    backward.Scan(v, arcs.arcs(kBackward), NoPotential{}, cost);
  }

  std::vector<Plateau> plateaus;
  for (const Vertex v : order) {
    Checkpoint();
    const auto here = within.find(v);
    if (here == within.end()) continue;
    const bool on_best = query.is_on_best(vertex_of(v));
    const auto before = within.find(forward.parent(v));
    const bool goes_on = before != within.end() && backward.parent(before->first) == v;
    Measures& own = here->second;
    own.shared_behind = on_best                  ? forward.distance(v)
                        : before == within.end() ? 0
                                                 : before->second.shared_behind;
    own.plateau_start = goes_on ? before->second.plateau_start : forward.distance(v);
    const Vertex next = backward.parent(v);
    if (on_best || (next != kNoVertex && forward.parent(next) == v)) continue;
    plateaus.push_back({vertex_of(v), forward.distance(v) - own.plateau_start,
                        forward.distance(v) + backward.distance(v),
                        own.shared_behind + own.shared_ahead});
  }
  return plateaus;
}

}  // namespace

std::vector<Plateau> PlateausInCore(const Setting& setting, const PlateauQuery& query) {
  const Network& network = *setting.session.view().network;
  UpwardWalk walk;
  std::array<std::vector<Entry>, 2> gates;
  std::vector<Entry> collected;
  for (const Direction side : {kForward, kBackward}) {
    for (const Entry& entry : query.entries[side]) {
      walk.Start(*network.hierarchy(), Terminal{entry}, side);
      walk.Finish();
      walk.CollectEntries(query.longest, collected);
      gates[side].insert(gates[side].end(), collected.begin(), collected.end());
    }
  }
  return FindPlateaus(setting, network.core(),
                      {{gates[kForward], gates[kBackward]}, query.longest, query.is_on_best},
                      SIZE_MAX, StoredWeight{}, [&](Node node) { return network.VertexOf(node); });
}

std::vector<Plateau> PlateausInGraph(const Setting& setting, const PlateauQuery& query,
                                     size_t most_settled) {
  const auto cost = [&](const Arc& arc, Weight label) {
    return setting.avoided.Avoids(arc) ? kInfinity : label + arc.weight;
  };
  return FindPlateaus(setting, setting.graph().digraph(), query, most_settled, cost,
                      std::identity());
}

}  // namespace cairn

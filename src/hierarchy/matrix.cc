#include "src/hierarchy/matrix.h"

#include "src/hierarchy/upward_walk.h"

namespace cairn {
namespace {

// What a finished walk found.
struct Ascent {
  std::vector<Entry> entries;
  std::vector<Entry> ancestors;  // Ranks, from the root down.
};

Ascent Ascend(const Network& network, Vertex v, Direction direction, UpwardWalk& walk) {
  if (network.hierarchy() == nullptr) return {{{v, 0}}, {}};
  Ascent ascent;
  walk.Start(*network.hierarchy(), v, direction);
  walk.Finish();
  walk.CollectEntries(kInfinity, ascent.entries);
  for (size_t i = walk.walked().size(); i-- > 0;) {
    ascent.ancestors.push_back({walk.walked()[i], walk.LabelOf(walk.walked()[i])});
  }
  return ascent;
}

Weight BelowCore(const Ascent& a, const Ascent& b) {
  Weight best = kInfinity;
  const size_t depth = std::min(a.ancestors.size(), b.ancestors.size());
  for (size_t i = 0; i < depth && a.ancestors[i].vertex == b.ancestors[i].vertex; ++i) {
    best = std::min(best, a.ancestors[i].distance + b.ancestors[i].distance);
  }
  return best;
}

}  // namespace

std::vector<Weight> DistanceMatrix(const Network& network, std::span<const Vertex> sources,
                                   std::span<const Vertex> targets, Dijkstra& search) {
  const Direction direction = sources.size() <= targets.size() ? kForward : kBackward;
  const std::span<const Vertex> starts = direction == kForward ? sources : targets;
  const std::span<const Vertex> goals = direction == kForward ? targets : sources;
  const Digraph& core = network.core();

  UpwardWalk walk;
  std::vector<Ascent> descents;
  std::vector<bool> is_exit(core.vertex_count());
  size_t exit_count = 0;
  for (const Vertex goal : goals) {
    descents.push_back(Ascend(network, goal, Opposite(direction), walk));
    for (const Entry& exit : descents.back().entries) {
      if (!is_exit[exit.vertex]) ++exit_count;
      is_exit[exit.vertex] = true;
    }
  }

  std::vector<Weight> matrix(sources.size() * targets.size());
  for (size_t i = 0; i < starts.size(); ++i) {
    const Ascent ascent = Ascend(network, starts[i], direction, walk);
    search.Reset(core.vertex_count());
    for (const Entry& entry : ascent.entries) search.AddSource(entry.vertex, entry.distance);
    for (size_t left = exit_count; left > 0 && !search.exhausted();) {
      const Node v = search.Settle();
      left -= is_exit[v] ? 1 : 0;
      search.Scan(v, core.arcs(direction));
    }
    for (size_t j = 0; j < goals.size(); ++j) {
      Weight best = BelowCore(ascent, descents[j]);
      for (const Entry& exit : descents[j].entries)
        best = std::min(search.distance(exit.vertex) + exit.distance, best);
      matrix[direction == kForward ? i * targets.size() + j : j * targets.size() + i] = best;
    }
  }
  return matrix;
}

}  // namespace cairn

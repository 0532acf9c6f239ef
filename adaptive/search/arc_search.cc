#include "adaptive/search/arc_search.h"

#include "src/base/interruption.h"

namespace cairn {

void ArcSearch::FindAvoiding(const Network& network, const LandmarkTable* table,
                             const RouteQuery& query, Route& route) {
  if (query.Avoids(query.source) || query.Avoids(query.target)) {
    route = {};
    return;
  }
  const auto cost = [&](const Arc& arc, Weight at_tail) {
    return query.Avoids(arc) ? kInfinity : at_tail + arc.weight;
  };
  Find(network.graph().digraph(), {network, table}, kForward, {query.source, 0}, query.target, cost,
       route);
}

void ArcSearch::Aim(const Bounds& bounds, Direction direction, Vertex goal) {
  const Network& network = bounds.network;
  const LandmarkTable* table = bounds.table;
  has_hierarchy_ = network.hierarchy() != nullptr;
  if (has_hierarchy_) {
    walk_.Start(*network.hierarchy(), goal, Opposite(direction));
    walk_.Finish();
    walk_.CollectEntries(kInfinity, exits_);
    lifted_.Aim(*network.hierarchy(), direction, walk_);
  } else {
    exits_.assign(1, {goal, 0});
  }
  core_arcs_ = bounds.exact ? &network.core().arcs(Opposite(direction)) : nullptr;
  if (bounds.exact) {
    from_goal_.Reset(network.core().vertex_count());
    for (const Entry& exit : exits_) from_goal_.AddSource(exit.vertex, exit.distance);
  }
  has_landmarks_ = table != nullptr && !exits_.empty();
  if (!has_landmarks_) return;
  landmarks_.Aim({.table = table}, direction, exits_);
  // A route that is a trifle too long may miss a departure, so there the unit's slack is taken off.
  const bool timed = network.graph().schedule_count() > 0;
  caution_ = timed ? 1 / (table->unit() * table->units_per_weight()) : 1;
}

Weight ArcSearch::CoreDistance(Node node) {
  while (from_goal_.min_key() < from_goal_.distance(node)) {
    // Then the core is the whole graph. A lifted bound may not be left halfway.
    if (!has_hierarchy_) Checkpoint();
    from_goal_.Scan(from_goal_.Settle(), *core_arcs_);
  }
  return from_goal_.distance(node);
}

Weight ArcSearch::Bound(Vertex v) {
  Checkpoint();  // Every search on these bounds comes here for each vertex that it reaches.
  const auto in_core = [this](Node node) {
    if (exits_.empty()) return kInfinity;  // Nothing in the core leads to the goal.
    if (core_arcs_ != nullptr) return CoreDistance(node);
    return has_landmarks_ ? caution_ * landmarks_(node) : 0;
  };
  return has_hierarchy_ ? lifted_.Bound(v, in_core) : in_core(v);
}

}  // namespace cairn

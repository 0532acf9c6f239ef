#include "src/hierarchy/network.h"

#include <utility>

namespace cairn {

Network::Network(Graph graph, std::span<const Vertex> order, const CellLimits& limits,
                 std::span<const Vertex> first_nodes)
    : graph_(std::move(graph)) {
  if (!order.empty()) hierarchy_.emplace(graph_.digraph(), order, limits, first_nodes);
}

std::optional<Node> Network::NodeOf(Vertex v) const {
  if (!hierarchy_) return v;
  const Position position = hierarchy_->position(v);
  return position.in_core() ? std::optional(position.index) : std::nullopt;
}

std::optional<Node> Network::NodeAbove(Vertex v) const {
  if (const std::optional<Node> node = NodeOf(v)) return node;
  const Position position = hierarchy_->position(v);
  const EliminationForest& forest = *hierarchy_->cell(position.cell).forest;
  Rank r = position.index;
  while (!forest.OnRim(r)) {
    const Link end = forest.first_link(r + 1);
    if (forest.first_link(r) == end) return std::nullopt;
    r = forest.upper(end - 1);
  }
  return forest.node(r);
}

void Network::AppendTerminals(std::span<const Entry> entries,
                              std::vector<Terminal>& terminals) const {
  // In the core the nearer comes first, and below it the lower.
  const auto precedes = [&](const Entry& first, const Entry& second) {
    const Position a = hierarchy_ ? hierarchy_->position(first.vertex) : Position{kInCore, 0};
    const Position b = hierarchy_ ? hierarchy_->position(second.vertex) : Position{kInCore, 0};
    if (a.in_core()) return b.in_core() && first.distance <= second.distance;
    if (!b.in_core() && (b.cell != a.cell || b.index < a.index)) return false;
    const EliminationForest& forest = *hierarchy_->cell(a.cell).forest;
    return forest.FindLink(a.index, forest.RankOf(b)) != kNoLink;
  };
  const size_t first = terminals.size();
  for (const Entry& entry : entries) {
    bool paired = false;
    for (size_t i = first; i < terminals.size() && !paired; ++i) {
      Terminal& other = terminals[i];
      if (other.forks()) continue;
      if (precedes(other.first, entry)) {
        other.second = entry;
      } else if (precedes(entry, other.first)) {
        other = {entry, other.first};
      }
      paired = other.forks();
    }
    if (!paired) terminals.push_back({entry});
  }
}

std::vector<ArcChange> Network::Apply(const GraphDelta& delta, std::vector<ArcChange>* log) {
  const bool sifts = hierarchy_ && log == nullptr;
  std::vector<ArcChange> changes = graph_.Apply(delta, sifts ? hierarchy_->Sieve() : nullptr);
  if (log != nullptr) log->insert(log->end(), changes.begin(), changes.end());
  return Follow(std::move(graph_), std::move(changes));
}

std::vector<ArcChange> Network::Follow(Graph graph, std::vector<ArcChange> changes) {
  graph_ = std::move(graph);
  if (!hierarchy_) return changes;
  return hierarchy_->Apply(graph_.digraph(), changes);
}

}  // namespace cairn

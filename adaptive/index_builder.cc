#include "adaptive/index_builder.h"

#include <algorithm>

#include "adaptive/placement.h"

namespace cairn {

std::vector<Vertex> OrderFor(const Graph& graph, const RouterOptions& options,
                             std::span<const Vertex> landmarks) {
  if (options.engine != Engine::kCore) return {};
  std::vector<Vertex> pinned(landmarks.begin(), landmarks.end());
  std::erase(pinned, kNoVertex);
  return ContractionOrder(graph.digraph(), pinned, options.contraction);
}

Index BuildIndex(Graph graph, const RouterOptions& options, std::span<const Vertex> order,
                 std::span<const Vertex> landmarks) {
  Index index{std::make_unique<Network>(std::move(graph), order), nullptr};
  const Network& network = *index.network;
  if (!options.has_landmarks() || network.core().vertex_count() == 0) return index;
  std::vector<Node> kept;
  for (const Vertex v : landmarks) {
    kept.push_back(v == kNoVertex ? kNoVertex : network.NodeOf(v).value_or(kNoVertex));
  }
  index.landmarks = std::make_unique<LandmarkTable>(PlaceLandmarks(network, options, kept));
  return index;
}

bool Suits(const Memory& memory, const RouterOptions& options) {
  return !memory.landmarks.empty() && memory.setup.engine == Name(options.engine) &&
         memory.setup.landmarks == options.requested_landmarks() &&
         (!options.placement || memory.setup.placement == Name(*options.placement));
}

bool Covers(const Memory& memory, const Graph& graph) {
  if (memory.contracted.size() + memory.nodes.size() != graph.vertex_count()) return false;
  // An order that was made for other edges is still correct, but may need vastly more shortcuts.
  if (!memory.contracted.empty() && memory.shape != graph.Shape()) return false;
  std::vector<bool> seen(graph.vertex_count());
  const auto is_new = [&](Vertex v) {
    if (v == kNoVertex || seen[v]) return false;
    seen[v] = true;
    return true;
  };
  if (!std::ranges::all_of(memory.nodes, is_new)) return false;
  const auto is_whole = [&](const Memory::StoredLandmark& landmark) {
    return landmark.vertex != kNoVertex && seen[landmark.vertex] &&
           landmark.column.size() == memory.nodes.size();
  };
  return std::ranges::all_of(memory.landmarks, is_whole) &&
         std::ranges::all_of(memory.contracted, is_new);
}

Index RestoreIndex(Graph graph, const Memory& memory, size_t* lowered) {
  auto network = std::make_unique<Network>(std::move(graph), memory.contracted);
  const Digraph& core = network->core();
  auto table = std::make_unique<LandmarkTable>(
      core.vertex_count(), static_cast<Slot>(memory.landmarks.size()), memory.unit);

  const auto node_of = [&](Vertex v) { return network->NodeOf(v).value_or(kNoVertex); };
  std::vector<Node> nodes(memory.nodes.size());
  std::ranges::transform(memory.nodes, nodes.begin(), node_of);
  const uint64_t version =
      network->graph().version();  // A restored backup may be older than a column.
  Column column(nodes.size());
  for (Slot slot = 0; slot < table->slot_count(); ++slot) {
    const Memory::StoredLandmark& stored = memory.landmarks[slot];
    for (size_t i = 0; i < nodes.size(); ++i) {
      for (const Direction direction : {kForward, kBackward}) {
        column[nodes[i]][direction] = std::clamp(stored.column[i][direction], 0, kLabelCap);
      }
    }
    table->SetLandmark(
        slot, {node_of(stored.vertex), stored.version > version ? 0 : stored.version}, column);
  }
  Dijkstra search;
  const size_t count = Repair(*table, core, FindViolations(*table, core), search).size();
  if (lowered != nullptr) *lowered = count;
  return {std::move(network), std::move(table)};
}

}  // namespace cairn

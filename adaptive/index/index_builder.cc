#include "adaptive/index/index_builder.h"

#include <algorithm>

#include "adaptive/landmarks/placement.h"
#include "adaptive/search/route_search.h"
#include "src/base/free_memory.h"
#include "src/base/random.h"

namespace cairn {
namespace {

// The vertices that a typical search on a few landmarks settles for each step of its route. It is
// 1 on open ground, where searches run straight.
double SearchWidth(const Graph& graph) {
  constexpr size_t kProbes = 41;
  const Network plain(graph);
  const LandmarkTable table = PlaceLandmarks(plain, {.landmarks = 8}, {});
  Random random(1);
  const auto any_vertex = [&] { return static_cast<Vertex>(random.Below(graph.vertex_count())); };
  RouteSearch search;
  Route route;
  std::vector<double> widths;
  while (widths.size() < kProbes) {
    search.Find(plain, {.table = &table}, {any_vertex(), any_vertex(), /*path=*/true}, route);
    widths.push_back(route.steps.empty() ? kInfinity : 1.0 * route.settled / route.steps.size());
  }
  std::ranges::sort(widths);
  return widths[kProbes / 2];
}

bool NamesEachVertexOnce(const SavedState& saved, const Graph& graph) {
  if (saved.contracted.size() + saved.nodes.size() != graph.vertex_count()) return false;
  std::vector<bool> seen(graph.vertex_count());
  const auto is_new = [&](Vertex v) {
    if (v == kNoVertex || seen[v]) return false;
    seen[v] = true;
    return true;
  };
  if (!std::ranges::all_of(saved.nodes, is_new)) return false;
  const auto is_whole = [&](const SavedState::StoredLandmark& landmark) {
    return landmark.vertex != kNoVertex && seen[landmark.vertex] &&
           landmark.column.size() == saved.nodes.size();
  };
  return std::ranges::all_of(saved.landmarks, is_whole) &&
         std::ranges::all_of(saved.contracted, is_new);
}

}  // namespace

std::vector<Vertex> OrderFor(const Graph& graph, const RouterOptions& options,
                             std::span<const Vertex> landmarks) {
  if (options.engine != EngineKind::kCore) return {};
  std::vector<Vertex> pinned(landmarks.begin(), landmarks.end());
  std::erase(pinned, kNoVertex);
  ContractionPlan plan = PlanContraction(graph.digraph(), pinned, options.contraction);
  // A core that keeps this many arcs gains only by making searches narrower, not shorter. Walks and
  // changes cost about the square of the links, so the more there are, the more it has to gain.
  const bool doubtful = !plan.order.empty() && plan.pairs_left > 0.5 && !options.always_contract;
  const double width_needed = std::max(1.5, plan.links_per_vertex * plan.links_per_vertex / 10);
  if (doubtful && SearchWidth(graph) <= width_needed) return {};
  return std::move(plan.order);
}

Index BuildIndex(Graph graph, const RouterOptions& options, std::span<const Vertex> order,
                 std::span<const Vertex> landmarks) {
  ReturnFreeMemory();  // What planning the order has left.
  Index index{std::make_unique<Network>(std::move(graph), order, options.cells), nullptr};
  const Network& network = *index.network;
  if (!options.has_landmarks() || network.core().vertex_count() == 0) return index;
  std::vector<Node> kept;
  for (const Vertex v : landmarks) {
    kept.push_back(v == kNoVertex ? kNoVertex : network.NodeOf(v).value_or(kNoVertex));
  }
  index.landmarks = std::make_unique<LandmarkTable>(PlaceLandmarks(network, options, kept));
  return index;
}

bool Covers(const SavedState& saved, const Graph& graph) {
  if (saved.landmarks.empty() || !NamesEachVertexOnce(saved, graph)) return false;
  // An order that was made for other edges is still correct, but may need vastly more shortcuts.
  return saved.contracted.empty() || saved.shape == graph.Shape();
}

Index RestoreIndex(Graph graph, const CellLimits& limits, const SavedState& saved,
                   size_t* lowered) {
  ReturnFreeMemory();  // What reading the graph and the state has left.
  auto network = std::make_unique<Network>(std::move(graph), saved.contracted, limits, saved.nodes);
  const Digraph& core = network->core();
  auto table = std::make_unique<LandmarkTable>(
      core.vertex_count(), static_cast<Slot>(saved.landmarks.size()), saved.unit);

  const auto node_of = [&](Vertex v) { return network->NodeOf(v).value_or(kNoVertex); };
  std::vector<Node> nodes(saved.nodes.size());
  std::ranges::transform(saved.nodes, nodes.begin(), node_of);
  // A restored backup may be older than a column.
  const uint64_t version = network->graph().version();
  Column column(core.vertex_count(), {kLabelCap, kLabelCap});  // The limits may have added nodes.
  for (Slot slot = 0; slot < table->slot_count(); ++slot) {
    const SavedState::StoredLandmark& stored = saved.landmarks[slot];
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
  if (lowered != nullptr) *lowered = core.vertex_count() == nodes.size() ? count : 0;
  return {std::move(network), std::move(table)};
}

}  // namespace cairn

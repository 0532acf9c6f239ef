#include "adaptive/index/index_keeper.h"

#include <algorithm>
#include <utility>

#include "adaptive/index/index_builder.h"
#include "src/base/stopwatch.h"
#include "src/hierarchy/top/lazy_top.h"

namespace cairn {
namespace {

// Labels that are this many times too coarse or too fine are worth a rebuild.
constexpr Weight kUnitDrift = 8;

constexpr std::string_view kFirstStart = "first start on this graph";
constexpr std::string_view kNewGraph = "the graph has changed";
constexpr std::string_view kNewOptions = "the engine, K or the placement has changed";

bool HasNodesInOrder(const Network& network, std::span<const Vertex> vertices) {
  if (network.core().vertex_count() != vertices.size()) return false;
  for (Node node = 0; node < vertices.size(); ++node) {
    if (network.VertexOf(node) != vertices[node]) return false;
  }
  return true;
}

HierarchySize SizeOf(const View& view) {
  const Hierarchy* hierarchy = view.network->hierarchy();
  return hierarchy != nullptr ? hierarchy->size() : HierarchySize{view.graph().vertex_count()};
}

// The landmarks of `view`, by slot, as vertices of `graph`.
std::vector<Vertex> LandmarksIn(const Graph& graph, const View& view) {
  std::vector<Vertex> vertices;
  if (!view.landmarks) return vertices;
  for (const Landmark& landmark : view.landmarks->landmarks())
    vertices.push_back(graph.FindVertex(view.network->IdOf(landmark.node)).value_or(kNoVertex));
  return vertices;
}

}  // namespace

void IndexKeeper::Start(Graph graph) {
  const Stopwatch watch;
  auto [saved, had_landmarks] = saver_.Recall(graph);
  std::vector<Vertex> landmarks;
  std::vector<Id> before;
  for (const SavedState::StoredLandmark& stored : saved.landmarks) {
    landmarks.push_back(stored.vertex);
    if (stored.vertex != kNoVertex) before.push_back(graph.vertex_ids()[stored.vertex]);
  }

  const bool restores = Covers(saved, graph);
  if (restores) {
    index_.Reset(RestoreIndex(std::move(graph), options_.cells, saved), /*loose=*/true);
  } else {
    const std::vector<Vertex> order = OrderFor(graph, options_, landmarks);
    index_.Reset(BuildIndex(std::move(graph), options_, order, landmarks), /*loose=*/false);
  }

  const View view = index_.view();
  Adopt(view, restores ? saved.fresh_size : HierarchySize{});
  learned_.queries = saved.progress.queries;
  if (saved.progress.policy == Name(options_.policy)) learned_.Resume(view, saved.progress);
  // A swap stores its column in the order of this run's nodes.
  if (restores && HasNodesInOrder(*view.network, saved.nodes)) return;
  const std::string_view why = !had_landmarks      ? kFirstStart
                               : landmarks.empty() ? kNewOptions
                                                   : kNewGraph;
  saver_.RecordLayout(view, before, why, watch.Seconds());
}

void IndexKeeper::Adopt(const View& view, HierarchySize fresh_size) {
  learned_.Adopt(view);
  // Every trip will want that top, and it costs far less than the cells have, so it is due at once.
  if (const Hierarchy* hierarchy = view.network->hierarchy();
      hierarchy != nullptr && options_.climbs(hierarchy->size().nodes)) {
    hierarchy->top().Await(WalkWork(hierarchy->vertex_count()) * 10);
  }
  saved_size_ = SizeOf(view);
  const HierarchySize fresh = learned_.fresh_size = fresh_size.nodes > 0 ? fresh_size : saved_size_;
  const auto grown = [](uint64_t count) { return count + count / 8 + 16; };
  const std::scoped_lock lock(limit_mutex_);
  // Without a hierarchy, only a graph that has doubled may want other landmarks, or a contraction.
  limit_ =
      view.network->hierarchy() == nullptr
          ? HierarchySize{2 * fresh.nodes}
          : HierarchySize{grown(fresh.nodes), grown(fresh.core_links), grown(fresh.cell_links)};
}

void IndexKeeper::AdoptNew(const View& view, double seconds) {
  const std::vector<Id> before = learned_.landmarks;
  Adopt(view);
  ++saver_.counters().rebuilds;
  saver_.RecordLayout(view, before, before.empty() ? kFirstStart : kNewGraph, seconds);
}

bool IndexKeeper::IsWorn(const View& view) const {
  if (!options_.has_landmarks()) return false;
  const HierarchySize size = SizeOf(view);
  const std::scoped_lock lock(limit_mutex_);
  return size.nodes > limit_.nodes || size.core_links > limit_.core_links ||
         size.cell_links > limit_.cell_links;
}

Index IndexKeeper::BuildFor(Graph graph, bool keep_landmarks) const {
  const std::vector<Vertex> landmarks = LandmarksIn(graph, keep_landmarks ? index_.view() : View{});
  const std::vector<Vertex> order = OrderFor(graph, options_, landmarks);
  return BuildIndex(std::move(graph), options_, order, landmarks);
}

void IndexKeeper::Replace(Index index, double seconds) {
  index_.Reset(std::move(index), /*loose=*/false);
  AdoptNew(index_.view(), seconds);
}

void IndexKeeper::Rebuild() {
  const Stopwatch watch;
  const View view =
      index_.Rebuild([&](const Graph& graph) { return BuildFor(graph, /*keep_landmarks=*/true); });
  AdoptNew(view, watch.Seconds());
}

void IndexKeeper::SaveLayoutIfChanged() {
  const View view = index_.view();
  if (std::exchange(saved_size_, SizeOf(view)) != SizeOf(view))
    saver_.RecordLayout(view, learned_.landmarks, kNewGraph, 0);
}

std::optional<Slot> IndexKeeper::LoosestSlot(const View& view) {
  if (!view.landmarks) return std::nullopt;
  const std::vector<Landmark>& landmarks = view.landmarks->landmarks();
  const auto oldest = std::ranges::min_element(landmarks, {}, &Landmark::version);
  if (oldest->version >= view.loosened_at) return std::nullopt;
  return static_cast<Slot>(oldest - landmarks.begin());
}

void IndexKeeper::Refresh() {
  const View view = index_.view();
  const std::optional<Slot> slot = LoosestSlot(view);
  if (!slot) return;
  const Digraph& core = view.network->core();
  const LandmarkTable& table = *view.landmarks;
  if (refreshes_++ % table.slot_count() == 0) {
    const Weight drift = ChooseUnit(core, trees_) / table.unit();
    if (drift > kUnitDrift || drift < 1 / kUnitDrift) {
      Rebuild();
      return;
    }
  }
  const Node node = table.landmarks()[*slot].node;
  index_.SetLandmark(view, *slot, node, ComputeColumn(core, node, table.unit(), trees_));
  saver_.Record(index_.view(), {.slot = slot});
}

}  // namespace cairn

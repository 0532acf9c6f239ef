#include "src/graph/places/place_index.h"

#include <algorithm>
#include <atomic>
#include <mutex>
#include <optional>
#include <ranges>

#include "src/base/sorting.h"
#include "src/graph/places/edge_line.h"
#include "src/graph/places/geography.h"
#include "src/graph/places/islands.h"
#include "src/graph/places/segment_tree.h"

namespace cairn {
namespace {

// Each move makes the small tree anew. After this many moves, the large one is made anew too.
constexpr size_t kMostRecentMoves = 4096;

// Adds none unless the whole element lies on the map.
void ListSegments(const Graph& graph, SnapTo kind, uint32_t element, bool geographic,
                  SegmentList& segments) {
  const auto is_placed = [&](const Point& point) {
    return geographic ? IsOnEarth(point) : std::abs(point.x) + std::abs(point.y) < 1e150;
  };
  if (kind == SnapTo::kVertex) {
    if (element < graph.vertex_count() && graph.junctions().Whole(element) == element &&
        is_placed(graph.point(element))) {
      segments.Add({element, 0});
    }
    return;
  }
  if (element >= graph.edge_count()) return;
  const Edge& edge = graph.edge(element);
  const std::span<const Point> bends = BendsOf(graph, element);
  if (edge.exists() && is_placed(graph.point(edge.source)) && is_placed(graph.point(edge.target)) &&
      std::ranges::all_of(bends, is_placed)) {
    for (uint32_t i = 0; i <= bends.size(); ++i) segments.Add({element, i});
  }
}

template <class Elements>
std::unique_ptr<SegmentTree> TreeOver(const Graph& graph, SnapTo kind, const Elements& elements,
                                      bool geographic) {
  SegmentList segments;
  segments.numbers.reserve(elements.size());
  for (const uint32_t element : elements) ListSegments(graph, kind, element, geographic, segments);
  const bool straight = segments.later.empty();
  const auto ends_of = [&](SegmentId id) -> SegmentEnds {
    if (kind == SnapTo::kVertex) return {graph.point(id.element), graph.point(id.element)};
    return EndsOfSegment(graph, id,
                         straight ? std::span<const Point>() : BendsOf(graph, id.element));
  };
  return std::make_unique<SegmentTree>(std::move(segments), ends_of, geographic);
}

}  // namespace

template <class T>
class PlaceIndex::Lazy {
 public:
  template <class Make>
  const T& Get(const Make& make) {
    if (!ready_.load(std::memory_order_acquire)) {
      const std::scoped_lock lock(making_);
      if (!value_) value_.emplace(make());
      ready_.store(true, std::memory_order_release);
    }
    return *value_;
  }

 private:
  std::atomic<bool> ready_ = false;
  std::mutex making_;
  std::optional<T> value_;
};

struct PlaceIndex::Tree {
  std::unique_ptr<SegmentTree> segments;
  std::vector<uint32_t> moved;
};

PlaceIndex::PlaceIndex() : geographic_(std::make_shared<Lazy<bool>>()) {
  for (Layer& layer : layers_)
    layer = {std::make_shared<LazyTrees>(), std::make_shared<LazyTrees>()};
  NoteLinks();
}

bool PlaceIndex::IsGeographic(const Graph& graph) const {
  return geographic_->Get([&] { return LooksGeographic(graph); });
}

PlaceIndex::Trees PlaceIndex::TreesOf(const Graph& graph, SnapTo kind) const {
  const Layer& layer = layers_[static_cast<size_t>(kind)];
  const bool geographic = IsGeographic(graph);
  const auto with_own_moves = [&](std::vector<uint32_t> moved) {
    for (size_t i = 0; i < layer.moves.size(); ++i) moved.push_back(layer.moves[i]);
    SortOutRepeats(moved);
    return moved;
  };
  const Tree& settled = (*layer.settled)[geographic ? 1 : 0].Get([&] {
    const uint32_t count = kind == SnapTo::kVertex ? graph.vertex_count() : graph.edge_count();
    return Tree{TreeOver(graph, kind, std::views::iota(0U, count), geographic), with_own_moves({})};
  });
  // The version that built the large tree may be older or newer than this one.
  const Tree& recent = (*layer.recent)[geographic ? 1 : 0].Get([&] {
    std::vector<uint32_t> moved = with_own_moves(settled.moved);
    return Tree{TreeOver(graph, kind, moved, geographic), std::move(moved)};
  });
  return {*settled.segments, *recent.segments, recent.moved};
}

const Islands& PlaceIndex::IslandsOf(const Graph& graph) const {
  return islands_->Get([&] { return Islands(graph); });
}

void PlaceIndex::NoteMove(SnapTo kind, uint32_t element) {
  Layer& layer = layers_[static_cast<size_t>(kind)];
  layer.moves.push_back(element);
  if (layer.moves.size() > kMostRecentMoves) layer = {std::make_shared<LazyTrees>()};
  layer.recent = std::make_shared<LazyTrees>();
  if (kind != SnapTo::kVertex) return;
  geographic_ = std::make_shared<Lazy<bool>>();
  NoteLinks();
}

void PlaceIndex::NoteLinks() { islands_ = std::make_shared<Lazy<Islands>>(); }

}  // namespace cairn

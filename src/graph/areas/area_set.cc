#include "src/graph/areas/area_set.h"

#include <absl/container/flat_hash_map.h>

#include "src/graph/areas/area_tree.h"
#include "src/graph/places/edge_line.h"

namespace cairn {

struct AreaSet::Areas {
  explicit Areas(std::span<const Polygon> polygons) : tree(polygons) {}

  AreaTree tree;
  absl::flat_hash_map<EdgeIndex, bool> judged;
};

AreaSet::AreaSet(const Graph& graph, std::span<const Polygon> polygons)
    : graph_(graph), areas_(std::make_unique<Areas>(polygons)) {}

AreaSet::~AreaSet() = default;

bool AreaSet::Touches(EdgeIndex e) {
  AreaTree& tree = areas_->tree;
  Extent extent;
  extent.Add(graph_.point(graph_.edge(e).source));
  extent.Add(graph_.point(graph_.edge(e).target));
  for (const Point& bend : graph_.road(e).bends) extent.Add(bend);
  if (!extent.Meets(tree.extent())) return false;
  if (const auto judged = areas_->judged.find(e); judged != areas_->judged.end())
    return judged->second;

  std::vector<Point> points = LineOf(graph_, e);
  std::erase_if(points, [](const Point& point) { return !point.known(); });
  bool touches = points.size() == 1 && tree.Touches(points[0], points[0]);
  for (size_t i = 1; i < points.size() && !touches; ++i)
    touches = tree.Touches(points[i - 1], points[i]);
  return areas_->judged[e] = touches;
}

}  // namespace cairn

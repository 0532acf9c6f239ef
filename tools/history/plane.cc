#include "tools/history/plane.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <utility>

#include "src/graph/geo.h"
#include "src/graph/places/geography.h"
#include "tools/protocol/answers/polyline.h"

namespace cairn {

Plane::Plane(const Graph& graph)
    : from_coordinates_(graph.has_points()), geographic_(IsGeographic(graph)) {
  if (from_coordinates_) {
    for (Vertex v = 0; v < graph.vertex_count(); ++v) points_.push_back(Flattened(graph.point(v)));
  } else {
    points_ = LayOutByLandmarks(graph.digraph());
  }
  FitToSquare();
  DrawEdges(graph);
}

// Mercator's projection, which keeps a town's shape at any latitude.
Point Plane::Flattened(Point point) const {
  if (!geographic_) return point;
  if (!IsOnEarth(point)) return {};
  const double latitude = std::clamp(point.y, -85.0, 85.0) * kRadiansPerDegree;
  return {point.x, std::asinh(std::tan(latitude)) / kRadiansPerDegree};
}

Point Plane::OnSquare(const Point& flat) const {
  const auto scaled = [&](double offset) {
    return std::round(std::clamp(offset / extent_, -1000.0, 1000.0) * kSide);
  };
  return {scaled(flat.x - corner_.x), scaled(flat.y - corner_.y)};
}

Point Plane::Project(Point point) const { return OnSquare(Flattened(point)); }

Point Plane::Unproject(Point point) const {
  point = {corner_.x + point.x / kSide * extent_, corner_.y + point.y / kSide * extent_};
  if (geographic_) point.y = std::atan(std::sinh(point.y * kRadiansPerDegree)) / kRadiansPerDegree;
  return point;
}

void Plane::FitToSquare() {
  Point low{kInfinity, kInfinity};
  Point high{-kInfinity, -kInfinity};
  for (const Point& point : points_) {
    if (!point.known()) continue;
    low = {std::min(low.x, point.x), std::min(low.y, point.y)};
    high = {std::max(high.x, point.x), std::max(high.y, point.y)};
  }
  corner_ = low;
  extent_ = std::max({high.x - low.x, high.y - low.y, 1e-200});
  for (Point& point : points_) point = OnSquare(point);
}

void Plane::DrawEdges(const Graph& graph) {
  constexpr size_t kMostBytes = 2'600'000;
  constexpr int kCoarsestGrid = 64;
  // Ends are merged on an ever coarser grid, which keeps a road map whole. If that is not enough,
  // as in a social graph, edges are left out evenly.
  for (int grid = 1, stride = 1;; (grid < kCoarsestGrid ? grid : stride) *= 2) {
    std::vector<std::pair<std::array<int, 4>, size_t>> lines;
    const auto draw = [&](const Point& from, const Point& to) {
      if (!from.known() || !to.known()) return;
      const auto cell = [&](const Point& point) {
        return std::pair(static_cast<int>(point.x) / grid * grid,
                         static_cast<int>(point.y) / grid * grid);
      };
      const auto [a, b] = std::minmax({cell(from), cell(to)});
      if (a != b) lines.push_back({{a.first, a.second, b.first, b.second}, lines.size()});
    };
    graph.digraph().ForEachArc([&](Vertex tail, const Arc& arc) {
      const std::vector<Point>& bends = graph.road(arc.edge).bends;
      if (bends.empty() || !from_coordinates_) return draw(at(tail), at(arc.head));
      Point last = at(graph.edge(arc.edge).source);
      for (const Point& bend : bends) draw(std::exchange(last, Project(bend)), Project(bend));
      draw(last, at(graph.edge(arc.edge).target));
    });
    std::ranges::sort(lines);
    lines.erase(std::unique(lines.begin(), lines.end(),
                            [](const auto& a, const auto& b) { return a.first == b.first; }),
                lines.end());
    // Neighbours encode shortest.
    std::ranges::sort(lines, {}, [](const auto& line) { return line.second; });
    PolylineWriter polyline;
    for (size_t i = 0; i < lines.size(); i += stride) {
      polyline.Add(lines[i].first[0], lines[i].first[1]);
      polyline.Add(lines[i].first[2], lines[i].first[3]);
    }
    segments_ = polyline.text();
    if (segments_.size() <= kMostBytes) return;
  }
}

std::optional<Vertex> Plane::Nearest(const Point& point) const {
  std::optional<Vertex> nearest;
  double least = kInfinity;
  for (Vertex v = 0; v < points_.size(); ++v) {
    const double dx = points_[v].x - point.x;
    const double dy = points_[v].y - point.y;
    if (dx * dx + dy * dy < least) {
      least = dx * dx + dy * dy;
      nearest = v;
    }
  }
  return nearest;
}

std::string Plane::Encode(std::span<const Vertex> vertices) const {
  std::vector<Point> points;
  for (const Vertex v : vertices) points.push_back(at(v));
  return Encode(points);
}

std::string Plane::Encode(std::span<const Point> on_square) {
  PolylineWriter polyline;
  for (const Point& point : on_square) {
    if (point.known()) polyline.Add(std::lround(point.x), std::lround(point.y));
  }
  return polyline.text();
}

}  // namespace cairn

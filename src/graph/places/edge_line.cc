#include "src/graph/places/edge_line.h"

#include <algorithm>
#include <numeric>
#include <ranges>

#include "src/graph/geo.h"
#include "src/graph/places/geography.h"

namespace cairn {

std::vector<Point> LineOf(const Graph& graph, EdgeIndex e) {
  const std::span<const Point> bends = BendsOf(graph, e);
  std::vector<Point> line;
  line.reserve(bends.size() + 2);
  line.push_back(graph.point(graph.edge(e).source));
  line.insert(line.end(), bends.begin(), bends.end());
  line.push_back(graph.point(graph.edge(e).target));
  return line;
}

std::vector<double> SegmentLengths(std::span<const Point> line, bool geographic) {
  std::vector<double> lengths;
  if (line.empty()) return lengths;
  lengths.reserve(line.size() - 1);
  InSpacePoint from = InSpace(line[0], geographic);
  for (size_t i = 1; i < line.size(); ++i) {
    const InSpacePoint to = InSpace(line[i], geographic);
    lengths.push_back(geographic ? Separation(from, to, geographic)
                                 : std::hypot(to[0] - from[0], to[1] - from[1]));
    from = to;
  }
  return lengths;
}

std::vector<Point> LineOf(const Graph& graph, EdgeIndex e, double begin, double end) {
  std::vector<Point> line = LineOf(graph, e);
  const double low = std::min(begin, end);
  const double high = std::max(begin, end);
  if (low > 0 || high < 1) {
    const bool geographic = IsGeographic(graph);
    std::vector<double> reached = SegmentLengths(line, geographic);  // By the end of each segment.
    std::partial_sum(reached.begin(), reached.end(), reached.begin());
    const auto cut = [&](double fraction) -> std::pair<size_t, Point> {
      if (fraction >= 1) return {reached.size() - 1, line.back()};
      const double wanted = fraction * reached.back();
      size_t i = 0;
      while (i + 1 < reached.size() && reached[i] < wanted) ++i;
      const double before = i == 0 ? 0 : reached[i - 1];
      if (fraction <= 0 || reached[i] == before) return {i, line[i]};
      return {i, PointBetween(line[i], line[i + 1], (wanted - before) / (reached[i] - before),
                              geographic)};
    };
    const auto [first, start] = cut(low);
    const auto [last, stop] = cut(high);
    line.resize(last + 1);
    line.push_back(stop);
    line.erase(line.begin(), line.begin() + static_cast<ptrdiff_t>(first));
    line.front() = start;
  }
  if (begin > end) std::ranges::reverse(line);
  return line;
}

double MetresOf(const Graph& graph, EdgeIndex e) {
  if (graph.road(e).metres >= 0) return graph.road(e).metres;
  const std::vector<Point> line = LineOf(graph, e);
  if (!std::ranges::all_of(line, &Point::known)) return std::nan("");
  const std::vector<double> lengths = SegmentLengths(line, IsGeographic(graph));
  return std::accumulate(lengths.begin(), lengths.end(), 0.0);
}

Spot SpotAlong(const Graph& graph, EdgeIndex e, double fraction) {
  const Edge& edge = graph.edge(e);
  return {fraction <= 0.5 ? edge.source : edge.target, e, fraction,
          LineOf(graph, e, fraction, fraction).front()};
}

bool AreOneLine(const Graph& graph, EdgeIndex a, EdgeIndex b) {
  const Edge& first = graph.edge(a);
  const Edge& second = graph.edge(b);
  return (first.source == second.source && first.target == second.target &&
          std::ranges::equal(BendsOf(graph, a), BendsOf(graph, b))) ||
         (first.source == second.target && first.target == second.source &&
          std::ranges::equal(BendsOf(graph, a), std::views::reverse(BendsOf(graph, b))));
}

}  // namespace cairn

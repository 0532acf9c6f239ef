#include "tools/daemon/osrm/simplify.h"

#include <algorithm>
#include <cmath>

#include "src/graph/geo.h"

namespace cairn::osrm {

// Douglas and Peucker's algorithm.
std::vector<Point> Simplified(const std::vector<Point>& line) {
  if (line.size() <= 2) return line;
  const double x_scale = std::cos(line[0].y * kRadiansPerDegree);
  const auto offset = [&](size_t from, size_t to) {
    return Point{(line[to].x - line[from].x) * x_scale, line[to].y - line[from].y};
  };
  const auto square = [](const Point& p) { return p.x * p.x + p.y * p.y; };
  double extent = 0;  // Distances are squared.
  for (size_t i = 0; i < line.size(); ++i) extent = std::max(extent, square(offset(0, i)));

  std::vector<Point> kept = {line[0]};
  std::vector<size_t> ends = {line.size() - 1};
  for (size_t first = 0; !ends.empty();) {
    const Point chord = offset(first, ends.back());
    size_t farthest = first;
    double most = extent / (2000 * 2000);
    for (size_t i = first + 1; i < ends.back(); ++i) {
      const Point p = offset(first, i);
      const double along =
          std::clamp((p.x * chord.x + p.y * chord.y) / std::max(square(chord), 1e-30), 0.0, 1.0);
      if (const double away = square({p.x - along * chord.x, p.y - along * chord.y}); away > most) {
        most = away;
        farthest = i;
      }
    }
    if (farthest != first) {
      ends.push_back(farthest);
    } else {
      first = ends.back();
      ends.pop_back();
      kept.push_back(line[first]);
    }
  }
  return kept;
}

}  // namespace cairn::osrm

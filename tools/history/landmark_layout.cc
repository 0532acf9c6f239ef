// Pivot multidimensional scaling: each vertex is described by its distances to a few landmarks, and
// the two main axes of those descriptions are its x and y.
#include <algorithm>
#include <array>
#include <cmath>
#include <numeric>

#include "src/base/random.h"
#include "src/graph/components.h"
#include "src/search/dijkstra.h"
#include "tools/history/plane.h"

namespace cairn {
namespace {

constexpr size_t kPivots = 12;
using Profile = std::array<double, kPivots>;

double Dot(const Profile& a, const Profile& b) {
  return std::inner_product(a.begin(), a.end(), b.begin(), 0.0);
}

// Ignoring direction, as shares of the longest. What is out of reach counts as that far.
std::vector<Profile> Distances(const Digraph& graph) {
  const Components components = StrongComponents(graph);
  const auto largest =
      static_cast<uint32_t>(std::ranges::max_element(components.sizes) - components.sizes.begin());
  auto pivot = static_cast<Vertex>(std::ranges::find(components.of_vertex, largest) -
                                   components.of_vertex.begin());
  std::vector<Profile> profiles(graph.vertex_count());
  std::vector<Weight> nearest(graph.vertex_count(), kInfinity);
  Weight longest = std::numeric_limits<Weight>::min();
  Dijkstra search;
  for (size_t i = 0; i < kPivots; ++i) {
    search.Reset(graph.vertex_count());
    search.AddSource(pivot, 0);
    while (!search.exhausted()) {
      const Vertex v = search.Settle();
      for (const Direction direction : {kForward, kBackward}) search.Scan(v, graph.arcs(direction));
      nearest[v] = std::min(nearest[v], search.distance(v));
      longest = std::max(longest, search.distance(v));
    }
    for (Vertex v = 0; v < graph.vertex_count(); ++v) profiles[v][i] = search.distance(v);
    pivot = std::ranges::max(search.reached(), {}, [&](Vertex v) { return nearest[v]; });
  }
  for (Profile& profile : profiles) {
    for (double& distance : profile) distance = std::min(distance / longest, 1.0);
  }
  return profiles;
}

void SquareAndCentre(std::vector<Profile>& profiles) {
  Profile mean{};
  for (Profile& profile : profiles) {
    for (double& value : profile) value *= value;
    const double own_mean = std::accumulate(profile.begin(), profile.end(), 0.0) / kPivots;
    for (size_t i = 0; i < kPivots; ++i) {
      profile[i] -= own_mean;
      mean[i] += profile[i] / static_cast<double>(profiles.size());
    }
  }
  for (Profile& profile : profiles) {
    for (size_t i = 0; i < kPivots; ++i) profile[i] -= mean[i];
  }
}

// By power iteration, at right angles to `other`.
Profile MainAxis(const std::array<Profile, kPivots>& covariance, const Profile& other,
                 Random& random) {
  constexpr int kIterations = 200;
  Profile axis{};
  for (double& value : axis) value = random.Fraction();
  for (int iteration = 0; iteration < kIterations; ++iteration) {
    Profile next{};
    for (size_t i = 0; i < kPivots; ++i) next[i] = Dot(covariance[i], axis);
    const double overlap = Dot(next, other);
    for (size_t i = 0; i < kPivots; ++i) next[i] -= overlap * other[i];
    const double length = std::max(std::sqrt(Dot(next, next)), 1e-100);
    for (size_t i = 0; i < kPivots; ++i) axis[i] = next[i] / length;
  }
  return axis;
}

}  // namespace

std::vector<Point> LayOutByLandmarks(const Digraph& graph) {
  if (graph.vertex_count() == 0) return {};
  std::vector<Profile> profiles = Distances(graph);
  SquareAndCentre(profiles);
  std::array<Profile, kPivots> covariance{};
  for (const Profile& profile : profiles) {
    for (size_t i = 0; i < kPivots * kPivots; ++i)
      covariance[i / kPivots][i % kPivots] += profile[i / kPivots] * profile[i % kPivots];
  }
  Random random(1);
  const Profile x_axis = MainAxis(covariance, {}, random);
  const Profile y_axis = MainAxis(covariance, x_axis, random);
  // Vertices with the same distances would hide one another.
  const double jitter = 0.2 / std::sqrt(graph.vertex_count());
  std::vector<Point> points;
  for (const Profile& profile : profiles) {
    const double x = Dot(profile, x_axis) + jitter * random.Fraction();
    points.push_back({x, Dot(profile, y_axis) + jitter * random.Fraction()});
  }
  return points;
}

}  // namespace cairn

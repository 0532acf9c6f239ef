#pragma once

#include <gtest/gtest.h>

#include <algorithm>
#include <vector>

#include "src/search/route.h"
#include "tests/support/model.h"

// The reference for the kernel's tests. It has no queue, and so shares no idea with the kernel.
namespace cairn {

// Beyond 2^53 every number looks whole, but no sum is exact.
inline bool IsRightSum(Weight found, Weight right) {
  return right < 0x1p53 ? SameDistance(found, right) : AreSameDistance(found, right);
}

// An arc's position is its edge.
struct ArcList {
  struct Link {
    Vertex tail;
    Vertex head;
    Weight weight;
  };

  // With loops, parallel arcs and, unless `arc_count` is large, parts that others cannot reach.
  ArcList(Vertex count, size_t arc_count, Weights weights, Random& random) : vertex_count(count) {
    while (links.size() < arc_count) {
      Link link = {AnyVertex(random), AnyVertex(random), 0};
      if (!links.empty() && random.Below(8) == 0) link = random.Pick(links);
      link.weight = DrawWeight(weights, random);
      links.push_back(link);
    }
  }

  Vertex AnyVertex(Random& random) const { return static_cast<Vertex>(random.Below(vertex_count)); }

  Digraph ToDigraph() const {
    return {vertex_count, [&](const auto& add) {
              for (EdgeIndex e = 0; e < links.size(); ++e)
                add(links[e].tail, Arc{links[e].head, e, links[e].weight});
            }};
  }

  // By Bellman and Ford.
  std::vector<Weight> Distances(const std::vector<Entry>& starts, Direction direction) const {
    std::vector<Weight> distances(vertex_count, kInfinity);
    for (const auto& [v, distance] : starts) distances[v] = std::min(distances[v], distance);
    for (bool fell = true; std::exchange(fell, false);) {
      for (auto [tail, head, weight] : links) {
        if (direction == kBackward) std::swap(tail, head);
        if (distances[tail] + weight >= distances[head]) continue;
        distances[head] = distances[tail] + weight;
        fell = true;
      }
    }
    return distances;
  }

  testing::AssertionResult IsWalk(Vertex from, Vertex to, const std::vector<Step>& steps,
                                  Weight length) const {
    Weight sum = 0;
    for (const Step& step : steps) {
      const Link& link = links.at(step.edge);
      if (link.tail != from || link.head != step.vertex)
        return testing::AssertionFailure() << "edge " << step.edge << " does not lead on";
      from = link.head;
      sum += link.weight;
    }
    if (from != to) return testing::AssertionFailure() << "it ends at " << from;
    if (!IsRightSum(sum, length))
      return testing::AssertionFailure() << "it weighs " << sum << ", not " << length;
    return testing::AssertionSuccess();
  }

  Vertex vertex_count;
  std::vector<Link> links;
};

// A feasible potential: the true distance to a goal, but no more than `cap`.
struct CappedDistance {
  Weight operator()(Vertex v) const { return std::min(remaining[v], cap); }

  std::vector<Weight> remaining;
  Weight cap;
};

// Calls test(weights, random) for `each` seeds of every kind of weights.
template <class Test>
void ForAllWeights(uint64_t each, const Test& test) {
  for (uint64_t seed = 0; seed < each * kAllWeights.size() && !testing::Test::HasFailure();
       ++seed) {
    SCOPED_TRACE(seed);
    Random random(seed);
    test(kAllWeights[seed % kAllWeights.size()], random);
  }
}

}  // namespace cairn

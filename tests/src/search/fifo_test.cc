#include "src/search/fifo.h"

#include <deque>

#include "src/search/dijkstra.h"
#include "tests/src/search/arc_list.h"

namespace cairn {
namespace {

TEST(VertexFifo, AgreesWithADequeThroughPushesPopsAndResets) {
  VertexFifo fifo;
  Random random(1);
  for (const Vertex count : {5, 80, 1, 20}) {
    fifo.Reset(count);
    std::deque<Entry> waiting;
    for (int step = 0; step < 500; ++step) {
      const auto v = static_cast<Vertex>(random.Below(count));
      const bool queued = std::ranges::count(waiting, v, &Entry::vertex) > 0;
      ASSERT_EQ(fifo.Contains(v), queued);
      if (queued) {
        ASSERT_EQ(fifo.min_key(), waiting.front().distance);
        ASSERT_EQ(fifo.Pop(), waiting.front().vertex);
        waiting.pop_front();
      } else {
        waiting.push_back({v, static_cast<Weight>(step)});
        fifo.Push(v, step);
      }
      ASSERT_EQ(fifo.size(), waiting.size());
      ASSERT_EQ(fifo.empty(), waiting.empty());
    }
  }
}

TEST(VertexFifo, MakesTheKernelABreadthFirstSearch) {
  Search<VertexFifo> search;
  for (uint64_t seed = 0; seed < 30; ++seed) {
    Random random(seed);
    const ArcList list(60, 60 + 5 * seed, Weights::kEqual, random);
    const Vertex source = list.AnyVertex(random);
    search.Reset(list.vertex_count);
    search.AddSource(source, 0);
    search.Exhaust(list.ToDigraph().arcs(kForward));
    const std::vector<Weight> right = list.Distances({{source, 0}}, kForward);
    for (Vertex v = 0; v < list.vertex_count; ++v) ASSERT_EQ(search.distance(v), right[v]) << seed;
  }
}

}  // namespace
}  // namespace cairn

#include "src/search/heap.h"

#include <map>

#include "tests/src/search/arc_list.h"

namespace cairn {
namespace {

TEST(VertexHeap, AgreesWithAMapThroughPushesFallsPopsAndResets) {
  VertexHeap heap;
  ForAllWeights(3, [&](Weights weights, Random& random) {
    const auto count = static_cast<Vertex>(1 + random.Below(200));
    heap.Reset(count);  // The last seed has left it full.
    std::map<Vertex, Weight> keys;
    for (int step = 0; step < 1000; ++step) {
      const auto v = static_cast<Vertex>(random.Below(count));
      const Weight key = DrawWeight(weights, random);
      ASSERT_EQ(heap.Contains(v), keys.contains(v));
      const bool draining = step / 200 % 2 == 1;
      if (!keys.empty() && random.Below(5) < (draining ? 4 : 1)) {
        Weight least = kInfinity;
        for (const auto& [other, its_key] : keys) least = std::min(least, its_key);
        ASSERT_EQ(heap.min_key(), least);
        const auto popped = keys.extract(heap.Pop());
        ASSERT_TRUE(popped && popped.mapped() == least);
      } else if (!keys.contains(v)) {
        heap.Push(v, keys[v] = key);
      } else if (key <= keys[v]) {
        heap.Lower(v, keys[v] = key);
      }
      ASSERT_EQ(heap.size(), keys.size());
      ASSERT_EQ(heap.empty(), keys.empty());
    }
  });
}

TEST(VertexHeap, OrdersTheOutermostKeys) {
  const std::array keys = {-0.0,       std::numeric_limits<Weight>::denorm_min(),
                           1.0,        std::nextafter(1.0, 2.0),
                           kMaxWeight, kInfinity};
  VertexHeap heap;
  heap.Reset(keys.size());
  for (const Vertex v : {3, 5, 0, 4, 2, 1}) heap.Push(v, keys[v]);
  for (Vertex v = 0; v < keys.size(); ++v) {
    EXPECT_EQ(heap.min_key(), keys[v]);
    EXPECT_EQ(heap.Pop(), v);
  }
}

TEST(VertexHeap, GivesTheNewestOfEqualKeysFirst) {
  VertexHeap heap;
  heap.Reset(30);
  for (Vertex v = 0; v < 30; ++v) heap.Push(v, 7);
  EXPECT_EQ(heap.Pop(), 29);
}

}  // namespace
}  // namespace cairn

#include "src/search/cycles.h"

#include <gtest/gtest.h>

#include "src/base/random.h"

namespace cairn {
namespace {

// Looks through all that it has kept, at every step.
std::vector<Step> EraseLoopsPlainly(Vertex source, const std::vector<Step>& walk) {
  std::vector<Step> kept = {{kNoEdge, source}};
  for (const Step& step : walk) {
    const auto earlier = std::ranges::find(kept, step.vertex, &Step::vertex);
    if (earlier == kept.end()) {
      kept.push_back(step);
    } else {
      kept.erase(earlier + 1, kept.end());
    }
  }
  return {kept.begin() + 1, kept.end()};
}

TEST(CycleCutter, ErasesLoopsWhateverEarlierRoutesHaveLeft) {
  CycleCutter cutter;
  Random random(1);
  for (int round = 0; round < 2000; ++round) {
    const auto count = static_cast<Vertex>(1 + random.Below(40));
    const auto source = static_cast<Vertex>(random.Below(count));
    std::vector<Step> steps(random.Below(30));
    for (EdgeIndex e = 0; e < steps.size(); ++e)
      steps[e] = {e, static_cast<Vertex>(random.Below(count))};
    const std::vector<Step> right = EraseLoopsPlainly(source, steps);
    cutter.Cut(source, count, steps);
    ASSERT_TRUE(std::ranges::equal(steps, right, [](Step a, Step b) {
      return a.edge == b.edge && a.vertex == b.vertex;
    })) << round;
  }
}

}  // namespace
}  // namespace cairn

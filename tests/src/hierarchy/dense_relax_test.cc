#include "src/hierarchy/dense_relax.h"

#include <hwy/targets.h>

#include "tests/support/fixtures.h"

namespace cairn {
namespace {

TEST(DenseRelax, EveryInstructionSetMatchesTheDefinition) {
  Random random(1);
  for (const int64_t target : hwy::SupportedAndGeneratedTargets()) {
    hwy::SetSupportedTargetsForTest(target);
    for (size_t count = 1; count < 50; ++count) {
      BigVector<Weight> row(InWholeLines(count), kInfinity);
      BigVector<Weight> labels(row.size(), 60);
      for (size_t i = 0; i < count; i += 1 + random.Below(2))
        row[i] = DrawWeight(Weights::kSmall, random);
      SCOPED_TRACE(hwy::TargetName(target));
      const WalkMath math = WalkMath::Best();
      BigVector<Weight> traced = labels;
      BigVector<Weight> first_line = labels;
      BigVector<int64_t> parents(row.size(), -1);
      math.relax(2.5, row.data(), count, labels.data());
      math.relax_with_parents(2.5, row.data(), count, traced.data(), parents.data());
      math.relax_lines(2.5, row.data(), std::array{0U}, first_line.data());
      Weight least = kInfinity;
      for (size_t i = 0; i < row.size(); ++i) {
        ASSERT_EQ(labels[i], std::min(60.0, 2.5 + row[i]));
        ASSERT_EQ(traced[i], labels[i]);
        ASSERT_EQ(parents[i], labels[i] < 60 ? static_cast<int64_t>(count) : -1);
        ASSERT_EQ(first_line[i], i < kWeightsPerLine ? labels[i] : 60);
        if (i > 0 && i < count) least = std::min(least, row[i] + labels[i - 1]);
      }
      ASSERT_EQ(math.least_sum(row.data() + 1, labels.data(), count - 1), least);
    }
  }
  hwy::SetSupportedTargetsForTest(0);
}

}  // namespace
}  // namespace cairn

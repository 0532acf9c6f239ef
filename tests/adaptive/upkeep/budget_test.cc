#include "adaptive/upkeep/budget.h"

#include "tests/support/fixtures.h"

namespace cairn {
namespace {

TEST(Budget, SpendsItsShareUnlessSwapsPay) {
  const auto spent = [](double gain) {
    Budget budget(0.02);
    double total = 0;
    for (double now = 0; now < 100; now += 0.01) {  // NOLINT(bugprone-float-loop-counter)
      if (budget.LandmarksWait(now) > 0) continue;
      budget.ChargeLandmarks(0.01, gain);
      total += 0.01;
    }
    return total;
  };
  EXPECT_NEAR(spent(0), 2, 0.05);
  EXPECT_GT(spent(0.05), 30);
}

TEST(Budget, RememberingGuessesInProfitAndStopsDeepInDebt) {
  constexpr Work kMillisecond = 1'000'000;
  Budget budget(0.02);
  EXPECT_TRUE(budget.MayGuess());
  budget.ChargeRemembering(50 * kMillisecond);
  EXPECT_FALSE(budget.MayGuess());
  EXPECT_TRUE(budget.MayRemember());
  budget.ChargeRemembering(100 * kMillisecond);
  budget.Earn(/*spent=*/1000 * kMillisecond, /*saved=*/0);
  EXPECT_FALSE(budget.MayRemember());
  budget.Earn(/*spent=*/0, /*saved=*/300 * kMillisecond);
  EXPECT_TRUE(budget.MayGuess());
  EXPECT_EQ(budget.LandmarksWait(0), 0);
}

}  // namespace
}  // namespace cairn

#pragma once

#include <algorithm>

#include "src/hierarchy/work.h"

namespace cairn {

// What background work may cost. There is one rule: it may take a `share` of the time, and a part
// of what it has saved. So learning runs fast while it pays, and falls back to the bare share while
// it does not. Landmarks and remembering have a purse each, so that neither starves the other.
// Times are in seconds, on any one clock.
class Budget {
 public:
  explicit Budget(double share) : share_(share) {}

  // How long after `now` the landmarks have to wait.
  double LandmarksWait(double now) {
    const double accrued = share_ * (now - last_);
    landmarks_ = std::max(landmarks_, std::min(landmarks_ + accrued, share_ * kSavedSeconds));
    last_ = now;
    if (share_ == 0) return kSavedSeconds;
    if (now < rested_at_) return rested_at_ - now;
    return landmarks_ > 0 ? 0 : std::min(kSavedSeconds, -landmarks_ / share_ + 1e-3);
  }

  // For work that took `seconds`, and saves the share `gain` of all searching from now on.
  void ChargeLandmarks(double seconds, double gain) {
    landmarks_ += seconds * (std::min(gain / kBreakEvenGain, kMostStepsEarned) - 1);
    // After a swap, the costs of earlier queries are out of date. Waiting for new ones is free, and
    // replaying the old ones is not.
    if (gain > 0) rested_at_ = last_ + 2 * seconds;
  }

  // Remembering counts work rather than time, so it is the same in every deterministic run. It gets
  // half of what it saves: entries may die before they have paid, and the rest is the user's gain.
  void Earn(Work spent, Work saved) {
    remembering_ += (share_ * InSeconds(spent) + InSeconds(saved)) / 2;
    remembering_ = std::min(remembering_, share_ * kSavedSeconds);
  }

  // The debt is capped, or one large top would stop all remembering for minutes.
  void ChargeRemembering(Work work) {
    remembering_ = std::max(remembering_ - InSeconds(work), -2 * share_ * kOwedSeconds);
  }

  // In profit, remembering may guess. In debt, it takes only what has been missed time and again,
  // which is how it gets going once the traffic has moved.
  bool MayGuess() const { return remembering_ > 0; }
  bool MayRemember() const { return remembering_ > -share_ * kOwedSeconds; }

 private:
  static constexpr double kSavedSeconds = 10;  // A long calm must not pay for a long waste.
  static constexpr double kOwedSeconds = 5;    // Enough for the walks and rows of a city's traffic.
  static constexpr double kHeadStartSeconds = 1;  // So that a short run learns something too.
  static constexpr double kBreakEvenGain = 0.03;  // A swap that gains this pays for the next step.
  static constexpr double kMostStepsEarned = 5;   // One lucky swap must not start a long spree.

  static double InSeconds(Work work) { return 1e-9 * static_cast<double>(work); }

  double share_;
  double landmarks_ = share_ * kHeadStartSeconds;
  double remembering_ = share_ * kHeadStartSeconds / 4;  // Its first guesses show soon if they pay.
  double last_ = 0;
  double rested_at_ = 0;
};

}  // namespace cairn

#pragma once

#include <algorithm>
#include <optional>
#include <span>
#include <vector>

#include "adaptive/landmarks/landmark_table.h"

// Lower bounds from landmarks, for A*.
namespace cairn {

// The landmarks that guide a search.
struct Guide {
  const LandmarkTable* table = nullptr;  // None makes the search Dijkstra's.
  bool may_reverse = false;              // Whether it may run from the target to the source.
  bool may_climb = false;                // Whether the core's top may stand in for them.

  // To try a swap without making it: this column stands in for the one in `trial_slot`.
  const Column* trial = nullptr;
  Slot trial_slot = 0;

  Label label(Node v, Slot slot, Direction direction) const {
    return trial != nullptr && slot == trial_slot ? (*trial)[v][direction]
                                                  : table->label(v, slot, direction);
  }
};

// ALT's potential: the best of the landmarks' lower bounds on what remains of a route. One object
// serves one thread.
class LandmarkPotential {
 public:
  // Aims a search in `direction` at the end of the route that lies beyond `exits`, of which there
  // is at least one. The exits fold into one row, so a bound costs the same however many they are.
  void Aim(const Guide& guide, Direction direction, std::span<const Entry> exits);

  Weight operator()(Node v) const { return InUnits(v) * unit_; }

  // The lowest slot among those with the best bound at `v`, or nothing if no bound is positive.
  std::optional<Slot> BestSlot(Node v) const;

  // One slot's bound at `v`, in units. It may be negative.
  Label SlotBound(Node v, Slot slot) const {
    const Label* row = rows_ + v * lanes_ + LandmarkTable::Lane(slot, kForward);
    const Label* goal = &goal_[LandmarkTable::Lane(slot, kForward)];
    return PairBound({row[0], row[1]}, {goal[0], goal[1]});
  }

 private:
  Label InUnits(Node v) const {
    const Label* row = rows_ + v * lanes_;
    const Label bound = direction_ == kForward ? max_difference_(row, goal_.data(), lanes_)
                                               : max_difference_(goal_.data(), row, lanes_);
    return guide_.trial != nullptr ? std::max(bound, TrialBound(v)) : bound;
  }

  Label PairBound(LabelPair row, LabelPair goal) const {
    return direction_ == kForward ? std::max(row[0] - goal[0], row[1] - goal[1])
                                  : std::max(goal[0] - row[0], goal[1] - row[1]);
  }
  LabelPair TrialLanes(Node v) const { return {-(*guide_.trial)[v][0], (*guide_.trial)[v][1]}; }
  Label TrialBound(Node v) const { return PairBound(TrialLanes(v), trial_goal_); }
  void AimTrial(std::span<const Entry> exits);

  Guide guide_;
  Direction direction_ = kForward;
  const Label* rows_ = nullptr;
  size_t lanes_ = 0;
  Weight unit_ = 1;
  decltype(RowMath::max_difference) max_difference_ = nullptr;
  BigVector<Label> goal_;
  LabelPair trial_goal_{};
  std::vector<ShiftedRow> exit_rows_;
};

}  // namespace cairn

#pragma once

#include "src/hierarchy/dense_relax.h"
#include "src/hierarchy/matrix/ascents.h"

// Joins the labels of eight starts at once to those of many goals.
namespace cairn {

// Labels by some number, and then by start. Sums are there only if they are asked for.
struct LabelLines {
  static constexpr size_t kWidth = kWeightsPerLine;

  void Grow(size_t count, bool with_sums) {
    if (distances.size() < count * kWidth) distances.resize(count * kWidth);
    if (with_sums && sums.size() < count * kWidth) sums.resize(count * kWidth);
  }

  BigVector<Weight> distances;
  BigVector<double> sums;
};

// The goals from `first` up to `end`, each with a list of labels whose vertices number lines.
struct GoalRange {
  const LabelLists& lists;
  size_t first;
  size_t end;
  const double* sums;  // Null, or one quantity's of `lists`.
};

// Sets each goal's line of `found` to the least sum of one of its labels and that vertex's line.
// The first of several that tie wins, so all quantities follow the same routes.
void JoinLabels(const LabelLines& lines, const GoalRange& goals, LabelLines& found);

// As above, but only lowers `found`, and reads each list only as long as its vertices are `live`.
// Here the last wins a tie, as a route that climbs higher for nothing may run in a circle.
void LowerLabels(const LabelLines& lines, const uint8_t* live, const GoalRange& goals,
                 LabelLines& found);

}  // namespace cairn

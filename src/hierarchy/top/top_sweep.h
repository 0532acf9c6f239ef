#pragma once

#include <span>

#include "src/hierarchy/dense_relax.h"
#include "src/hierarchy/top/top.h"
#include "src/search/route.h"

namespace cairn {

// The distances from a line of starts to many nodes, a start to a vector lane: one climb of the
// top, and one descent. One object serves one thread.
class TopSweep {
 public:
  static constexpr size_t kWidth = kWeightsPerLine;

  // kForward measures from the starts, and kBackward towards them. `top` outlives the runs.
  void Aim(const Top& top, Direction direction, std::span<const Node> goals);
  void AimAtAll(const Top& top, Direction direction);

  // Each of up to kWidth starts is a list of entries into the core.
  void Run(std::span<const std::span<const Entry>> starts);

  // Also adds up a second quantity. `of_entries` has its sums at all the entries, start by start.
  void Run(std::span<const std::span<const Entry>> starts, std::span<const double> of_entries,
           const TopSums& of_links);

  // For a goal: its distances, by start. Spare lanes are kInfinity.
  const Weight* line(Node goal) const { return &lines_[top_->tree().rank(goal) * kWidth]; }

  // After a run with sums, likewise. They mean nothing where the distance is kInfinity.
  const double* sums(Node goal) const { return &sums_[top_->tree().rank(goal) * kWidth]; }

 private:
  void Start(std::span<const std::span<const Entry>> starts, const double* sums);

  const Top* top_ = nullptr;
  Direction direction_ = kForward;
  Ancestry of_starts_;
  Ancestry of_goals_;
  BigVector<Weight> lines_;  // By rank, then by start.
  BigVector<double> sums_;   // Likewise.
};

}  // namespace cairn

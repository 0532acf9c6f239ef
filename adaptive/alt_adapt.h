#pragma once

#include <atomic>

#include "adaptive/index/live_index.h"
#include "adaptive/policy/policy.h"
#include "adaptive/state/state_saver.h"

namespace cairn {

// ALT_Adapt, by Bykova and Soldatenko: A* whose landmarks move to where the queries are. This is
// the place to start reading.
//
//   1. Answer a query by A*, with the best of the K landmarks' bounds.              RouteSearch
//   2. Stat: each labelled vertex gives a point to the landmark with its best bound.  Observe()
//   3. Settled vertices join Passed. Those left with a temporary label join Space,    Observe()
//      unless they are in Passed.
//   4. After every Δ queries, choose the landmark with the fewest points, and the       IsDue()
//      vertex of Space that is farthest from the other landmarks.                     Decide()
//   5. Swap them, and compute the distances of that one landmark.                        Step()
//   6. Clear Stat.                                                                  TakeStock()
//
// That is the classic policy. The guarded one makes a swap only if recent queries gain by it, and
// lets Stat and the sets fade. One thread at a time may call this class.
class AltAdapt {
 public:
  AltAdapt(const RouterOptions& options, LiveIndex& index, LearningState& learned,
           StateSaver& saver)
      : options_(options), index_(index), learned_(learned), saver_(saver) {}

  // Takes in a search that has just run on `view`, in time proportional to what it labelled.
  void Observe(const View& view, const RouteSearch& search);

  // Any thread may ask this, with the number of all queries so far.
  bool IsDue(uint64_t queries) const { return queries >= next_step_; }
  void ScheduleAfter(uint64_t queries);

  // One step of the policy. Returns the share of searching that it saves from now on.
  double Step(const View& view);

 private:
  bool LearnsFrom(const View& view) const;
  Decision Decide(const View& view);
  void TakeStock(const Decision& decision);

  const RouterOptions& options_;
  LiveIndex& index_;
  LearningState& learned_;
  StateSaver& saver_;
  std::atomic<uint64_t> next_step_ = 0;
  RouteSearch routes_;
  Dijkstra trees_;
};

}  // namespace cairn

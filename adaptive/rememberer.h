#pragma once

#include <memory>
#include <vector>

#include "adaptive/index/live_index.h"
#include "adaptive/remembered/remembered.h"
#include "adaptive/state/state_saver.h"
#include "adaptive/upkeep/budget.h"
#include "src/hierarchy/top/top_sweep.h"

namespace cairn {

// ALT_Adapt's loop once more, for exact distances in place of bounds.
//
//   1. Answer a query from remembered walks and exact rows, as far as they reach.       Recall
//   2. Each walk and row that serves gets a point. So does each that is missed.  Score, Demand
//   3. After every Δ queries, take what is most wanted, as far as the budget goes.       Step()
//   4. If there is no room, the entry with the fewest points gives way to it.      LeastUseful()
//   5. Compute those entries alone.                                RememberWalk(), ComputeRows()
//
// One thread at a time may call this class.
class Rememberer {
 public:
  Rememberer(const RouterOptions& options, LiveIndex& index, LearningState& learned, Budget& budget,
             LearningCounters& counters)
      : options_(options), index_(index), learned_(learned), budget_(budget), counters_(counters) {}

  bool IsDue(const View& view) const;

  // Grants the wishes that searches have reported. It also does a few milliseconds of computing
  // again what was busy before a restart or a new layout.
  void Step();

  // Notes what is busy in the learning state, from where it outlasts a new layout or a restart.
  void NoteBusy();

 private:
  using Rows = std::vector<std::shared_ptr<ExactRow>>;

  bool resuming() const { return resumed_ < learned_.busy.size(); }
  std::shared_ptr<const Remembered> Begin(const View& view);
  void ResumeSome(const View& view);
  void RememberWalks(const View& view, std::span<const TripEnd> wanted, bool free);
  Work RememberWalk(const Hierarchy& hierarchy, TripEnd end);
  void RememberRows(std::vector<TripEnd> wanted, bool free);
  Rows ComputeRows(const Network& network, std::span<const TripEnd> gates);
  void ForgetOutdated(const View& view);
  void MakeRoom(RowTable& rows, size_t bytes);
  template <class Points>
  size_t LeastUseful(size_t count, const Points& points);

  const RouterOptions& options_;
  LiveIndex& index_;
  LearningState& learned_;
  Budget& budget_;
  LearningCounters& counters_;

  IdMap ids_;  // Of the vertices that the walks name.
  std::shared_ptr<WalkTable> walks_;
  std::shared_ptr<Demand> demand_;
  size_t walk_room_ = 0;  // Bytes.
  size_t row_room_ = 0;
  size_t shortcut_room_ = 0;
  size_t hand_ = 0;     // Where LeastUseful() goes on.
  size_t resumed_ = 0;  // Of the learning state's busy ends.
  uint64_t next_clearing_ = 0;
  std::optional<uint64_t> sound_at_;  // A version of the graph for which nothing is outdated.

  UpwardWalk walk_;
  TopSweep sweep_;
  Dijkstra trees_;
};

}  // namespace cairn

#pragma once

#include "adaptive/options.h"
#include "adaptive/state/learning_counters.h"
#include "adaptive/state/learning_state.h"
#include "src/base/stopwatch.h"

// Saves and recalls what has been learned.
namespace cairn {

struct Decision;

// Writes what is learned to the state store, and counts it. One thread at a time may call it.
class StateSaver {
 public:
  // `store` may be null.
  StateSaver(const RouterOptions& options, LearningState& learned, StateStore* store);

  // What earlier runs left. Its landmarks are dropped unless they were made for these options.
  struct Recalled {
    SavedState saved;
    bool had_landmarks = false;
  };
  Recalled Recall(const Graph& graph);

  // Records a step of the policy, which has led to `view`. It was decided on the graph's `version`,
  // and `watch` has timed it.
  void RecordStep(const View& view, uint64_t version, const Decision& decision,
                  const Stopwatch& watch);

  // Counts the event of `entry`, if it has one, and writes the batch.
  void Record(const View& view, const StateBatch& entry);

  // Writes the whole index, with a `place` event if its landmarks are not those of `before`.
  void RecordLayout(const View& view, const std::vector<Id>& before, std::string_view why,
                    double seconds);

  // Records the queries since the last event, as a skip of no steps. The guarded policy drops steps
  // that it has no time for, and its history would otherwise miss most of a short run.
  void CloseWindow(const View& view);

  // Writes the scores, the sets and the count of queries.
  void Save(const View& view);

  LearningCounters& counters() { return counters_; }
  const LearningCounters& counters() const { return counters_; }

 private:
  // An event that describes the present, and closes the window of queries.
  Event NewEvent(const View& view, EventKind kind, std::string_view reason);
  Progress CurrentProgress(const View& view) const;

  const RouterOptions& options_;
  LearningState& learned_;
  StateStore* store_;
  LandmarkSetup setup_;
  bool layout_written_ = true;
  LearningCounters counters_;
};

}  // namespace cairn

#pragma once

#include <atomic>
#include <mutex>

#include "adaptive/alt_adapt.h"
#include "adaptive/index/index_keeper.h"
#include "adaptive/rememberer.h"
#include "adaptive/upkeep/background_thread.h"
#include "adaptive/upkeep/budget.h"

namespace cairn {

// All that a router does besides answering: it learns, and keeps its index sharp. No answer needs
// any of it to be right.
//
// There is one schedule. A round takes the jobs in turn, and does those that are due and paid for.
// Rounds run on a thread of their own or, where the router adapts inline, between two queries.
// Thread-safe.
class Upkeep {
 public:
  // Builds the first index of `graph`. The other arguments outlive this, and `store` may be null.
  Upkeep(Graph graph, const RouterOptions& options, LiveIndex& index, StateStore* store);

  const LearningCounters& counters() const { return saver_.counters(); }

  // Takes in what a session has answered on `view`.
  void Report(const View& view, const Tally& tally, std::span<const Trip> trips,
              const Wishes& wishes);

  // After each change of the graph.
  void NoteChange();

  // As the Router's methods of these names.
  void Reload(Graph graph, bool keep_landmarks);
  void Save(bool closing);
  void CatchUp();

  // Where the router adapts inline, a session holds this turn, and calls the three below.
  std::unique_lock<std::mutex> TakeTurn() { return std::unique_lock(mutex_); }
  void Observe(const View& view, const RouteSearch& search) { alt_adapt_.Observe(view, search); }
  bool StepIsDue(uint64_t unreported) const { return alt_adapt_.IsDue(queries_ + unreported); }
  void RunInline();

 private:
  enum class Job : uint8_t { kNewOrder, kTop, kRemember, kEngine, kColumn, kStep };

  bool IsDue(Job job) const;
  void Do(Job job);
  bool DoIfDue(std::initializer_list<Job> jobs);
  double RunInBackground();
  void RunLandmarksOnBudget();
  bool LandmarksHaveWork() const;
  View HearTraffic();
  void RebuildEngine();

  const RouterOptions& options_;
  LiveIndex& index_;
  StateStore* const store_;
  Traffic traffic_;
  std::atomic<uint64_t> queries_ = 0;
  std::atomic<bool> landmarks_idle_ = false;     // They have credit, and wait for work.
  std::atomic<uint64_t> unsuited_revision_ = 0;  // Of a view for which the engine cannot be built.

  std::mutex mutex_;  // Guards the rest, but for the thread.
  const Stopwatch clock_;
  Budget budget_{options_.budget};
  double gain_ = 0;  // Of the last step.
  LearningState learned_;
  StateSaver saver_{options_, learned_, store_};
  IndexKeeper keeper_{options_, index_, learned_, saver_};
  AltAdapt alt_adapt_{options_, index_, learned_, saver_};
  Rememberer rememberer_{options_, index_, learned_, budget_, saver_.counters()};

  BackgroundThread background_;
};

}  // namespace cairn

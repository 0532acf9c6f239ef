#pragma once

#include <array>
#include <atomic>
#include <optional>
#include <vector>

#include "adaptive/journal.h"
#include "adaptive/options.h"
#include "adaptive/policy.h"

namespace cairn {

// What a learner has done since it started. Any thread may read it.
struct LearnerStats {
  std::array<std::atomic<uint64_t>, kEventNames.size()> events{};  // By kind.
  std::atomic<uint64_t> space = 0;
  std::atomic<uint64_t> passed = 0;
  std::atomic<uint64_t> rebuilds = 0;
  std::atomic<double> seconds = 0;
  std::atomic<bool> resumed = false;

  uint64_t count(EventKind kind) const { return events[static_cast<size_t>(kind)]; }
};

// ALT_Adapt's loop: it watches searches, lets the policy decide, and records what came of it. It
// also keeps the index sharp as the graph changes. One thread at a time may call it.
class Learner {
 public:
  // `journal` may be null.
  Learner(const RouterOptions& options, LiveIndex& index, Traffic& traffic, Journal* journal);

  // Builds the first index of `graph`, from the journal's memory if that suits.
  void Start(Graph graph);

  // Lets go of the landmarks, which belong to a graph that has been replaced.
  void Forget() { landmark_ids_.clear(); }

  // Takes in a search that has just run on `view`.
  void Observe(const View& view, const RouteSearch& search);

  // One step of the policy. Returns the share of searching that it saves from now on.
  double Step();

  // Whether `view` lacks its index, or the graph has outgrown it.
  bool NeedsRebuild(const View& view) const;
  void Rebuild();

  // The landmark whose column is longest out of date, if any is.
  static std::optional<Slot> LoosestSlot(const View& view);
  void Refresh();

  void Save();

  // Answered before this run.
  uint64_t earlier_queries() const { return earlier_queries_; }
  const LearnerStats& stats() const { return stats_; }

 private:
  void Adopt(const View& view);
  void Resume(const View& view, const Progress& progress);
  void TakeTraffic(const View& view);
  Decision Decide(const View& view, size_t unobserved);
  std::vector<Vertex> LandmarkVertices(const Graph& graph) const;
  Event NewEvent(const View& view, EventKind kind, std::string_view reason);
  void RecordLayout(const View& view, const std::vector<Id>& before, std::string_view why,
                    double seconds);
  void Record(const View& view, JournalEntry entry);
  Progress CurrentProgress(const View& view) const;

  const RouterOptions options_;
  LiveIndex& index_;
  Traffic& traffic_;
  Journal* journal_;

  Setup setup_;
  uint64_t layout_ = 0;  // Of the nodes that the members below name.
  Vertex vertices_at_layout_ = 0;
  std::vector<Id> landmark_ids_;
  Usage usage_;
  std::vector<Trip> recent_;
  size_t unobserved_ = 0;  // Of the latest trips.
  uint32_t failures_ = 0;

  uint64_t earlier_queries_ = 0;
  uint64_t queries_ = 0;
  Tally window_;
  bool layout_written_ = true;
  uint64_t refreshes_ = 0;

  RouteSearch routes_;
  Dijkstra trees_;
  LearnerStats stats_;
};

}  // namespace cairn

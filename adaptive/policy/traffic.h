#pragma once

#include <cstdint>
#include <mutex>
#include <span>
#include <vector>

#include "adaptive/remembered/wishes.h"

// How search threads hand their answered queries to the thread that learns from them.
namespace cairn {

// A query as the learner may replay it.
struct Trip {
  Vertex source = kNoVertex;
  Vertex target = kNoVertex;
  uint32_t cost = 0;      // Core nodes that it settled.
  uint64_t revision = 0;  // Of the view on which `cost` was measured; 0 for none.
};

// Running sums over answered queries.
struct Tally {
  uint64_t queries = 0;
  uint64_t settled = 0;
  uint64_t unsearched = 0;  // Queries that were answered from what is remembered alone.
  double seconds = 0;

  Tally& operator+=(const Tally& more) {
    queries += more.queries;
    settled += more.settled;
    unsearched += more.unsearched;
    seconds += more.seconds;
    return *this;
  }
};

// Where searches leave what they answered for the learner. Thread-safe.
class Traffic {
 public:
  static constexpr size_t kRecent = 1000;

  struct Intake {
    Tally tally;
    std::vector<Trip> trips;  // The latest, oldest first.
    Wishes wishes;
  };

  // `layout` is that of the view whose vertices the trips name. Returns whether any wishes wait.
  bool Report(uint64_t layout, const Tally& tally, std::span<const Trip> trips,
              const Wishes& wishes) {
    const std::scoped_lock lock(mutex_);
    intake_.tally += tally;
    if (layout < layout_) return false;
    if (layout > layout_) intake_ = {intake_.tally};
    layout_ = layout;
    Append(trips, 4 * kRecent, intake_.trips);
    intake_.wishes += wishes;
    return !intake_.wishes.empty();
  }

  // All that was reported since the last call, with only the trips and wishes of `layout`.
  Intake Take(uint64_t layout) {
    const std::scoped_lock lock(mutex_);
    Intake taken = std::move(intake_);
    intake_ = {};
    if (layout != layout_) taken = {taken.tally};
    return taken;
  }

  // Appends `trips` to `recent`, and cuts it to the latest kRecent once it exceeds `limit`.
  static void Append(std::span<const Trip> trips, size_t limit, std::vector<Trip>& recent) {
    recent.insert(recent.end(), trips.begin(), trips.end());
    if (recent.size() > limit) recent.erase(recent.begin(), recent.end() - kRecent);
  }

 private:
  std::mutex mutex_;
  uint64_t layout_ = 0;
  Intake intake_;
};

}  // namespace cairn

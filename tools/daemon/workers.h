#pragma once

#include <array>
#include <atomic>
#include <condition_variable>
#include <deque>
#include <functional>
#include <mutex>
#include <stop_token>
#include <thread>
#include <vector>

#include "src/base/error.h"

// The daemon's worker threads, and the queues in which work waits for them.
namespace cairn {

// Each kind of work has its own queue and threads, so that none can starve another.
enum class Lane : uint8_t {
  kQuick,    // Plain routes.
  kShort,    // Other routes, small matrices and small neighbourhoods.
  kLong,     // Large questions, the history and the live page's report.
  kUpdates,  // They wait for the disk or the broker.
  kWaiting,  // Requests for a version that has not come yet.
};

struct Job {
  // In the steps of Checkpoint(): about a tenth of a second.
  static constexpr uint64_t kShortSteps = 500'000;

  // It ends by giving its answer. If it is interrupted, it may be started anew.
  std::function<void()> work;

  // Answers in its place, if its queue is full or it has thrown.
  std::function<void(const Error&)> refuse;

  // Once this is set, nobody waits for the answer. An update is made all the same.
  std::stop_token abandoned = {};

  // After so many steps in the short or the waiting lane, it starts anew in the long one.
  uint64_t short_steps = kShortSteps;
};

// The threads on which searches run, away from all I/O. Thread-safe.
class Workers {
 public:
  Workers(unsigned search_threads, size_t most_queued);

  // Drops what is still queued, interrupts the searches, and waits for all that is running.
  ~Workers();

  void Submit(Lane lane, Job job);

  // Frees the places of abandoned jobs in the queues.
  void DropAbandoned();

  size_t queued() const;
  unsigned search_threads() const { return search_threads_; }

 private:
  struct Queue {
    mutable std::mutex mutex;
    std::condition_variable filled;
    std::deque<Job> jobs;
  };

  void Serve(Lane lane);
  void Run(Lane lane, Job job);

  unsigned search_threads_;
  size_t most_queued_;
  std::atomic<bool> stopping_ = false;
  std::array<Queue, 5> queues_;
  std::vector<std::jthread> threads_;
};

}  // namespace cairn

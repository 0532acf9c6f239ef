#include "tools/daemon/workers.h"

#include <glog/logging.h>

#include <array>

#include "src/base/interruption.h"
#include "src/base/text.h"

namespace cairn {
namespace {

// These are no Errors, so that nothing on their way makes an answer of them.
struct Unwanted : std::exception {};
struct TurnedOutLong : std::exception {};

// What to tell the client of the exception that is being handled.
Error CurrentFailure() {
  std::string cause = "unknown cause";
  try {
    throw;
  } catch (const Error& error) {
    return error;
  } catch (const std::bad_alloc&) {
    return {ErrorCode::kOverloaded, "out of memory"};
  } catch (const std::exception& error) {
    cause = Printable(error.what());
  } catch (...) {  // NOLINT(bugprone-empty-catch): it has no words of its own.
  }
  LOG(ERROR) << "a request failed unexpectedly: " << cause;
  return {ErrorCode::kOverloaded, "the server failed unexpectedly: " + cause};
}

}  // namespace

Workers::Workers(unsigned search_threads, size_t most_queued)
    : search_threads_(search_threads), most_queued_(most_queued) {
  // The threads of each Lane, in order. Those of the last two mostly wait.
  const std::array<unsigned, 5> counts = {search_threads, search_threads, search_threads, 4, 16};
  for (size_t lane = 0; lane < queues_.size(); ++lane) {
    for (unsigned i = 0; i < counts[lane]; ++i)
      threads_.emplace_back([this, lane] { Serve(static_cast<Lane>(lane)); });
  }
}

Workers::~Workers() {
  stopping_ = true;
  for (Queue& queue : queues_) {
    const std::scoped_lock lock(queue.mutex);
    queue.filled.notify_all();
  }
}

void Workers::Submit(Lane lane, Job job) {
  if (lane == Lane::kUpdates) job.abandoned = {};
  Queue& queue = queues_[static_cast<size_t>(lane)];
  std::unique_lock lock(queue.mutex);
  if (queue.jobs.size() >= most_queued_) {
    lock.unlock();
    job.refuse(Error(ErrorCode::kOverloaded, "too much work is queued; try again"));
    return;
  }
  queue.jobs.push_back(std::move(job));
  lock.unlock();
  queue.filled.notify_one();
}

void Workers::DropAbandoned() {
  for (Queue& queue : queues_) {
    const std::scoped_lock lock(queue.mutex);
    std::erase_if(queue.jobs, [](const Job& job) { return job.abandoned.stop_requested(); });
  }
}

size_t Workers::queued() const {
  size_t total = 0;
  for (const Queue& queue : queues_) {
    const std::scoped_lock lock(queue.mutex);
    total += queue.jobs.size();
  }
  return total;
}

void Workers::Serve(Lane lane) {
  Queue& queue = queues_[static_cast<size_t>(lane)];
  for (;;) {
    std::unique_lock lock(queue.mutex);
    queue.filled.wait(lock, [&] { return stopping_ || !queue.jobs.empty(); });
    if (stopping_) return;
    Job job = std::move(queue.jobs.front());
    queue.jobs.pop_front();
    lock.unlock();
    try {
      if (!job.abandoned.stop_requested()) Run(lane, std::move(job));
    } catch (const std::exception& error) {
      LOG(ERROR) << "even a refusal failed: " << Printable(error.what());
    }
  }
}

void Workers::Run(Lane lane, Job job) {
  const bool may_move = lane == Lane::kShort || lane == Lane::kWaiting;
  const auto look = [&](uint64_t steps) {
    if (lane == Lane::kUpdates) return;
    if (stopping_ || job.abandoned.stop_requested()) throw Unwanted();
    if (may_move && steps > job.short_steps) throw TurnedOutLong();
  };
  try {
    const Interruptible interruptible(std::ref(look));
    job.work();
  } catch (const Unwanted&) {
    return;
  } catch (const TurnedOutLong&) {
    Submit(Lane::kLong, std::move(job));
  } catch (...) {
    job.refuse(CurrentFailure());
  }
}

}  // namespace cairn

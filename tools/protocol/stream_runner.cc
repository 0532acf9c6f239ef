#include "tools/protocol/stream_runner.h"

#include <thread>
#include <utility>

namespace cairn {

void StreamRunner::Run(unsigned threads) {
  const auto work = [&] {
    try {
      Work(size_t{4} * threads);
    } catch (...) {
      const std::scoped_lock lock(output_mutex_);
      if (!failure_) failure_ = std::current_exception();
      stopping_ = true;
      progress_.notify_all();
    }
  };
  write_(responder_.format().Prologue());
  {
    std::vector<std::jthread> helpers;
    for (unsigned i = 1; i < threads; ++i) helpers.emplace_back(work);
    work();
  }
  if (failure_) std::rethrow_exception(failure_);
  write_(responder_.format().Epilogue());
}

void StreamRunner::Work(size_t most_unwritten) {
  for (;;) {
    std::unique_lock turn(input_mutex_);
    std::vector<Request> batch = ReadBatch();
    if (batch.empty()) return;
    const uint64_t ticket = tickets_++;
    // A barrier keeps the turn, so that nothing after it starts early.
    const bool barrier = batch[0].is_barrier();
    AwaitWritten(barrier ? ticket : ticket - std::min<uint64_t>(ticket, most_unwritten));
    if (barrier && stopping_) return;
    if (!barrier) turn.unlock();
    Deliver(ticket, responder_.Answer(batch));
  }
}

// Blocks only when no request is at hand, so that a caller who waits for an answer gets it.
std::vector<Request> StreamRunner::ReadBatch() {
  constexpr size_t kChunk = 65536;
  chunk_.resize(kChunk);
  while (!stopping_) {
    std::vector<Request> batch = reader_.NextBatch(responder_.batch_size());
    if (!batch.empty() || reader_.finished()) return batch;
    const size_t count = input_.Read(chunk_);
    if (count > 0) {
      reader_.Feed({chunk_.data(), count});
    } else if (cancelled_()) {
      Stop();
    } else {
      reader_.Finish();
    }
  }
  return {};
}

void StreamRunner::AwaitWritten(uint64_t count) {
  std::unique_lock lock(output_mutex_);
  progress_.wait(lock, [&] { return written_ >= count || failure_; });
}

void StreamRunner::Deliver(uint64_t ticket, Answers answers) {
  std::unique_lock lock(output_mutex_);
  ready_.emplace(ticket, std::move(answers));
  if (std::exchange(writing_, true)) return;  // That thread will come to it.
  while (!ready_.empty() && ready_.begin()->first == written_) {
    const Answers next = std::move(ready_.extract(ready_.begin()).mapped());
    std::string_view text = next.text;
    if (totals_.requests == 0) text.remove_prefix(responder_.format().Separator().size());
    totals_.requests += next.requests;
    totals_.refused += next.refused;
    totals_.routes += next.routes;
    totals_.settled += next.settled;
    lock.unlock();
    write_(text);
    lock.lock();
    ++written_;
    progress_.notify_all();
  }
  writing_ = false;
}

Answers StreamRunner::totals() {
  const std::scoped_lock lock(output_mutex_);
  return totals_;
}

}  // namespace cairn

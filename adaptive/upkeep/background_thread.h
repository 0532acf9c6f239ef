#pragma once

#include <atomic>
#include <chrono>
#include <condition_variable>
#include <functional>
#include <limits>
#include <mutex>
#include <thread>
#include <utility>

namespace cairn {

// Runs rounds of work, and sleeps between them.
class BackgroundThread {
 public:
  static constexpr double kUntilWoken = std::numeric_limits<double>::infinity();

  ~BackgroundThread() {
    stopping_ = true;
    Wake();
    if (thread_.joinable()) thread_.join();
  }

  // `round` returns the seconds until the next.
  void Start(std::function<double()> round) {
    thread_ = std::thread([this, round = std::move(round)] {
      while (!stopping_) Sleep(round());
    });
  }

  // Another round follows at once, even if one is running.
  void Wake() {
    {
      const std::scoped_lock lock(mutex_);
      woken_ = true;
    }
    wake_.notify_one();
  }

  bool stopping() const { return stopping_; }

 private:
  void Sleep(double seconds) {
    std::unique_lock lock(mutex_);
    if (seconds == kUntilWoken) {
      wake_.wait(lock, [&] { return woken_; });
    } else {
      wake_.wait_for(lock, std::chrono::duration<double>(seconds), [&] { return woken_; });
    }
    woken_ = false;
  }

  std::mutex mutex_;
  std::condition_variable wake_;
  bool woken_ = false;
  std::atomic<bool> stopping_ = false;
  std::thread thread_;
};

}  // namespace cairn

#pragma once

#include <chrono>

namespace cairn {

// SIGINT and SIGTERM as something to wait for. Make it before any thread: threads inherit its mask.
class StopSignals {
 public:
  StopSignals();
  StopSignals(const StopSignals&) = delete;
  StopSignals& operator=(const StopSignals&) = delete;
  ~StopSignals();

  // Readable from the first signal on.
  int fd() const { return fd_; }

  // Whether a signal has come, after waiting so long for one. A negative time waits without end.
  bool Wait(std::chrono::milliseconds time) const;

  // As if a signal had come. Any thread may call it.
  static void Raise();

 private:
  int fd_;
};

}  // namespace cairn

#pragma once

#include <atomic>
#include <functional>

#include "tools/daemon/access.h"
#include "tools/daemon/metrics.h"
#include "tools/daemon/workers.h"

namespace cairn {

// What all connections share.
struct Service {
  const Access& access;
  Metrics& metrics;
  Workers& workers;

  // Runs work on the one thread that does all I/O. Any thread may call it.
  std::function<void(std::function<void()>)> post = {};

  std::atomic<Responder*> responder = nullptr;  // Null while the graph loads.
  std::atomic<bool> stopping = false;
  std::atomic<size_t> connections = 0;
};

}  // namespace cairn

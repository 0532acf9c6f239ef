#include "tools/cli/signals.h"

#include <poll.h>
#include <sys/signalfd.h>
#include <unistd.h>

#include <csignal>

#include "src/base/error.h"

namespace cairn {
namespace {

int BlockSignals() {
  sigset_t signals;
  sigemptyset(&signals);
  sigaddset(&signals, SIGINT);
  sigaddset(&signals, SIGTERM);
  pthread_sigmask(SIG_BLOCK, &signals, nullptr);
  return signalfd(-1, &signals, SFD_CLOEXEC);
}

}  // namespace

// The signal is never read, so it stays pending, and blocked, until the process ends.
StopSignals::StopSignals() : fd_(BlockSignals()) {
  if (fd_ < 0) throw Error(ErrorCode::kOverloaded, "cannot watch for signals: " + SystemMessage());
}

StopSignals::~StopSignals() { close(fd_); }

bool StopSignals::Wait(std::chrono::milliseconds time) const {
  pollfd watched{fd_, POLLIN, 0};
  return poll(&watched, 1, static_cast<int>(time.count())) > 0;
}

void StopSignals::Raise() { kill(getpid(), SIGTERM); }

}  // namespace cairn

#pragma once

#include <condition_variable>
#include <map>
#include <mutex>
#include <variant>

#include "tools/daemon/nats/broker.h"
#include "tools/protocol/request.h"

namespace cairn {

// A replica's side of the update stream. Every replica applies the same messages in the same order,
// and so refuses the same ones and counts the same versions.
class UpdateLog {
 public:
  UpdateLog(Broker& broker, LiveDatabase& database);

  // Applies the next update, if one comes within a moment. Returns whether the replica has all that
  // the stream held when it last looked. Throws BrokerDown, or an Error if this replica can never
  // follow the stream. One thread at a time may call it.
  bool Advance();

  // Stores an update in the stream, and waits until it is applied here. Thread-safe.
  uint64_t Submit(std::string_view line);

 private:
  using Outcome = std::variant<uint64_t, Error>;

  void Attach();
  void Verify(const StreamState& stream) const;
  void Apply(const Message& message);

  Broker& broker_;
  LiveDatabase& database_;
  std::string stream_;  // Its description, which holds a random name and the first graph's hash.
  std::unique_ptr<Subscription> reader_;
  uint64_t reconnects_ = 0;
  uint64_t known_last_ = 0;
  uint64_t gap_at_ = UINT64_MAX;  // The position after which a message was last found missing.
  uint64_t expected_version_ = 0;
  Stopwatch quiet_;

  std::mutex mutex_;
  std::condition_variable applied_;
  uint64_t position_ = 0;                 // Written under the lock, by the thread of Advance().
  std::map<uint64_t, Outcome> outcomes_;  // Of the latest updates, by position.
};

}  // namespace cairn

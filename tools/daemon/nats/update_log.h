#pragma once

#include <algorithm>
#include <mutex>

#include "storage/graph/stream_mark.h"
#include "tools/daemon/nats/broker.h"
#include "tools/daemon/nats/health.h"
#include "tools/daemon/nats/origin.h"
#include "tools/daemon/nats/outcomes.h"
#include "tools/daemon/nats/peers.h"
#include "tools/protocol/requests/request.h"

// Applies the broker's stream of updates to a replica's database, and adds updates to the stream.
namespace cairn {

// The stream does not lead on from this replica's database, and never will.
class CannotFollow : public Error {
 public:
  explicit CannotFollow(const std::string& why);
};

// A replica's side of the update stream. Every replica applies the same messages in the same order,
// and so refuses the same ones and counts the same versions.
//
// The database alone says how far the replica is. Each reader of the stream starts with the update
// that was applied last, and goes on only if that is still the same.
class UpdateLog {
 public:
  // With `stale_seconds` of 0, it is never stale.
  UpdateLog(Broker& broker, LiveDatabase& database, uint32_t stale_seconds);

  // Applies the next update, if one comes within a moment. Returns whether the replica has all that
  // the stream held when it last looked. After any Error but CannotFollow it may be called again.
  // One thread at a time may call it.
  bool Advance();

  // Stores an update in the stream, and waits until it is applied here. Thread-safe.
  Updated Submit(std::string_view line);

  // Thread-safe.
  ReplicaHealth health() const;

 private:
  void ReadMark();
  void Attach();
  StreamState FindStream();
  StreamState BeginStream(const StreamOrigin& origin);
  void CheckExtent(const StreamState& stream) const;
  void CheckWithoutLastUpdate(const StreamState& stream);
  void CheckOrigin(const std::string& claimed);
  bool Look();
  bool Take(const Message& message);
  bool Confirm(const Message& message);
  void Apply(const Message& message);
  void RecordAppliedElsewhere(const Message& message);
  UpdateOutcomes::Outcome Store(const Request::Operands& update, StreamMark mark);

  // Whether the reader has passed every update that is known to exist.
  bool level() const { return next_ > std::max(seen_.last, mark_.position); }

  Broker& broker_;
  LiveDatabase& database_;
  const uint32_t stale_seconds_;
  UpdateOutcomes outcomes_;
  Peers peers_;

  Stamp stamp_;                // As last read.
  StreamMark mark_;            // From `stamp_`, with what that lacks filled in.
  bool origin_known_ = false;  // Whether the stream has been seen to be this database's.

  std::unique_ptr<Subscription> reader_;
  uint64_t reconnects_ = 0;
  uint64_t next_ = 0;                     // The position that the reader should give next.
  std::optional<uint64_t> read_version_;  // After the update before that one.
  uint64_t missing_ = 0;                  // The position of the last message found missing.
  Stopwatch quiet_;

  StreamState seen_;  // At the last look.
  Stopwatch since_look_;
  bool announced_ = false;  // Since that look.

  mutable std::mutex mutex_;
  bool stuck_ = false;
  bool diverged_ = false;
  std::optional<Stopwatch> since_level_;  // From the last look whose updates are all applied.
  std::string origin_to_send_;
};

}  // namespace cairn

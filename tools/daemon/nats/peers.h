#pragma once

#include <memory>
#include <mutex>
#include <optional>
#include <string>

#include "src/base/stopwatch.h"
#include "tools/daemon/nats/broker.h"

namespace cairn {

// Which stream a replica follows, and how far it has come.
struct Whereabouts {
  static std::optional<Whereabouts> Parse(const std::string& text);
  std::string Text() const;

  // False unless it is certain. A stream that no replica has made has no name.
  bool InAnotherStreamThan(const Whereabouts& other) const;

  std::string stream;   // The random name in its origin.
  int64_t created = 0;  // When the broker made it.
  uint64_t position = 0;
  int64_t time = 0;  // When the broker stored the update at `position`.
};

// Brokers that are joined by a leaf node share their subjects, but each may keep a stream of the
// same name. The two take the same updates only while the link is up, and no broker tells of the
// other's. So the replicas tell each other which stream they follow.
//
// One thread at a time may use it, but any may call split().
class Peers {
 public:
  explicit Peers(Broker& broker) : broker_(broker) {}

  // Asks the others to announce themselves, and listens for a moment. Returns whether any did.
  bool CallRoll();

  // `own` must have just been checked against the stream. The first call for a stream also calls
  // the roll.
  void Announce(const Whereabouts& own);

  // Takes in what has arrived.
  void Listen();

  // Whether another replica waits for an announcement.
  bool called() const { return called_; }

  // Says whether the broker lacks the stream that the others follow.
  void set_stream_elsewhere(bool elsewhere);

  // Whether the others follow another stream. It lasts while they are heard. On the younger stream
  // it lasts for good, so that both sides are not ready again when the link between them fails.
  bool split() const;

 private:
  void Hear(const Whereabouts& other);

  Broker& broker_;
  std::unique_ptr<Subscription> subscription_;
  std::optional<Whereabouts> own_;
  uint64_t heard_ = 0;
  bool called_ = false;

  mutable std::mutex mutex_;
  std::optional<Stopwatch> since_split_;
  bool on_younger_stream_ = false;
  bool stream_elsewhere_ = false;
};

}  // namespace cairn

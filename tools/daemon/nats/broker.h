#pragma once

#include <atomic>
#include <chrono>
#include <memory>
#include <mutex>
#include <optional>
#include <string>
#include <string_view>

#include "src/base/error.h"

// The connection to a NATS broker: shared requests, replies and the update stream. It hides the C
// client.
namespace cairn {

struct NatsOptions {
  std::string urls;
  std::string prefix;
  std::string regions;
  uint32_t stream_copies = 1;
  std::string credentials;
  std::string ca;
  std::string certificate;
  std::string key;
  uint32_t stale_seconds = 0;
  std::string domain;  // Of the JetStream that keeps the stream. Empty for the broker's own.
};

// The broker cannot be reached for now. Other failures are plain Errors.
class BrokerDown : public Error {
 public:
  explicit BrokerDown(const std::string& message) : Error(ErrorCode::kStorage, message) {}
};

struct Message {
  std::string body;
  std::string reply_to;

  // Only a message of the update stream has these.
  uint64_t position = 0;
  int64_t time = 0;         // When the broker stored it, in nanoseconds.
  std::string origin = {};  // As given to Append().
};

// One thread at a time may use it.
class Subscription {
 public:
  virtual ~Subscription() = default;

  // Nothing if none comes in time. Throws BrokerDown once the subscription has ended.
  virtual std::optional<Message> Next(std::chrono::milliseconds patience) = 0;

  virtual bool has_waiting() const = 0;

  // Takes no new messages, and ends after those that have arrived.
  virtual void Drain() = 0;
};

struct StreamState {
  std::string description;
  uint64_t first = 0;
  uint64_t last = 0;
  int64_t last_time = 0;
  bool has_gaps = false;
  int64_t copies = 1;
  int64_t created = 0;
};

// A connection that reconnects, and renews its subscriptions. The client gives up if the broker
// refuses its credentials or one of its messages. Its subscriptions then end. Thread-safe.
class Broker {
 public:
  explicit Broker(NatsOptions options);
  ~Broker();

  // Connects, unless the client has a connection or is still trying. For one thread only.
  void Connect();

  bool connected() const;
  uint64_t reconnects() const;
  size_t max_payload() const;

  std::unique_ptr<Subscription> ShareQueue(const std::string& subject);
  void Reply(const std::string& subject, std::string_view body);
  void Flush();

  // Messages for all other replicas, which are not stored.
  std::unique_ptr<Subscription> HearPeers();
  void TellPeers(std::string_view body);

  // The update stream's state. If there is no such stream, it is first made with `description`,
  // unless that is empty.
  std::optional<StreamState> Stream(const std::string& description);

  // Returns the position at which the broker has stored it. `origin` goes along if there is room.
  uint64_t Append(std::string_view update, const std::string& origin);

  // It gives what one consumer on the broker delivers, and ends if that is replaced.
  std::unique_ptr<Subscription> ReadStream(uint64_t first);

 private:
  struct Handles;
  std::shared_ptr<const Handles> handles() const;  // Null before the first connection.
  std::shared_ptr<const Handles> RequireHandles() const;

  const NatsOptions options_;
  const std::string stream_;
  const std::string update_subject_;
  const std::string peer_subject_;
  mutable std::atomic<size_t> max_payload_ = 0;  // As last known.
  mutable std::mutex mutex_;
  std::shared_ptr<const Handles> handles_;
};

}  // namespace cairn

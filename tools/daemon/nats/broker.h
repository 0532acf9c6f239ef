#pragma once

#include <chrono>
#include <memory>
#include <optional>
#include <string>
#include <string_view>

#include "src/base/error.h"

// A thin owner of the NATS client's handles.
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
};

// The broker cannot be reached for now. Other failures are plain Errors.
class BrokerDown : public Error {
 public:
  explicit BrokerDown(const std::string& message) : Error(ErrorCode::kStorage, message) {}
};

struct Message {
  std::string body;
  std::string reply_to;
  uint64_t position = 0;  // In the update stream.
};

// One thread at a time may use it.
class Subscription {
 public:
  virtual ~Subscription() = default;

  // Nothing if none comes in time. Throws BrokerDown once the subscription has ended.
  virtual std::optional<Message> Next(std::chrono::milliseconds patience) = 0;

  // Takes no new messages, and ends after those that have arrived.
  virtual void Drain() = 0;
};

struct StreamState {
  std::string description;
  uint64_t first = 0;
  uint64_t last = 0;
};

// A connection that reconnects without end, and renews its subscriptions. Thread-safe.
class Broker {
 public:
  explicit Broker(const NatsOptions& options);
  ~Broker();

  bool connected() const;
  uint64_t reconnects() const;
  size_t max_payload() const;

  std::unique_ptr<Subscription> ShareQueue(const std::string& subject);
  void Reply(const std::string& subject, std::string_view body);
  void Flush();

  // The update stream's state. If there is no such stream, it is first made with `description`,
  // unless that is empty.
  std::optional<StreamState> Stream(const std::string& description);

  // Returns the position at which the broker has stored it.
  uint64_t Append(std::string_view update);
  std::unique_ptr<Subscription> ReadStream(uint64_t first);

 private:
  struct Handles;
  std::unique_ptr<Handles> handles_;
};

}  // namespace cairn

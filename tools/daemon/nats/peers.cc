#include "tools/daemon/nats/peers.h"

#include <fmt/core.h>
#include <glog/logging.h>

#include <sstream>
#include <thread>
#include <utility>

namespace cairn {
namespace {

using namespace std::chrono_literals;

constexpr std::string_view kRollCall = "who";

// An idle replica listens every 50 ms, and checks its stream before it answers.
constexpr auto kRollCallTime = 200ms;

// Each replica announces itself about once a second.
constexpr double kSilenceSeconds = 5;

}  // namespace

std::optional<Whereabouts> Whereabouts::Parse(const std::string& text) {
  std::istringstream words(text);
  Whereabouts read;
  std::string label;
  if (!(words >> label >> read.created >> read.position >> read.time) || label != "at")
    return std::nullopt;
  words >> read.stream;
  return read;
}

std::string Whereabouts::Text() const {
  return fmt::format("at {} {} {} {}", created, position, time, stream);
}

bool Whereabouts::InAnotherStreamThan(const Whereabouts& other) const {
  if (position == other.position && time != 0 && other.time != 0) return time != other.time;
  return !stream.empty() && !other.stream.empty() && stream != other.stream;
}

bool Peers::CallRoll() {
  Listen();  // What has waited here may be of a stream that is gone.
  const uint64_t before = heard_;
  broker_.TellPeers(kRollCall);
  std::this_thread::sleep_for(kRollCallTime);
  Listen();
  return heard_ > before;
}

void Peers::Announce(const Whereabouts& own) {
  const bool first = !own_ || own_->stream != own.stream;
  if (first) {
    own_.reset();
    Listen();
    const std::scoped_lock lock(mutex_);
    since_split_.reset();
    on_younger_stream_ = false;
  }
  own_ = own;
  called_ = false;
  broker_.TellPeers(own.Text());
  if (first) CallRoll();
}

void Peers::Listen() {
  // A subscription that throws has ended with its connection.
  std::unique_ptr<Subscription> subscription =
      subscription_ ? std::move(subscription_) : broker_.HearPeers();
  while (subscription->has_waiting()) {
    const std::optional<Message> message = subscription->Next(1ms);
    if (!message) continue;
    called_ |= message->body == kRollCall;
    if (const std::optional<Whereabouts> other = Whereabouts::Parse(message->body)) Hear(*other);
  }
  subscription_ = std::move(subscription);
}

void Peers::Hear(const Whereabouts& other) {
  ++heard_;
  if (!own_ || !own_->InAnotherStreamThan(other)) return;
  const bool younger = own_->created >= other.created;
  LOG_IF(ERROR, !split()) << "another replica follows " << (younger ? "an older" : "a younger")
                          << " stream of the same name, as happens if a leaf node has a JetStream "
                             "of its own; delete one stream, and start its replicas from a backup "
                             "of one of the others, with --nats_domain for the stream that stays";
  const std::scoped_lock lock(mutex_);
  since_split_.emplace();
  on_younger_stream_ |= younger;
}

void Peers::set_stream_elsewhere(bool elsewhere) {
  const std::scoped_lock lock(mutex_);
  stream_elsewhere_ = elsewhere;
}

bool Peers::split() const {
  const std::scoped_lock lock(mutex_);
  return stream_elsewhere_ || on_younger_stream_ ||
         (since_split_ && since_split_->Seconds() < kSilenceSeconds);
}

}  // namespace cairn

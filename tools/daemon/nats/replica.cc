#include "tools/daemon/nats/replica.h"

#include <fmt/core.h>
#include <glog/logging.h>

#include <algorithm>
#include <utility>

#include "src/base/text.h"
#include "tools/cli/signals.h"

namespace cairn {
namespace {

using namespace std::chrono_literals;

// Beyond these, messages wait in the client's own bounded buffer.
constexpr size_t kMostUnanswered = 1024;
constexpr size_t kMostUnansweredBytes = size_t{64} << 20U;

std::string Word(std::string_view flag, std::string_view text) {
  const auto plain = [](unsigned char c) { return std::isalnum(c) != 0 || c == '_' || c == '-'; };
  if (!text.empty() && std::ranges::all_of(text, plain)) return std::string(text);
  throw Error(ErrorCode::kUsage, fmt::format("--{} has {}; a name takes letters, digits, _ and -",
                                             flag, Quoted(text)));
}

}  // namespace

Replica::Replica(NatsOptions options, LiveDatabase& database, Service& service,
                 const std::function<bool()>& interrupted)
    : options_(std::move(options)),
      subjects_{Word("nats_prefix", options_.prefix) + ".query"},
      database_(database),
      service_(service),
      broker_(options_),
      log_(broker_, database, options_.stale_seconds) {
  if (!options_.domain.empty()) Word("nats_domain", options_.domain);
  Fields regions;
  if (!options_.regions.empty()) regions.Split(options_.regions, ',');
  for (const std::string_view region : regions.cells())
    subjects_.push_back(subjects_[0] + "." + Word("nats_regions", region));
  try {
    while (!caught_up_ && !interrupted()) Advance();
  } catch (const BrokerDown& down) {
    Report(down);
  }
}

Replica::~Replica() {
  draining_ = stopping_ = true;
  follower_ = {};
  listeners_.clear();
}

void Replica::Advance() {
  broker_.Connect();
  const bool at_end = log_.Advance();
  attached_ = true;  // First, so that a replica which is ready takes updates.
  if (at_end) {
    caught_up_ = true;
    trouble_.clear();
  }
}

void Replica::Report(const Error& error) {
  if (std::exchange(trouble_, error.what()) != error.what())
    LOG(WARNING) << error.what() << "; trying again";
}

ReplicaHealth Replica::health() const {
  ReplicaHealth health = log_.health();
  health.diverged |= failed_;
  return health;
}

void Replica::Serve() {
  for (const std::string& subject : subjects_) {
    ++listening_;
    // Subscribing here has it listening by the time that the daemon says it is ready.
    listeners_.emplace_back([this, &subject, subscription = Subscribe(subject)]() mutable {
      Listen(subject, std::move(subscription));
      --listening_;
    });
  }
  broker_.Flush();
  follower_ = std::jthread([this] { Follow(); });
}

void Replica::Follow() {
  try {
    for (std::string_view logged; !stopping_;) {
      try {
        Advance();
      } catch (const CannotFollow&) {
        throw;
      } catch (const Error& error) {
        Report(error);
        // Each refused login is a line in the broker's log.
        std::this_thread::sleep_for(error.code() == ErrorCode::kUnauthorized ? 1000ms : 200ms);
      }
      const std::string_view trouble = health().trouble();
      if (std::exchange(logged, trouble) == trouble) continue;
      LOG_IF(INFO, trouble.empty()) << "this replica is ready";
      LOG_IF(WARNING, !trouble.empty()) << "this replica is " << trouble << ", and so not ready";
    }
  } catch (const std::exception& error) {
    LOG(ERROR) << error.what();
    failed_ = true;
    StopSignals::Raise();  // Its graph would otherwise fall ever further behind.
  }
}

// The broker reads no probe, so a replica that is not ready leaves the requests to the others.
bool Replica::takes_requests() const {
  return caught_up_ && !draining_ && !database_.trouble() && health().trouble().empty();
}

// Null if it cannot, or should not, for now.
std::unique_ptr<Subscription> Replica::Subscribe(const std::string& subject) {
  if (!takes_requests() || !broker_.connected()) return nullptr;
  try {
    return broker_.ShareQueue(subject);
  } catch (const Error& error) {
    LOG_EVERY_N(WARNING, 100) << error.what();
    return nullptr;
  }
}

void Replica::Listen(const std::string& subject, std::unique_ptr<Subscription> subscription) {
  for (;; subscription = Subscribe(subject)) {
    try {
      if (subscription) Relay(*subscription);
    } catch (const Error& error) {
      VLOG(1) << error.what();  // It has been drained, or the follower reports the cause.
    }
    subscription.reset();
    if (draining_) return;
    std::this_thread::sleep_for(50ms);
  }
}

// Hands on requests until the subscription ends, or this replica should take no more.
void Replica::Relay(Subscription& subscription) {
  for (bool drained = false; !stopping_;) {
    if (!drained && !takes_requests()) {
      if (!broker_.connected()) return;
      subscription.Drain();
      drained = true;
    }
    if (unanswered_ >= kMostUnanswered || unanswered_bytes_ >= kMostUnansweredBytes) {
      std::this_thread::sleep_for(200us);
      continue;
    }
    std::optional<Message> message = subscription.Next(100ms);
    if (!message && drained) return;
    if (!message) continue;
    ++unanswered_;
    unanswered_bytes_ += message->body.size();
    service_.post([this, message = std::move(*message)] { Answer(message); });
  }
}

// One message is a request stream, and its reply holds all the answers.
void Replica::Answer(const Message& message) {
  const auto stream = std::make_shared<RequestStream>(service_, RequestStream::Rights::kAll);
  // The stream owns this callback, so the callback must not own it. Its running batches do.
  const auto collect = [this, requests = stream.get(), reply_to = message.reply_to,
                        size = message.body.size(), answers = std::make_shared<std::string>()] {
    for (std::string more = requests->TakeAnswers(); !more.empty();
         more = requests->TakeAnswers()) {
      if (!reply_to.empty() && answers->size() <= broker_.max_payload()) *answers += more;
    }
    if (!requests->done()) return;
    if (!reply_to.empty()) Reply(reply_to, *answers);
    --unanswered_;
    unanswered_bytes_ -= size;
  };
  stream->OnAnswers(collect);
  stream->Feed(message.body);
  stream->Finish();
  if (stream->done()) collect();
}

void Replica::Reply(const std::string& subject, const std::string& answers) {
  std::string refusal;
  if (answers.size() > broker_.max_payload()) {
    JsonLines().Refusal(
        {},
        Error(ErrorCode::kTooLarge, fmt::format("the answers exceed the broker's max_payload of {} "
                                                "bytes; updates among the requests were made",
                                                broker_.max_payload())),
        refusal);
  }
  try {
    broker_.Reply(subject, refusal.empty() ? answers : refusal);
  } catch (const Error& error) {
    LOG_EVERY_N(WARNING, 1000) << error.what();
  }
}

bool Replica::Drain(std::chrono::milliseconds limit) {
  draining_ = true;
  const auto deadline = std::chrono::steady_clock::now() + limit;
  while (listening_ + unanswered_ > 0) {
    if (std::chrono::steady_clock::now() > deadline) return false;
    std::this_thread::sleep_for(10ms);
  }
  return true;
}

Updated Replica::Update(const Request& request) {
  if (!attached_) {
    throw Error(ErrorCode::kStorage,
                "the broker has not been reached yet, so the update was not made; try again");
  }
  request.operands->changes->Count();  // A table that cannot be read goes no further.
  return log_.Submit(request.operands->text);
}

}  // namespace cairn

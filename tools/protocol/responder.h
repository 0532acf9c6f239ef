#pragma once

#include <atomic>
#include <functional>
#include <span>
#include <string>

#include "tools/protocol/answers/answer_format.h"

// Turns batches of requests into answers.
namespace cairn {

// The answers to one batch.
struct Answers {
  std::string text;
  uint64_t requests = 0;
  uint64_t refused = 0;
  uint64_t routes = 0;
  uint64_t settled = 0;
  ErrorCode last_refusal = ErrorCode::kBadRequest;
};

// Is told of each request that a Responder has answered, on that thread.
class AnswerWatcher {
 public:
  virtual ~AnswerWatcher() = default;

  struct Outcome {
    Op op;
    std::optional<ErrorCode> refusal;
    uint32_t settled;
    double seconds;
  };
  virtual void Answered(std::span<const Outcome> outcomes) = 0;
};

struct ResponderOptions {
  const AnswerFormat* format = &JsonLines();
  Detail always = {};  // Shown as if every request asked for it.
  AnswerWatcher* watcher = nullptr;

  // Makes an update and gives its version, if that is not for the database to do directly.
  std::function<Updated(const Request&)> update = {};

  std::string ignored_columns = {};  // For the readers of its streams.
};

// Answers requests, for every transport. Thread-safe.
class Responder {
 public:
  Responder(LiveDatabase& database, ResponderOptions options)
      : database_(database), options_(std::move(options)) {}

  LiveDatabase& database() const { return database_; }
  const AnswerFormat& format() const { return *options_.format; }
  const std::string& ignored_columns() const { return options_.ignored_columns; }
  IdKind vertex_ids() const { return database_.router().view().graph().vertex_ids().kind(); }

  // Whether a vertex or an edge has this name in the present version. It refers to this responder.
  std::function<bool(std::string_view)> NameCheck() const;

  // One answer for each request, in order. A refusal is an answer: this does not throw for one.
  Answers Answer(std::span<Request> batch);

  // So many requests take about a millisecond: enough to hide the cost of handing a batch over.
  size_t batch_size() const { return batch_size_; }

 private:
  void AnswerOne(Request& request, std::optional<RoutePlanner>& planner, Answers& answers);
  void AnswerQuestion(Request& request, RoutePlanner& planner, Answers& answers) const;
  Updated Update(const Request& request) const;

  LiveDatabase& database_;
  const ResponderOptions options_;
  std::atomic<size_t> batch_size_ = 1;
};

}  // namespace cairn

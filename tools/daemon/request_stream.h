#pragma once

#include <deque>
#include <functional>
#include <memory>
#include <optional>

#include "tools/daemon/service.h"
#include "tools/protocol/requests/request_reader.h"

// Runs one client's requests on the workers, and keeps their order.
namespace cairn {

// The lane for a batch of requests.
Lane LaneOf(std::span<const Request> batch, const Responder& responder);

// The Job::short_steps for such a request.
uint64_t ShortStepsOf(Op op, const LiveDatabase& database);

// One stream of request lines and its answers, in order: a TCP connection, the body of a POST, or a
// broker's message. Its batches run on the workers. While its answers are not taken it stops, so it
// costs bounded memory. Only the I/O thread may use it, and only once the service is ready.
class RequestStream : public std::enable_shared_from_this<RequestStream> {
 public:
  // With kNoneYet, the first line must bring the token.
  enum class Rights : uint8_t { kNoneYet, kRead, kAll };

  RequestStream(Service& service, Rights rights);

  // `notify` is called whenever answers have come.
  void OnAnswers(std::function<void()> notify) { notify_ = std::move(notify); }

  void Feed(std::string_view bytes);
  void Finish();

  // Answers the whole lines at hand, and takes no more.
  void WindDown() {
    closed_ = true;
    Advance();
  }

  // The client has gone. Its questions end, and nothing is answered. Its updates are still made.
  void DropQuestions();

  // Ends the questions, starts nothing more, and calls nobody back.
  void Abandon();

  // The answers so far. Taking them lets a stream that has stopped go on.
  std::string TakeAnswers();

  size_t answer_bytes() const { return answers_.size(); }
  size_t held_bytes() const { return answers_.size() + reader_.waiting_bytes(); }
  bool wants_input() const { return starved_ && !closed_ && !reader_.finished(); }
  bool busy() const { return !running_.empty(); }

  // Nothing is left but to take the answers.
  bool done() const { return starved_ && !busy() && (closed_ || reader_.finished()); }

 private:
  struct Batch {
    std::vector<Request> requests;
    bool updates = false;
    bool exclusive = false;  // It runs alone.
    std::optional<std::string> answers = {};
  };

  void Advance();
  bool Prepare();
  void Authenticate(Request& request);
  void Start(const std::shared_ptr<Batch>& batch);
  void Collect();

  Service& service_;
  Responder& responder_;
  Rights rights_;
  RequestReader reader_;
  std::function<void()> notify_;
  std::stop_source client_;  // Set once it has gone.
  std::shared_ptr<Batch> next_;
  std::deque<std::shared_ptr<Batch>> running_;
  std::string answers_;
  bool starved_ = true;  // Every whole line has been started.
  bool closed_ = false;
  bool dismissed_ = false;  // Even the lines at hand get no answer.
};

}  // namespace cairn

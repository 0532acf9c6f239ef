#include "tools/daemon/request_stream.h"

#include <algorithm>
#include <utility>

namespace cairn {
namespace {

constexpr size_t kMostUntakenBytes = size_t{1} << 20U;
constexpr size_t kMostBytesBeforeAuth = 8192;

}  // namespace

Lane LaneOf(std::span<const Request> batch, const Responder& responder) {
  if (batch[0].is_barrier()) return Lane::kUpdates;
  const uint64_t needed = std::ranges::max_element(batch, {}, &Request::min_version)->min_version;
  if (needed > 0 && needed > responder.database().router().view().graph().version())
    return Lane::kWaiting;
  if (batch[0].is_large()) return Lane::kLong;
  return batch[0].may_be_slow() ? Lane::kShort : Lane::kQuick;
}

uint64_t ShortStepsOf(Op op, const LiveDatabase& database) {
  // Searches then take turns anyway, and what is learned must not depend on false starts.
  if (database.options().router.adapts_inline()) return UINT64_MAX;
  // Each step of a `within` is also a vertex to write.
  constexpr uint64_t kManyVertices = 10'000;
  return op == Op::kWithin ? kManyVertices : Job::kShortSteps;
}

RequestStream::RequestStream(Service& service, Rights rights)
    : service_(service),
      responder_(*service.responder),
      rights_(rights),
      reader_(responder_.vertex_ids(), {responder_.NameCheck(), responder_.ignored_columns()}) {
  if (rights_ == Rights::kNoneYet) reader_.LimitLines(kMostBytesBeforeAuth);
}

void RequestStream::Feed(std::string_view bytes) {
  reader_.Feed(bytes);
  Advance();
}

void RequestStream::Finish() {
  reader_.Finish();
  Advance();
}

void RequestStream::DropQuestions() {
  client_.request_stop();
  for (const std::shared_ptr<Batch>& batch : running_) {
    if (!batch->updates) batch->answers = "";
  }
  Collect();
}

void RequestStream::Abandon() {
  client_.request_stop();
  closed_ = dismissed_ = starved_ = true;
  next_.reset();
  notify_ = nullptr;
}

std::string RequestStream::TakeAnswers() {
  std::string taken = std::exchange(answers_, {});
  Advance();
  return taken;
}

void RequestStream::Advance() {
  // Inline learning needs the stream's order. Otherwise one connection may keep all threads busy.
  const bool in_order = responder_.database().options().router.adapts_inline();
  const size_t most_running = in_order ? 1 : 2 * service_.workers.search_threads() + 2;
  while ((next_ || Prepare()) && running_.size() < most_running &&
         answers_.size() < kMostUntakenBytes) {
    if (busy() && (next_->exclusive || running_.back()->exclusive)) return;
    Start(std::exchange(next_, nullptr));
  }
}

// Reads the next batch, and refuses what the rights do not cover. False if there is none at hand.
bool RequestStream::Prepare() {
  std::vector<Request> requests;
  if (!dismissed_)
    requests = reader_.NextBatch(rights_ == Rights::kNoneYet ? 1 : responder_.batch_size());
  starved_ = requests.empty();
  if (starved_) return false;
  Request& first = requests[0];
  if (rights_ == Rights::kNoneYet) Authenticate(first);
  if (first.is_barrier() && rights_ != Rights::kAll) {
    first.Refuse(
        Error(ErrorCode::kUnauthorized, "a page from another origin may not change the graph"));
  }
  const bool updates = first.is_barrier();
  const bool exclusive = updates || first.may_be_slow();
  next_ = std::make_shared<Batch>(Batch{std::move(requests), updates, exclusive});
  return true;
}

void RequestStream::Authenticate(Request& request) {
  if (request.op == Op::kAuth && service_.access.AcceptsToken(request.operands->text)) {
    rights_ = Rights::kAll;
    reader_.LimitLines(kMaxRequestBytes);
    return;
  }
  request.Refuse(
      Error(ErrorCode::kUnauthorized,
            R"(the first line must be {"op":"auth","token":"..."} with this server's token)"));
  closed_ = dismissed_ = true;
}

void RequestStream::Start(const std::shared_ptr<Batch>& batch) {
  running_.push_back(batch);
  const auto deliver = [self = shared_from_this(), batch](std::string text) {
    self->service_.post([self, batch, text = std::move(text)]() mutable {
      batch->answers = std::move(text);
      self->Collect();
    });
  };
  if (client_.stop_requested() && !batch->updates) {
    deliver("");
    return;
  }
  const auto answer = [&responder = responder_, batch, deliver] {
    std::string text = responder.Answer(batch->requests).text;
    batch->requests = std::vector<Request>();
    deliver(std::move(text));
  };
  const auto refuse = [batch, answer](const Error& error) {
    for (Request& request : batch->requests) request.Refuse(error);
    answer();
  };
  service_.workers.Submit(LaneOf(batch->requests, responder_),
                          {answer, refuse, client_.get_token(),
                           ShortStepsOf(batch->requests[0].op, responder_.database())});
}

void RequestStream::Collect() {
  for (; busy(); running_.pop_front()) {
    const std::optional<std::string>& text = running_.front()->answers;
    if (!text) break;
    if (!client_.stop_requested()) answers_ += *text;
  }
  Advance();
  if (const std::function<void()> notify = notify_) notify();
}

}  // namespace cairn

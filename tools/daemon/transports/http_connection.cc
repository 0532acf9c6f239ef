// HTTP/1.1 with keep-alive: one request at a time, parsed by Beast.
#include <boost/beast/core/flat_buffer.hpp>
#include <boost/beast/http/parser.hpp>
#include <boost/beast/http/string_body.hpp>
#include <fmt/core.h>

#include <algorithm>
#include <utility>

#include "src/base/text.h"
#include "tools/daemon/http/request_head.h"
#include "tools/daemon/osrm/osrm.h"
#include "tools/daemon/osrm/refusal.h"
#include "tools/daemon/transports/connection.h"

namespace cairn {
namespace {

namespace http = boost::beast::http;

constexpr uint32_t kMaxHeadBytes = 65'000;  // Room for a URL with 3,000 coordinates.
constexpr uint64_t kMaxBodyBytes = uint64_t{64} << 20U;
constexpr size_t kMostUnstreamedBytes = size_t{512} << 10U;

std::string_view Text(boost::beast::string_view text) { return {text.data(), text.size()}; }

RequestHead Summarize(const http::request_header<>& head) {
  RequestHead summary{head.version() < 11, Text(head.target())};
  for (const auto& line : head) {
    if (line.name() == http::field::host) summary.hosts.push_back(Text(line.value()));
    if (line.name() == http::field::transfer_encoding)
      summary.transfer_encodings.push_back(Text(line.value()));
    if (line.name() == http::field::content_encoding)
      summary.content_encodings.push_back(Text(line.value()));
  }
  return summary;
}

class HttpConnection : public Connection {
 public:
  HttpConnection(Socket socket, Service& service, HttpApi& api)
      : Connection(std::move(socket)), service_(service), api_(api) {}
  ~HttpConnection() override { DropRequestStream(); }

  void Start() override {
    working_ = routed_ = false;
    parser_ = std::make_unique<Parser>();
    parser_->header_limit(kMaxHeadBytes);
    parser_->body_limit(kMaxBodyBytes);
    if (input_.size() == 0 && input_.capacity() > kMaxHeadBytes) input_.shrink_to_fit();
    Parse();
  }

  void WindDown() override {
    SocketError ignored;
    if (!parser_->got_some() && input_.size() == 0 && socket().available(ignored) == 0) Close();
  }

  bool busy() const override { return working_ || (request_stream_ && request_stream_->busy()); }

  size_t held_bytes() const override {
    return input_.size() + parser_->get().body().size() + sending_bytes() +
           (request_stream_ ? request_stream_->held_bytes() : 0);
  }

  void Close() override {
    client_.request_stop();
    DropRequestStream();
    Connection::Close();
  }

 private:
  using Parser = http::request_parser<http::string_body>;

  void OnClientGone() override {
    // The stream may end, and be dropped, within the call.
    const std::shared_ptr<RequestStream> stream = request_stream_;
    stream ? stream->DropQuestions() : Close();
  }

  // A status line, a chunk's size, which may have a leading zero, or an answer line.
  char NextByte() const override {
    if (!request_stream_ || !streaming_) return 'H';
    return may_chunk_ ? '0' : '{';
  }

  void DropRequestStream() {
    if (request_stream_) std::exchange(request_stream_, nullptr)->Abandon();
  }

  void Read() {
    const size_t wanted = parser_->is_header_done() ? 65536 : 2048 + input_.size();
    socket().async_read_some(input_.prepare(wanted),
                             [this, self = shared_from_this()](SocketError error, size_t count) {
                               input_.commit(count);
                               error || closed() ? Close() : Parse();
                             });
  }

  void Parse() {
    while (!parser_->is_done()) {
      SocketError error = http::error::need_more;
      if (!parser_->got_some()) SkipEmptyLines();
      if (input_.size() > 0) input_.consume(parser_->put(input_.data(), error));
      if (error == http::error::need_more && input_.size() <= 4 * size_t{kMaxHeadBytes}) {
        Read();
        return;
      }
      if (error) {
        RefuseMalformed(error);
        return;
      }
      if (parser_->is_header_done() && !std::exchange(routed_, true) && !RouteHead()) return;
    }
    Execute();
  }

  std::string_view Unparsed() const {
    return {static_cast<const char*>(input_.data().data()), input_.size()};
  }

  // Some clients send an empty line after a body.
  void SkipEmptyLines() {
    input_.consume(std::min(Unparsed().find_first_not_of("\r\n"), input_.size()));
  }

  void RefuseMalformed(SocketError error) {
    plan_ = {};
    keep_alive_ = head_only_ = false;
    if (error == http::error::body_limit) {
      Respond(
          ErrorResponse(413, ErrorCode::kTooLarge,
                        fmt::format("a body may have {} bytes; send it in parts", kMaxBodyBytes)));
    } else if (error == http::error::header_limit) {
      Respond(
          ErrorResponse(431, ErrorCode::kTooLarge,
                        fmt::format("the URL and the headers may have {} bytes", kMaxHeadBytes)));
    } else {
      Respond(ErrorResponse(400, ErrorCode::kBadRequest, "malformed HTTP: " + error.message()));
    }
  }

  // Plans the answer once the head is whole. Returns whether to go on parsing now.
  bool RouteHead() {
    const auto& head = parser_->get();
    // Beast 1.74 forgets this error once the head is whole.
    if (parser_->content_length().value_or(0) > kMaxBodyBytes) {
      RefuseMalformed(http::error::body_limit);
      return false;
    }
    head_only_ = head.method() == http::verb::head;
    const RequestHead summary = Summarize(head);
    std::optional<HttpResponse> refusal = RefusalOf(summary);
    if (!refusal && head.method() == http::verb::unknown)
      refusal =
          ErrorResponse(501, ErrorCode::kBadRequest, "the method is not known; use GET or POST");
    if (refusal) {
      plan_ = {};
      keep_alive_ = false;
      Respond(std::move(*refusal));
      return false;
    }
    const auto [host, target] = DestinationOf(summary);
    plan_ = api_.Route({Text(head.method_string()), target, host, Text(head[http::field::origin]),
                        Text(head[http::field::authorization])});
    keep_alive_ = head.keep_alive();
    may_chunk_ = head.version() >= 11;
    if (parser_->is_done()) return true;
    if (!plan_.stream && !plan_.work_on_body) {  // Nobody wants this body.
      keep_alive_ = false;
      Execute();
      return false;
    }
    if (summary.is_1_0 || !boost::beast::iequals(head[http::field::expect], "100-continue"))
      return true;
    Send("HTTP/1.1 100 Continue\r\n\r\n", [this] { Parse(); });
    return false;
  }

  void Execute() {
    NoteProgress();
    if (plan_.work_on_body) {
      plan_.work = [work = std::move(plan_.work_on_body),
                    body = std::move(parser_->get().body())]() mutable {
        return work(std::move(body));
      };
    }
    if (plan_.stream) {
      StartRequestStream(*plan_.stream);
    } else if (!plan_.work) {
      Respond(std::exchange(plan_.response, {}));
    } else {
      StartWork();
    }
  }

  void StartWork() {
    working_ = true;
    // The workers do not hold the connection, so that only the I/O thread ever frees it.
    const auto deliver = [this, &service = service_,
                          weak = weak_from_this()](HttpResponse response) {
      service.post([this, weak, response = std::move(response)]() mutable {
        if (const auto self = weak.lock(); self && !closed()) Respond(std::move(response));
      });
    };
    const Responder* const responder = service_.responder;
    service_.workers.Submit(plan_.lane,
                            {[deliver, work = std::move(plan_.work)] { deliver(work()); },
                             [deliver](const Error& error) { deliver(ErrorResponse(error)); },
                             client_.get_token(), ShortStepsOf(Op::kRoute, responder->database())});
  }

  // The parser takes nothing of a head that is too long, so the URL may still be in the input.
  bool SpeaksOsrm() const {
    std::string_view target = Text(parser_->get().target());
    if (target.empty()) {
      target = Unparsed().substr(0, Unparsed().find('\n'));
      target.remove_prefix(std::min(target.find(' '), target.size()));
    }
    return osrm::Serves(DestinationOf({.target = Trimmed(target)}).target);
  }

  void Respond(HttpResponse response) {
    working_ = false;
    if (response.refusal && SpeaksOsrm()) response = osrm::WithCode(std::move(response));
    keep_alive_ &= !service_.stopping;
    response.headers += plan_.response.headers;
    std::string bytes = HttpHead(response, response.body.size(), /*chunked=*/false, keep_alive_);
    if (!head_only_) bytes += response.body;
    Send(std::move(bytes), [this] { Conclude(); });
  }

  void Conclude() { keep_alive_ && !service_.stopping ? Start() : Linger(); }

  void StartRequestStream(RequestStream::Rights rights) {
    streaming_ = false;
    request_stream_ = std::make_shared<RequestStream>(service_, rights);
    request_stream_->OnAnswers([this] { Relay(); });
    request_stream_->Feed(parser_->get().body());
    std::string().swap(parser_->get().body());
    request_stream_->Finish();
    Relay();
  }

  // A short response goes out whole, with its length. A long one is streamed.
  void Relay() {
    if (!request_stream_ || sending_bytes() > 0) return;
    const bool done = request_stream_->done();
    if (!done && request_stream_->answer_bytes() < (streaming_ ? 1 : kMostUnstreamedBytes)) return;
    HttpResponse response{.body = request_stream_->TakeAnswers(), .type = "application/x-ndjson"};
    if (done) DropRequestStream();
    if (done && !streaming_) {
      Respond(std::move(response));
      return;
    }
    keep_alive_ &= may_chunk_;
    response.headers = plan_.response.headers;
    std::string bytes = std::exchange(streaming_, true)
                            ? ""
                            : HttpHead(response, std::nullopt, may_chunk_, keep_alive_);
    if (!response.body.empty()) {
      bytes += may_chunk_ ? fmt::format("{:x}\r\n{}\r\n", response.body.size(), response.body)
                          : response.body;
    }
    if (done && may_chunk_) bytes += "0\r\n\r\n";
    Send(std::move(bytes), [this, done] { done ? Conclude() : Relay(); });
  }

  Service& service_;
  HttpApi& api_;
  boost::beast::flat_buffer input_;
  std::unique_ptr<Parser> parser_ = std::make_unique<Parser>();
  HttpPlan plan_;
  std::shared_ptr<RequestStream> request_stream_;
  std::stop_source client_;  // Set once it has gone.
  bool routed_ = false;
  bool keep_alive_ = false;
  bool head_only_ = false;
  bool may_chunk_ = false;
  bool working_ = false;
  bool streaming_ = false;
};

}  // namespace

std::shared_ptr<Connection> MakeHttpConnection(Socket socket, Service& service, HttpApi& api) {
  return std::make_shared<HttpConnection>(std::move(socket), service, api);
}

}  // namespace cairn

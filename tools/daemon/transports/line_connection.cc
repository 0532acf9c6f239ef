// The line protocol over TCP.
#include <algorithm>
#include <array>
#include <utility>

#include "tools/daemon/transports/connection.h"

namespace cairn {
namespace {

// A web page can make a browser send HTTP to any port, with lines of its choice in the body.
bool StartsLikeHttp(std::string_view start) {
  const std::string_view line = start.substr(0, start.find_first_of("\r\n"));
  const size_t method_end = line.find_first_not_of("ABCDEFGHIJKLMNOPQRSTUVWXYZ");
  if (method_end < 3 || method_end == std::string_view::npos || line[method_end] != ' ')
    return false;
  return line.substr(method_end).starts_with(" /") || line.find(" HTTP/") != std::string_view::npos;
}

class LineConnection : public Connection {
 public:
  LineConnection(Socket socket, Service& service)
      : Connection(std::move(socket)),
        request_stream_(std::make_shared<RequestStream>(
            service, service.access.needs_token() ? RequestStream::Rights::kNoneYet
                                                  : RequestStream::Rights::kAll)) {}
  ~LineConnection() override { request_stream_->Abandon(); }

  void Start() override {
    SocketError ignored;
    socket().non_blocking(true, ignored);
    request_stream_->OnAnswers([this] { Advance(); });
    Advance();
  }

  void WindDown() override {
    constexpr int kMostReads = 64;
    for (int i = 0; i < kMostReads && ReadSome(); ++i) {
    }
    request_stream_->WindDown();
    Advance();
  }

  bool busy() const override { return request_stream_->busy(); }
  size_t held_bytes() const override { return request_stream_->held_bytes() + sending_bytes(); }

  void Close() override {
    request_stream_->Abandon();
    Connection::Close();
  }

 private:
  void OnClientGone() override { request_stream_->DropQuestions(); }
  char NextByte() const override { return '{'; }

  void Advance() {
    if (closed() || lingering()) return;
    if (sending_bytes() == 0 && request_stream_->answer_bytes() > 0)
      Send(request_stream_->TakeAnswers(), [this] { Advance(); });
    if (sending_bytes() == 0 && request_stream_->done()) {
      Linger();
    } else if (request_stream_->wants_input() && !std::exchange(awaiting_input_, true)) {
      // Waiting without a buffer keeps an idle connection small.
      socket().async_wait(Socket::wait_read, [this, self = shared_from_this()](SocketError error) {
        awaiting_input_ = false;
        if (error) Close();
        if (!closed() && !lingering() && request_stream_->wants_input()) ReadSome();
        Advance();
      });
    }
  }

  // Returns whether more input may be at hand.
  bool ReadSome() {
    static std::array<char, 65536> buffer;  // Only the I/O thread uses it.
    SocketError error;
    const size_t count = socket().read_some(boost::asio::buffer(buffer), error);
    if (error == boost::asio::error::eof) {
      Screen({}, /*ended=*/true);
      request_stream_->Finish();
    } else if (!error) {
      Screen({buffer.data(), count}, /*ended=*/false);
    } else if (error != boost::asio::error::would_block) {
      Close();
    }
    return !error;
  }

  // Holds back the stream's start until it is clear that it is no HTTP.
  void Screen(std::string_view bytes, bool ended) {
    constexpr size_t kEnough = 8192;
    if (screened_) {
      request_stream_->Feed(bytes);
      return;
    }
    start_ += bytes;
    if (StartsLikeHttp(start_)) {
      Close();
    } else if (ended || start_.size() >= kEnough ||
               start_.find_first_of("\r\n") != std::string::npos) {
      screened_ = true;
      request_stream_->Feed(std::exchange(start_, {}));
    }
  }

  std::shared_ptr<RequestStream> request_stream_;
  std::string start_;
  bool screened_ = false;
  bool awaiting_input_ = false;
};

}  // namespace

std::shared_ptr<Connection> MakeLineConnection(Socket socket, Service& service) {
  return std::make_shared<LineConnection>(std::move(socket), service);
}

}  // namespace cairn

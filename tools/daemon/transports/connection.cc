#include "tools/daemon/transports/connection.h"

#include <netinet/tcp.h>
#include <poll.h>
#include <sys/socket.h>

#include <array>
#include <utility>

namespace cairn {

void Connection::CheckClient() {
  if (closed() || !busy()) return;
  pollfd watched{socket_.native_handle(), POLLRDHUP, 0};
  if (poll(&watched, 1, 0) < 0) return;
  // With so much unread, the end of the client's stream may be stuck behind its other requests.
  constexpr size_t kBacklogBytes = 32'768;
  SocketError ignored;
  if ((watched.revents & (POLLERR | POLLHUP)) != 0) {
    OnClientGone();
  } else if ((watched.revents & POLLRDHUP) != 0 || socket_.available(ignored) >= kBacklogBytes) {
    Probe();
  }
}

// A client that has closed looks like one that has only shut its sending side, until it is sent
// something: then it resets the connection. So the next answer's first byte goes ahead. If the
// client reads that and closes later, only TCP's keep-alive tells, once its system has forgotten
// the connection.
void Connection::Probe() {
  if (sent_ahead_ || !sending_.empty()) return;
  const int descriptor = socket_.native_handle();
  const char byte = NextByte();
  if (send(descriptor, &byte, 1, MSG_DONTWAIT | MSG_NOSIGNAL) == 1) sent_ahead_ = byte;
  constexpr int kOn = 1;
  constexpr int kSeconds = 5;
  setsockopt(descriptor, IPPROTO_TCP, TCP_KEEPIDLE, &kSeconds, sizeof kSeconds);
  setsockopt(descriptor, IPPROTO_TCP, TCP_KEEPINTVL, &kSeconds, sizeof kSeconds);
  setsockopt(descriptor, SOL_SOCKET, SO_KEEPALIVE, &kOn, sizeof kOn);
}

void Connection::Send(std::string bytes, std::function<void()> next) {
  sending_ = std::move(bytes);
  const std::optional<char> ahead = std::exchange(sent_ahead_, std::nullopt);
  SendFrom(ahead && sending_.starts_with(*ahead) ? 1 : 0, std::move(next));
}

void Connection::SendFrom(size_t offset, std::function<void()> next) {
  socket_.async_write_some(boost::asio::buffer(sending_) + offset,
                           [this, self = shared_from_this(), offset, next = std::move(next)](
                               SocketError error, size_t count) mutable {
                             if (error || closed()) {
                               Close();
                               return;
                             }
                             NoteProgress();
                             if (offset + count < sending_.size()) {
                               SendFrom(offset + count, std::move(next));
                               return;
                             }
                             std::string().swap(sending_);
                             next();
                           });
}

void Connection::Dismiss(std::string last_words) {
  Send(std::move(last_words), [this] { Linger(); });
}

void Connection::Linger() {
  if (std::exchange(lingering_, true)) return;
  NoteProgress();
  SocketError ignored;
  socket_.shutdown(Socket::shutdown_send, ignored);
  Drain();
}

void Connection::Drain() {
  static std::array<char, 65536> dropped;  // Only the I/O thread writes it, and nobody reads it.
  socket_.async_read_some(boost::asio::buffer(dropped),
                          [this, self = shared_from_this()](SocketError error, size_t /*count*/) {
                            error ? Close() : Drain();
                          });
}

}  // namespace cairn

#pragma once

#include <boost/asio/ip/tcp.hpp>

#include <memory>
#include <optional>
#include <utility>  // Asio 1.74 uses std::exchange without including this.

#include "src/base/stopwatch.h"
#include "tools/daemon/routes/http_api.h"

// What TCP and HTTP connections share.
namespace cairn {

using Socket = boost::asio::ip::tcp::socket;
using SocketError = boost::system::error_code;

// A client's socket. Only the I/O thread may use it. The server holds it until it is closed.
class Connection : public std::enable_shared_from_this<Connection> {
 public:
  explicit Connection(Socket socket) : socket_(std::move(socket)) {}
  virtual ~Connection() = default;

  virtual void Start() = 0;

  // Finishes the requests that have arrived, and then closes.
  virtual void WindDown() = 0;

  // Whether it waits for the workers rather than for the client.
  virtual bool busy() const = 0;
  virtual size_t held_bytes() const = 0;

  virtual void Close() {
    SocketError ignored;
    socket_.close(ignored);
  }

  bool closed() const { return !socket_.is_open(); }

  // Whether the client has kept it waiting too long. Only a whole request, or taking an answer,
  // counts as progress, so trickling bytes does not keep it open.
  bool Expired(double idle_seconds) const {
    constexpr double kLingerSeconds = 2;
    return lingering_ ? quiet_.Seconds() > kLingerSeconds
                      : !busy() && quiet_.Seconds() > idle_seconds;
  }

  // While it is busy nothing is read or written, so only this finds out that the client has gone.
  void CheckClient();

  // Sends `last_words`, and closes.
  void Dismiss(std::string last_words);

 protected:
  // Ends the work that only the client's answers need.
  virtual void OnClientGone() = 0;

  // While it is busy: a byte that may go before the next bytes that it sends, or is their first.
  virtual char NextByte() const = 0;

  void NoteProgress() { quiet_ = {}; }

  // Writes all of `bytes`, and then calls `next`. A failure closes.
  void Send(std::string bytes, std::function<void()> next);
  size_t sending_bytes() const { return sending_.size(); }

  // Closing with unread input resets the connection, which may destroy the last answer on its way.
  // So this sends the end of the stream, and drops input until the client closes too.
  void Linger();
  bool lingering() const { return lingering_; }

  Socket& socket() { return socket_; }

 private:
  void SendFrom(size_t offset, std::function<void()> next);
  void Drain();
  void Probe();

  Socket socket_;
  std::string sending_;
  std::optional<char> sent_ahead_;
  Stopwatch quiet_;
  bool lingering_ = false;
};

std::shared_ptr<Connection> MakeLineConnection(Socket socket, Service& service);
std::shared_ptr<Connection> MakeHttpConnection(Socket socket, Service& service, HttpApi& api);

}  // namespace cairn

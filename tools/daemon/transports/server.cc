#include "tools/daemon/transports/server.h"

#include <boost/asio/io_context.hpp>
#include <boost/asio/post.hpp>
#include <boost/asio/steady_timer.hpp>
#include <fmt/core.h>
#include <glog/logging.h>

#include <algorithm>
#include <future>
#include <utility>

#include "src/base/text.h"
#include "tools/daemon/osrm/refusal.h"
#include "tools/daemon/transports/connection.h"

namespace cairn {
namespace {

namespace asio = boost::asio;
using asio::ip::tcp;

constexpr std::chrono::milliseconds kSweepInterval{100};

// Beyond --max_connections, so many more connections are accepted just to be sent a refusal.
constexpr size_t kMostDismissed = 256;

tcp::endpoint ParseEndpoint(std::string_view flag, const std::string& text) {
  const size_t colon = text.rfind(':');
  std::string host = colon == std::string::npos ? "" : text.substr(0, colon);
  if (host.starts_with('[') && host.ends_with(']')) host = host.substr(1, host.size() - 2);
  SocketError error;
  const asio::ip::address address =
      asio::ip::make_address(host.empty() || host == "localhost" ? "127.0.0.1" : host, error);
  const int64_t port = ParseInteger(text.substr(colon + 1)).value_or(-1);
  if (error || port < 0 || port > UINT16_MAX) {
    throw Error(ErrorCode::kUsage,
                fmt::format("--{} is {}; give an IP address and a port, as in 127.0.0.1:7070", flag,
                            Quoted(text)));
  }
  return {address, static_cast<uint16_t>(port)};
}

struct Port {
  Port(asio::io_context& io, std::string_view flag, const std::string& text, bool guarded)
      : acceptor(io) {
    if (text.empty() || text == "none") return;
    const tcp::endpoint endpoint = ParseEndpoint(flag, text);
    if (!endpoint.address().is_loopback() && !guarded) {
      throw Error(ErrorCode::kUsage,
                  fmt::format("--{}={} is not loopback, so anyone who reaches it could change the "
                              "graph; give --token_file, or else --allow_anonymous",
                              flag, Printable(text)));
    }
    try {
      acceptor = tcp::acceptor(io, endpoint);
      acceptor.non_blocking(true);
    } catch (const boost::system::system_error& error) {
      throw Error(
          ErrorCode::kOverloaded,
          fmt::format("cannot listen on {}: {}; give --{} another port, or port 0 for a free one",
                      Printable(text), error.code().message(), flag));
    }
    const tcp::endpoint bound = acceptor.local_endpoint();
    address = fmt::format(fmt::runtime(bound.address().is_v6() ? "[{}]:{}" : "{}:{}"),
                          bound.address().to_string(), bound.port());
  }

  void ForgetClosed() {
    std::erase_if(connections, [](const std::shared_ptr<Connection>& connection) {
      return connection->closed();
    });
  }

  tcp::acceptor acceptor;
  std::string address;
  std::vector<std::shared_ptr<Connection>> connections;
  bool paused = false;  // After a failure, until the next sweep.
};

}  // namespace

class Server::Loop {
 public:
  Loop(ServerOptions options, Service& service)
      : options_(std::move(options)),
        service_(service),
        api_(service),
        lines_(io_, "listen", options_.listen,
               options_.allow_anonymous || service.access.needs_token()),
        http_(io_, "http", options_.http,
              options_.allow_anonymous || service.access.needs_token()) {
    service.post = [this](std::function<void()> work) { asio::post(io_, std::move(work)); };
    Accept(http_);
    Sweep();
    thread_ = std::thread([this] { Run(); });
  }
  ~Loop() { Halt(); }

  const Port& lines() const { return lines_; }
  const Port& http() const { return http_; }

  void Open() {
    asio::post(io_, [this] { Accept(lines_); });
  }

  bool Drain(std::chrono::milliseconds limit) {
    std::future<void> drained = drained_.get_future();
    asio::post(io_, [this] {
      service_.stopping = draining_ = true;
      for (Port* port : {&lines_, &http_}) {
        SocketError ignored;
        port->acceptor.close(ignored);
        for (const std::shared_ptr<Connection>& connection : port->connections)
          connection->WindDown();
      }
    });
    return drained.wait_for(limit) == std::future_status::ready;
  }

  void Halt() {
    io_.stop();
    if (thread_.joinable()) thread_.join();
  }

 private:
  void Run() {
    while (!io_.stopped()) {
      try {
        io_.run();
      } catch (const std::exception& error) {
        LOG(ERROR) << "a connection failed: " << Printable(error.what());
      }
    }
  }

  void Accept(Port& port) {
    if (!port.acceptor.is_open()) return;
    port.acceptor.async_accept([this, &port](SocketError error, Socket socket) {
      if (error) {
        if (!draining_) {
          LOG_EVERY_N(WARNING, 100) << "cannot accept a connection: " << error.message();
        }
        port.paused = true;
        return;
      }
      Accept(port);
      Admit(port, std::move(socket));
    });
  }

  void Admit(Port& port, Socket socket) {
    if (port.connections.size() >= options_.max_connections) port.ForgetClosed();
    const size_t open = port.connections.size();
    if (open >= options_.max_connections + kMostDismissed) return;
    SocketError ignored;
    socket.set_option(tcp::no_delay(true), ignored);
    const bool is_http = &port == &http_;
    const std::shared_ptr<Connection> connection =
        is_http ? MakeHttpConnection(std::move(socket), service_, api_)
                : MakeLineConnection(std::move(socket), service_);
    port.connections.push_back(connection);
    if (open < options_.max_connections) {
      connection->Start();
      return;
    }
    HttpResponse refusal =
        ErrorResponse(503, ErrorCode::kOverloaded,
                      fmt::format("there are {} connections already (--max_connections)",
                                  options_.max_connections));
    // The request is not read, so it may be one in OSRM's protocol.
    if (is_http) refusal = osrm::WithCode(std::move(refusal));
    connection->Dismiss(
        (is_http ? HttpHead(refusal, refusal.body.size(), /*chunked=*/false, /*keep_alive=*/false)
                 : "") +
        refusal.body);
  }

  // One timer for all connections is cheaper than one each.
  void Sweep() {
    timer_.expires_after(kSweepInterval);
    timer_.async_wait([this](SocketError /*error*/) { Sweep(); });
    std::vector<Connection*> open;
    size_t held = 0;
    for (Port* port : {&lines_, &http_}) {
      for (const std::shared_ptr<Connection>& connection : port->connections) {
        connection->CheckClient();
        if (connection->Expired(options_.idle_seconds)) connection->Close();
      }
      port->ForgetClosed();
      for (const std::shared_ptr<Connection>& connection : port->connections) {
        open.push_back(connection.get());
        held += connection->held_bytes();
      }
      if (std::exchange(port->paused, false)) Accept(*port);
    }
    service_.workers.DropAbandoned();
    service_.connections = open.size();
    if (held > options_.max_held_bytes) Shed(open, held);
    if (open.empty() && std::exchange(draining_, false)) drained_.set_value();
  }

  void Shed(std::vector<Connection*>& open, size_t held) const {
    LOG(WARNING) << "connections hold " << held
                 << " bytes of unfinished requests and unread answers; closing the largest";
    std::ranges::sort(open, {}, &Connection::held_bytes);
    for (; held > options_.max_held_bytes; open.pop_back()) {
      held -= open.back()->held_bytes();
      open.back()->Close();
    }
  }

  const ServerOptions options_;
  Service& service_;
  HttpApi api_;
  asio::io_context io_{1};
  Port lines_;
  Port http_;
  asio::steady_timer timer_{io_};
  bool draining_ = false;
  std::promise<void> drained_;
  std::thread thread_;
};

Server::Server(const ServerOptions& options, Service& service)
    : loop_(std::make_unique<Loop>(options, service)) {}
Server::~Server() = default;

std::string Server::listen_address() const { return loop_->lines().address; }
std::string Server::http_address() const { return loop_->http().address; }
void Server::Open() { loop_->Open(); }
bool Server::Drain(std::chrono::milliseconds limit) { return loop_->Drain(limit); }
void Server::Halt() { loop_->Halt(); }

}  // namespace cairn

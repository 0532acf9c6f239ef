// A real server, whose workers meet exceptions that no request can cause.
#include <arpa/inet.h>
#include <fmt/core.h>
#include <sys/socket.h>
#include <unistd.h>

#include <array>
#include <stdexcept>

#include "tests/support/fixtures.h"
#include "tools/daemon/transports/server.h"

namespace cairn {
namespace {

// All that the server sends until it closes.
std::string TalkTo(const std::string& address, const std::string& bytes) {
  const int socket = ::socket(AF_INET, SOCK_STREAM, 0);
  const auto port = static_cast<uint16_t>(std::stoi(address.substr(address.find(':') + 1)));
  const sockaddr_in server{AF_INET, htons(port), {htonl(INADDR_LOOPBACK)}, {}};
  EXPECT_EQ(connect(socket, reinterpret_cast<const sockaddr*>(&server), sizeof server), 0);
  EXPECT_EQ(write(socket, bytes.data(), bytes.size()), std::ssize(bytes));
  shutdown(socket, SHUT_WR);
  std::string received;
  std::array<char, 4096> buffer{};
  for (ssize_t count = 0; (count = read(socket, buffer.data(), buffer.size())) > 0;)
    received.append(buffer.data(), count);
  close(socket);
  return received;
}

TEST(Daemon, AnswersWhenItsThreadsMeetAnUnexpectedException) {
  const Folder folder;
  LiveDatabase database(
      {.path = folder.Store(Read("p sp 2 1\na 1 2 4\n").table).path, .state = "none"});
  Responder responder(database, {.update = [](const Request& request) -> Updated {
                        if (request.id == "7") throw 7;  // NOLINT(hicpp-exception-baseclass)
                        throw std::logic_error("a slip");
                      }});
  const Access access("", "", "");
  Metrics metrics;
  auto workers = std::make_unique<Workers>(1, 10);
  Service service{access, metrics, *workers};
  service.responder = &responder;
  Server server({"127.0.0.1:0", "127.0.0.1:0"}, service);
  server.Open();

  const auto update = [](int id) {
    return fmt::format(R"({{"op":"update","id":{},"changes":[{{"edge":1,"cost":2}}]}})", id) + "\n";
  };
  const std::string requests = update(6) + update(7) + "1 2\n";
  const auto answers_all = testing::ContainsRegex(
      R"("id":6,.*unexpectedly: a slip.*"id":7,.*unexpectedly.*"distance":4)");
  const auto post = [&](std::string_view path, const std::string& body) {
    return TalkTo(server.http_address(),
                  fmt::format("POST {} HTTP/1.1\r\nHost: localhost\r\nContent-Length: {}\r\n\r\n{}",
                              path, body.size(), body));
  };
  EXPECT_THAT(TalkTo(server.listen_address(), requests), answers_all);
  EXPECT_THAT(post("/v1/query", requests), answers_all);
  EXPECT_THAT(post("/v1/update", "edge,cost\n1,2\n"),
              testing::ContainsRegex("^HTTP/1.1 503 .*unexpectedly: a slip"));
  EXPECT_TRUE(server.Drain(std::chrono::minutes(2)));  // No connection is left.
  server.Halt();
  workers.reset();
}

}  // namespace
}  // namespace cairn

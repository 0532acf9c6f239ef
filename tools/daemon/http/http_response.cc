#include "tools/daemon/http/http_response.h"

#include <boost/beast/http/status.hpp>
#include <fmt/chrono.h>

#include <ctime>
#include <utility>

#include "tools/protocol/answers/answer_format.h"

namespace cairn {
namespace {

// It is formatted once a second. The program never sets a locale, so the names are English.
std::string_view HttpDate() {
  thread_local std::time_t formatted_at = -1;
  thread_local std::string date;
  if (const std::time_t now = std::time(nullptr); now != std::exchange(formatted_at, now))
    date = fmt::format("{:%a, %d %b %Y %H:%M:%S} GMT", fmt::gmtime(now));
  return date;
}

}  // namespace

int HttpStatus(ErrorCode code) {
  switch (code) {
    case ErrorCode::kUnknownVertex:
    case ErrorCode::kUnknownEdge:
      return 404;
    case ErrorCode::kTooLarge:
      return 413;
    case ErrorCode::kOverloaded:
      return 503;
    case ErrorCode::kUnauthorized:
      return 403;
    case ErrorCode::kStorage:
      return 500;
    default:
      return 400;
  }
}

HttpResponse ErrorResponse(int status, ErrorCode code, const std::string& message) {
  HttpResponse response{.status = status};
  JsonLines().Refusal({}, response.refusal.emplace(code, message), response.body);
  return response;
}

HttpResponse ErrorResponse(const Error& error) {
  return ErrorResponse(HttpStatus(error.code()), error.code(), error.what());
}

std::string HttpHead(const HttpResponse& response, std::optional<size_t> length, bool chunked,
                     bool keep_alive) {
  const auto reason =
      boost::beast::http::obsolete_reason(boost::beast::http::int_to_status(response.status));
  std::string head = fmt::format(
      "HTTP/1.1 {} {}\r\nDate: {}\r\nContent-Type: {}\r\n"
      "X-Content-Type-Options: nosniff\r\nCache-Control: no-store\r\nConnection: {}\r\n{}",
      response.status, std::string(reason), HttpDate(), response.type,
      keep_alive ? "keep-alive" : "close", response.headers);
  if (length && response.status != 204) head += fmt::format("Content-Length: {}\r\n", *length);
  if (chunked) head += "Transfer-Encoding: chunked\r\n";
  return head + "\r\n";
}

}  // namespace cairn

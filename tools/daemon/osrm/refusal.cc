#include "tools/daemon/osrm/refusal.h"

#include "tools/protocol/answers/json_writer.h"

namespace cairn::osrm {
namespace {

// OSRM has no tokens and no queues, and so no codes for them.
std::string_view CodeFor(ErrorCode code) {
  switch (code) {
    case ErrorCode::kTooLarge:
      return "TooBig";
    case ErrorCode::kUnauthorized:
      return "Unauthorized";
    case ErrorCode::kOverloaded:
      return "Overloaded";
    case ErrorCode::kStorage:
      return "InternalError";
    default:
      return "InvalidUrl";
  }
}

}  // namespace

HttpResponse Refusal(std::string_view code, std::string_view message) {
  HttpResponse response{.status = 400};
  JsonWriter(response.body).Open('{').Field("code", code).Field("message", message).Close('}');
  return response;
}

HttpResponse WithCode(HttpResponse response) {
  if (!response.refusal) return response;
  std::string start;
  JsonWriter(start)
      .Open('{')
      .Field("code", CodeFor(response.refusal->code()))
      .Field("message", response.refusal->what());
  response.body.replace(0, 1, start + ',');
  response.refusal.reset();
  return response;
}

}  // namespace cairn::osrm

#include "src/base/error.h"

#include <cerrno>
#include <system_error>

namespace cairn {

std::string_view Name(ErrorCode code) {
  switch (code) {
    case ErrorCode::kUnknownVertex:
      return "unknown_vertex";
    case ErrorCode::kUnknownEdge:
      return "unknown_edge";
    case ErrorCode::kTooLarge:
      return "too_large";
    case ErrorCode::kOverloaded:
      return "overloaded";
    case ErrorCode::kUnauthorized:
      return "unauthorized";
    case ErrorCode::kStorage:
      return "storage";
    case ErrorCode::kBadRequest:
    case ErrorCode::kBadInput:
    case ErrorCode::kUsage:
      break;
  }
  return "bad_request";
}

std::string SystemMessage() { return std::generic_category().message(errno); }

}  // namespace cairn

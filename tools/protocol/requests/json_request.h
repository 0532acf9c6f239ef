#pragma once

#include <string_view>

#include "tools/protocol/requests/request.h"

// Parses a request that is written as JSON.
namespace cairn {

// Fills in `request` from a JSON object. Throws kBadRequest or kTooLarge. Even then, `request`
// has its id if that could be read.
void ParseJsonRequest(std::string_view line, Request& request);

// Sets one field of a route request from its value in JSON. Throws likewise.
void ParseRouteField(std::string_view name, std::string_view json, Request& request);

// The value of `snap`.
SnapTo RequireSnap(std::string_view text);

}  // namespace cairn

#pragma once

#include <span>

#include "tools/daemon/osrm/legs.h"
#include "tools/daemon/osrm/query.h"
#include "tools/protocol/answers/json_writer.h"

// Writes a route as OSRM's protocol shows it.
namespace cairn::osrm {

// OSRM's Route object. There is at least one leg.
void WriteRoute(const Graph& graph, const Query& query, std::span<const RouteLeg> legs,
                JsonWriter& json);

}  // namespace cairn::osrm

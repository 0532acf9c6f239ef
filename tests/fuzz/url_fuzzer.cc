// The parsers of URLs: the path and the query string, and what OSRM's protocol reads from them.
#include <simdjson.h>

#include <algorithm>

#include "src/graph/geo.h"
#include "tests/fuzz/fuzzing.h"
#include "tools/daemon/osrm/query.h"
#include "tools/daemon/osrm/refusal.h"

namespace cairn::osrm {
namespace {

// What the services take for granted.
void CheckQuery(const Query& query) {
  const size_t count = query.points.size();
  Require(count > 0 && query.radiuses.size() == count);
  for (size_t i = 0; i < count; ++i) {
    const Waypoint& point = query.points[i];
    Require(IsOnEarth(point.point) && query.radiuses[i].value_or(0) >= 0);
    Require(point.bearing >= 0 && point.bearing <= 360);
    Require(point.tolerance >= 0 && point.tolerance <= 180);
  }
  Require(query.scale_factor > 0 && query.fallback_speed.value_or(1) > 0 && query.number > 0);
  if (query.service == Op::kMatrix) {
    for (const auto* side : {&query.sources, &query.destinations})
      Require(!side->empty() && std::ranges::max(*side) < count);
  }
  if (query.service == Op::kRoute) {
    const std::vector<size_t>& ends = query.leg_ends;
    Require(ends.size() >= 2 && ends.front() == 0 && ends.back() == count - 1);
    Require(std::ranges::adjacent_find(ends, std::greater_equal()) == ends.end());
  }
}

// Whatever came in, a refusal is valid JSON with a code at its top.
void CheckRefusal(const HttpResponse& response) {
  simdjson::dom::parser parser;
  Require(parser.parse(response.body)["code"].is_string());
}

void ReadUrl(const std::string& url) {
  try {
    CheckQuery(Query(Target(url)));
  } catch (const Refused& refused) {
    CheckRefusal(Refusal(refused.osrm_code(), refused.what()));
  } catch (const Error& error) {
    CheckRefusal(WithCode(ErrorResponse(error)));
  }
}

}  // namespace
}  // namespace cairn::osrm

// Each input is tried as a whole URL, as coordinates, and as the options of each service.
extern "C" int LLVMFuzzerTestOneInput(const char* data, size_t size) {
  for (const char* start : {"", "/route/v1/car/", "/route/v1/car/1,1;2,2;3,3?",
                            "/table/v1/car/1,1;2,2?", "/nearest/v1/car/1,1?"}) {
    cairn::osrm::ReadUrl(std::string(start).append(data, size));
  }
  return 0;
}

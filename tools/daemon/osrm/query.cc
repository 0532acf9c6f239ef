#include "tools/daemon/osrm/query.h"

#include <absl/strings/str_split.h>

#include <numeric>

#include "src/base/text.h"
#include "src/graph/geo.h"
#include "tools/daemon/osrm/options.h"
#include "tools/daemon/osrm/refusal.h"
#include "tools/protocol/answers/polyline.h"

namespace cairn::osrm {
namespace {

std::vector<Point> ParsePoints(std::string text) {
  if (text.ends_with(".json")) text.resize(text.size() - 5);
  std::vector<Point> points;
  if (text.starts_with("polyline") && text.ends_with(')')) {
    const bool fine = text.starts_with("polyline6(");
    const size_t start = fine ? 10 : 9;
    const auto numbers =
        fine || text.starts_with("polyline(")
            ? DecodePolyline(std::string_view(text).substr(start, text.size() - start - 1))
            : std::nullopt;
    if (!numbers)
      throw Refused("InvalidQuery", "Query string malformed: the polyline cannot be decoded");
    const double scale = fine ? 1e6 : 1e5;
    for (size_t i = 0; i < numbers->size(); i += 2) {
      points.push_back({static_cast<double>((*numbers)[i + 1]) / scale,
                        static_cast<double>((*numbers)[i]) / scale});
    }
    return points;
  }
  for (const auto pair : absl::StrSplit(text, ';')) {
    const std::vector<std::string> numbers = absl::StrSplit(pair, ',');
    const std::optional<double> x = ParseNumber(numbers.front());
    const std::optional<double> y = ParseNumber(numbers.back());
    if (numbers.size() != 2 || !x || !y) {
      throw Refused("InvalidQuery",
                    "Query string malformed: a coordinate cannot be " + Quoted(std::string(pair)));
    }
    points.push_back({*x, *y});
  }
  return points;
}

}  // namespace

Query::Query(const Target& target) {
  const std::vector<std::string> parts = absl::StrSplit(target.path, absl::MaxSplits('/', 4));
  if (parts.size() < 5 || parts[3].empty() || parts[4].empty())
    throw Refused("InvalidUrl", "URL string malformed: expected /SERVICE/v1/PROFILE/COORDINATES");
  if (parts[1] != "route" && parts[1] != "table" && parts[1] != "nearest") {
    throw Refused("InvalidService",
                  "Service " + Quoted(parts[1]) + " not found; there are route, table and nearest");
  }
  if (parts[2] != "v1")
    throw Refused("InvalidVersion", "Version " + Quoted(parts[2]) + " not found; there is v1");
  service = parts[1] == "route" ? Op::kRoute : parts[1] == "table" ? Op::kMatrix : Op::kNearest;
  const std::string& profile = parts[3];
  mode = profile == "foot" || profile == "walking"           ? "walking"
         : profile.starts_with("bi") || profile == "cycling" ? "cycling"
                                                             : kDriving;
  for (const Point& point : ParsePoints(parts[4])) {
    if (!IsOnEarth(point))
      throw Refused("InvalidValue", "Invalid coordinate value: write longitude,latitude");
    points.push_back({point});
  }
  if (service == Op::kNearest ? points.size() != 1
                              : points.size() < (service == Op::kRoute ? 2 : 1)) {
    throw Refused("InvalidOptions", service == Op::kNearest
                                        ? "Only one input coordinate is supported"
                                        : "Number of coordinates needs to be at least two");
  }
  radiuses.resize(points.size());
  std::vector<size_t> all(points.size());
  std::iota(all.begin(), all.end(), 0);
  if (service == Op::kRoute) leg_ends = all;
  if (service == Op::kMatrix) {
    sources = destinations = all;
    annotations = {"duration"};
  }
  for (const auto& [name, value] : target.parameters) ReadOption(name, value, *this);
}

}  // namespace cairn::osrm

#include <algorithm>

#include "tools/protocol/answers/answer_format.h"
#include "tools/protocol/answers/json_writer.h"

namespace cairn {
namespace {

// Wraps the JSON answer that `write` appends, after the geometry that `draw` does.
template <class Draw, class Write>
void Feature(std::string& out, const Draw& draw, const Write& write) {
  out += R"(,{"type":"Feature","geometry":)";
  JsonWriter json(out);
  draw(json);
  out += R"(,"properties":)";
  write();
  out.insert(out.size() - 1, "}");
}

// Each list is a part of a MultiLineString, or else there is just one. With a point missing, the
// geometry is null.
template <class Write>
void Feature(std::string_view type, const std::vector<std::vector<Point>>& lists, std::string& out,
             const Write& write) {
  const auto is_whole = [](const std::vector<Point>& points) {
    return !points.empty() && std::ranges::all_of(points, &Point::known);
  };
  const auto draw = [&](JsonWriter& json) -> JsonWriter& {
    if (lists.empty() || !std::ranges::all_of(lists, is_whole)) return json.Raw("null");
    json.Open('{').Field("type", type).Key("coordinates");
    if (type == "Point") return json.Value(lists[0][0]).Close('}');
    if (type != "MultiLineString") return json.Array(lists[0]).Close('}');
    json.Open('[');
    for (const std::vector<Point>& line : lists) json.Array(line);
    return json.Close(']').Close('}');
  };
  Feature(out, draw, write);
}

class GeoJsonFormat : public AnswerFormat {
 public:
  std::string_view Prologue() const override {
    return "{\"type\":\"FeatureCollection\",\"features\":[\n";
  }
  std::string_view Epilogue() const override { return "]}\n"; }
  std::string_view Separator() const override { return ","; }

  void Route(const Request& request, const Graph& graph, const Itinerary& itinerary, Detail detail,
             std::string& out) const override {
    std::vector<std::vector<Point>> lines;
    if (itinerary.route.distance != kInfinity) lines.push_back(LineOf(graph, itinerary));
    for (const Itinerary& other : itinerary.others) lines.push_back(LineOf(graph, other));
    Feature(request.route.wants_others() ? "MultiLineString" : "LineString", lines, out,
            [&] { JsonLines().Route(request, graph, itinerary, detail, out); });
  }

  void Matrix(const Request& request, const Graph& graph, const DistanceTable& matrix,
              Detail detail, std::string& out) const override {
    Feature("", {}, out, [&] { JsonLines().Matrix(request, graph, matrix, detail, out); });
  }

  void Within(const Request& request, const Graph& graph, const Surroundings& near, Detail detail,
              std::string& out) const override {
    const auto write = [&] { JsonLines().Within(request, graph, near, detail, out); };
    if (near.area)
      return Feature(
          out, [&](JsonWriter& json) { json.Area(*near.area); }, write);
    std::vector<Point> points;
    for (const Entry& entry : near.found) points.push_back(graph.point(entry.vertex));
    Feature("MultiPoint", {points}, out, write);
  }

  void Ranking(const Request& request, const Graph& graph, const Closest& closest, Detail detail,
               std::string& out) const override {
    std::vector<Point> points;
    for (const Closest::One& one : closest.found) points.push_back(one.spot.point);
    Feature("MultiPoint", {points}, out,
            [&] { JsonLines().Ranking(request, graph, closest, detail, out); });
  }

  void Nearest(const Request& request, const Graph& graph, const Spot& spot,
               std::string& out) const override {
    Feature("Point", {std::vector{spot.point}}, out,
            [&] { JsonLines().Nearest(request, graph, spot, out); });
  }

  void Version(const Request& request, const Updated& updated, std::string& out) const override {
    Feature("", {}, out, [&] { JsonLines().Version(request, updated, out); });
  }

  void Refusal(const Request& request, const Error& error, std::string& out) const override {
    Feature("", {}, out, [&] { JsonLines().Refusal(request, error, out); });
  }
};

}  // namespace

const AnswerFormat& GeoJson() {
  static const GeoJsonFormat kFormat;
  return kFormat;
}

}  // namespace cairn

#include <fmt/compile.h>

#include <algorithm>
#include <array>

#include "tools/protocol/answers/answer_format.h"
#include "tools/protocol/answers/json_writer.h"

namespace cairn {
namespace {

JsonWriter Begin(const Request& request, std::string& out) {
  JsonWriter json(out);
  json.Open('{');
  if (!request.id.empty()) json.Key("id").Raw(request.id);
  return json;
}

JsonWriter& WriteAlongEdge(const Graph& graph, const Spot& spot, JsonWriter& json) {
  return json.Field("edge", graph.edge_ids()[spot.edge])
      .Field("fraction", spot.fraction)
      .Field("point", spot.point);
}

void WriteSpot(const Graph& graph, const Spot& spot, JsonWriter& json) {
  if (!spot.on_edge()) {
    json.Raw("null");
    return;
  }
  WriteAlongEdge(graph, spot, json.Open('{')).Field("metres", spot.metres).Close('}');
}

void WriteSpots(std::string_view name, const Graph& graph, std::span<const Spot> spots,
                JsonWriter& json) {
  if (std::ranges::none_of(spots, &Spot::on_edge)) return;
  json.Key(name).Open('[');
  for (const Spot& spot : spots) WriteSpot(graph, spot, json);
  json.Close(']');
}

void WriteCentre(const Graph& graph, const Spot& spot, Direction direction, JsonWriter& json) {
  if (spot.on_edge()) WriteSpot(graph, spot, json.Key(direction == kForward ? "from_at" : "to_at"));
}

void WriteEnds(const Graph& graph, std::span<const Spot> spots, JsonWriter& json) {
  WriteCentre(graph, spots.front(), kForward, json);
  WriteSpots("via_at", graph, spots.subspan(1, spots.size() - 2), json);
  WriteCentre(graph, spots.back(), kBackward, json);
}

// Whole numbers are looked up, and then spelled, many at a time.
void WriteIds(const IdMap& ids, std::span<const Step> steps, uint32_t Step::*index,
              JsonWriter& json) {
  if (ids.kind() != IdKind::kInteger) {
    for (const Step& step : steps) json.Value(ids[step.*index]);
    return;
  }
  constexpr size_t kAtOnce = 64;
  std::array<int64_t, kAtOnce> numbers;  // NOLINT(*-member-init): filling them takes as long.
  std::array<char, 21 * kAtOnce> text;   // NOLINT(*-member-init)
  while (!steps.empty()) {
    const size_t count = std::min(kAtOnce, steps.size());
    for (size_t i = 0; i < count; ++i) numbers[i] = std::get<int64_t>(ids[steps[i].*index]);
    char* end = text.data();
    for (size_t i = 0; i < count; ++i) end = fmt::format_to(end, FMT_COMPILE("{},"), numbers[i]);
    json.Raw({text.data(), end - 1});
    steps = steps.subspan(count);
  }
}

void WritePath(const Graph& graph, const Itinerary& itinerary, JsonWriter& json) {
  if (itinerary.route.distance == kInfinity) {
    json.Key("path").Raw("null").Key("edges").Raw("null");
    return;
  }
  const std::vector<Step>& steps = itinerary.route.steps;
  json.Key("path").Open('[').Value(graph.IdOf(itinerary.from));
  WriteIds(graph.vertex_ids(), steps, &Step::vertex, json);
  json.Close(']').Key("edges").Open('[');
  WriteIds(graph.edge_ids(), steps, &Step::edge, json);
  json.Close(']');
  if (!itinerary.timed) return;

  const std::vector<Leg>& legs = itinerary.legs;
  json.Key("times").Open('[');
  for (size_t i = 0; i <= legs.size(); ++i) {
    json.Open('[')
        .Value(i == 0 ? itinerary.depart : legs[i - 1].arrive)
        .Value(i == legs.size() ? itinerary.arrive : legs[i].leave)
        .Close(']');
  }
  json.Close(']').Key("modes").Array(legs, [](const Leg& leg) {
    return leg.mode.empty() ? std::nullopt : std::optional(leg.mode);
  });
  const auto trip_of = [](const Leg& leg) {
    return leg.trip.empty() ? std::nullopt : std::optional(leg.trip);
  };
  if (std::ranges::any_of(legs, [](const Leg& leg) { return !leg.trip.empty(); }))
    json.Key("trips").Array(legs, trip_of);
}

void WriteSums(const Terms& terms, const Itinerary& itinerary, JsonWriter& json) {
  if (terms.sums.empty()) return;
  json.Key("sums").Open('{');
  for (size_t i = 0; i < terms.sums.size(); ++i)
    json.EscapedKey(terms.sums[i]).Value(itinerary.sums[i]);
  json.Close('}');
}

void WriteOthers(const Request& request, const Graph& graph, const Itinerary& best, Detail detail,
                 JsonWriter& json) {
  json.Key("others").Open('[');
  for (const Itinerary& other : best.others) {
    json.Open('{').Field("distance", other.route.distance);
    WriteSums(request.route, other, json);
    if (detail.path) WritePath(graph, other, json);
    json.Close('}');
  }
  json.Close(']');
}

void WriteRows(std::span<const double> cells, size_t rows, JsonWriter& json) {
  json.Open('[');
  for (size_t row = 0; row < rows; ++row)
    json.Numbers(cells.subspan(row * (cells.size() / rows), cells.size() / rows));
  json.Close(']');
}

// The commonest answer by far, in one piece: two whole ids as they were asked, and a whole
// distance. Returns whether this was one.
bool WritePlainRoute(const Request& request, const Graph& graph, const Route& route,
                     std::string& out) {
  const auto* from = std::get_if<int64_t>(std::get_if<Id>(&request.route.from));
  const auto* to = std::get_if<int64_t>(std::get_if<Id>(&request.route.to));
  if (from == nullptr || to == nullptr || !request.id.empty() ||
      graph.vertex_ids().kind() != IdKind::kInteger || !route.exact || route.distance > 0x1p53 ||
      route.distance != static_cast<double>(static_cast<int64_t>(route.distance))) {
    return false;
  }
  std::array<char, 96> line{};
  out.append(line.data(),
             fmt::format_to(line.data(), FMT_COMPILE("{{\"from\":{},\"to\":{},\"distance\":{}}}\n"),
                            *from, *to, static_cast<int64_t>(route.distance)));
  return true;
}

class JsonLinesFormat : public AnswerFormat {
 public:
  void Route(const Request& request, const Graph& graph, const Itinerary& itinerary, Detail detail,
             std::string& out) const override {
    const cairn::Route& route = itinerary.route;
    if (!detail.path && !detail.stats && itinerary.spots.empty() &&
        WritePlainRoute(request, graph, route, out))
      return;
    JsonWriter json = Begin(request, out);
    json.Field("from", graph.IdOf(itinerary.from))
        .Field("to", graph.IdOf(itinerary.to))
        .Field("distance", route.distance);
    if (itinerary.width) json.Field("width", *itinerary.width);
    WriteSums(request.route, itinerary, json);
    if (itinerary.timed) {
      const bool found = route.distance != kInfinity;
      json.Field("depart", found ? itinerary.depart : request.route.depart)
          .Field("arrive", found ? itinerary.arrive : request.route.arrive);
    }
    if (!itinerary.spots.empty()) WriteEnds(graph, itinerary.spots, json);
    if (!route.exact) json.Field("exact", false);
    if (detail.path) WritePath(graph, itinerary, json);
    if (request.route.wants_others()) WriteOthers(request, graph, itinerary, detail, json);
    if (detail.stats) {
      json.Field("settled", route.settled)
          .Field("reached", route.reached)
          .Field("version", graph.version());
    }
    out += "}\n";
  }

  void Matrix(const Request& request, const Graph& graph, const DistanceTable& matrix,
              Detail detail, std::string& out) const override {
    JsonWriter json = Begin(request, out);
    WriteRows(matrix.distances, matrix.sources.size(), json.Key("distances"));
    if (!matrix.sums.empty()) {
      json.Key("sums").Open('{');
      for (size_t i = 0; i < matrix.sums.size(); ++i)
        WriteRows(matrix.sums[i], matrix.sources.size(), json.EscapedKey(request.route.sums[i]));
      json.Close('}');
    }
    const auto is_point = [](const Place& place) { return !std::holds_alternative<Id>(place); };
    if (std::ranges::any_of(request.operands->sources, is_point) ||
        std::ranges::any_of(request.operands->targets, is_point)) {
      const auto id_of = [&](const Spot& spot) { return graph.IdOf(spot.vertex); };
      json.Key("sources").Array(matrix.sources, id_of).Key("targets").Array(matrix.targets, id_of);
      WriteSpots("sources_at", graph, matrix.sources, json);
      WriteSpots("targets_at", graph, matrix.targets, json);
    }
    if (detail.stats) json.Field("version", graph.version());
    out += "}\n";
  }

  void Within(const Request& request, const Graph& graph, const Surroundings& near, Detail detail,
              std::string& out) const override {
    JsonWriter json = Begin(request, out);
    json.Key("vertices").Array(near.found, [&](const Entry& entry) {
      return graph.IdOf(entry.vertex);
    });
    json.Key("distances").Array(near.found, [](const Entry& entry) { return entry.distance; });
    if (near.centres.size() == 1) WriteCentre(graph, near.centres[0], near.direction, json);
    if (near.area) json.Key("polygon").Area(*near.area);
    if (detail.stats) json.Field("version", graph.version());
    out += "}\n";
  }

  void Ranking(const Request& request, const Graph& graph, const Closest& closest, Detail detail,
               std::string& out) const override {
    JsonWriter json = Begin(request, out);
    json.Key("positions").Array(closest.found, [](const Closest::One& one) {
      return one.position;
    });
    json.Key("distances").Array(closest.found, [](const Closest::One& one) {
      return one.distance;
    });
    WriteCentre(graph, closest.centre, closest.direction, json);
    if (detail.stats) json.Field("version", graph.version());
    out += "}\n";
  }

  void Nearest(const Request& request, const Graph& graph, const Spot& spot,
               std::string& out) const override {
    JsonWriter json = Begin(request, out);
    json.Field("vertex", graph.IdOf(spot.vertex)).Field("metres", spot.metres);
    if (spot.on_edge()) WriteAlongEdge(graph, spot, json);
    out += "}\n";
  }

  void Version(const Request& request, const Updated& updated, std::string& out) const override {
    JsonWriter json = Begin(request, out);
    json.Field("version", updated.version);
    if (updated.skipped) json.Field("skipped", *updated.skipped);
    out += "}\n";
  }

  void Refusal(const Request& request, const Error& error, std::string& out) const override {
    JsonWriter json = Begin(request, out);
    if (request.line != 0) json.Field("line", request.line);
    json.Key("error").Open('{').Field("code", Name(error.code())).Field("message", error.what());
    out += "}}\n";
  }
};

}  // namespace

const AnswerFormat& JsonLines() {
  static const JsonLinesFormat kFormat;
  return kFormat;
}

}  // namespace cairn

#include <simdjson.h>

#include "src/base/text.h"
#include "tools/protocol/answers/answer_format.h"
#include "tools/protocol/answers/csv_row.h"
#include "tools/protocol/answers/json_writer.h"

namespace cairn {
namespace {

struct Row {
  std::optional<Id> from = {};
  std::optional<Id> to = {};
  Weight distance = kInfinity;
  std::optional<double> depart = {};
  std::optional<double> arrive = {};
  std::string path = {};
  std::string edges = {};
  std::optional<uint32_t> settled = {};
  std::optional<uint32_t> reached = {};
  std::optional<uint64_t> version = {};
  std::string error = {};
};

// The request's id without JSON's quotes.
Id PlainId(const Request& request) {
  if (!request.id.starts_with('"')) return ParseId(request.id);
  simdjson::dom::parser parser;
  return std::string(parser.parse(request.id).get_string().value());
}

// A list in a cell is itself CSV, with | as the delimiter.
void AppendToList(const Id& id, std::string& list) {
  RequireRoom(list);
  if (!list.empty()) list += '|';
  const std::string text = ToString(id);
  if (text.find_first_of("|\r\n") == std::string::npos && !text.starts_with('"')) {
    list += text;
    return;
  }
  list += '"';
  for (const char c : text) list.append(c == '"' ? 2 : 1, c);
  list += '"';
}

void Write(const Id& id, const Row& row, std::string& out) {
  RequireRoom(out);
  AppendCsvRow(out, row.from, row.to, row.distance, id, row.depart, row.arrive, row.path, row.edges,
               row.settled, row.reached, row.version, row.error);
}

void RefuseBeyondColumns(bool asked, std::string_view field) {
  if (!asked) return;
  throw Error(ErrorCode::kBadRequest,
              "CSV has no column for " + Quoted(field) + "; use --output=jsonl or geojson");
}

// For a question that looks from a centre, or towards it.
Row RowAround(std::optional<Id> centre, Direction direction, Id other, Weight distance) {
  if (direction == kForward) return {std::move(centre), std::move(other), distance};
  return {std::move(other), std::move(centre), distance};
}

class CsvFormat : public AnswerFormat {
 public:
  std::string_view Prologue() const override {
    return "from,to,distance,id,depart,arrive,path,edges,settled,reached,version,error\n";
  }

  void Route(const Request& request, const Graph& graph, const Itinerary& itinerary, Detail detail,
             std::string& out) const override {
    RefuseBeyondColumns(!request.route.sums.empty(), "sum");
    const cairn::Route& route = itinerary.route;
    Row row{graph.IdOf(itinerary.from), graph.IdOf(itinerary.to),
            itinerary.width.value_or(route.distance)};
    if (itinerary.timed && route.distance != kInfinity) {
      row.depart = itinerary.depart;
      row.arrive = itinerary.arrive;
    }
    if (detail.path && route.distance != kInfinity) {
      AppendToList(graph.IdOf(itinerary.from), row.path);
      for (const Step& step : route.steps) {
        AppendToList(graph.IdOf(step.vertex), row.path);
        AppendToList(graph.edge_ids()[step.edge], row.edges);
      }
    }
    if (detail.stats) {
      row.settled = route.settled;
      row.reached = route.reached;
      row.version = graph.version();
    }
    if (!route.exact) row.error = "inexact: stopped at the first meeting";
    Write(PlainId(request), row, out);
    for (const Itinerary& other : itinerary.others) Route(request, graph, other, detail, out);
  }

  void Matrix(const Request& request, const Graph& graph, const DistanceTable& matrix,
              Detail /*detail*/, std::string& out) const override {
    RefuseBeyondColumns(!request.route.sums.empty(), "sum");
    const Id id = PlainId(request);
    auto distance = matrix.distances.begin();
    for (const Spot& source : matrix.sources) {
      for (const Spot& target : matrix.targets)
        Write(id, {graph.IdOf(source.vertex), graph.IdOf(target.vertex), *distance++}, out);
    }
  }

  void Within(const Request& request, const Graph& graph, const Surroundings& near,
              Detail /*detail*/, std::string& out) const override {
    const Id id = PlainId(request);
    RefuseBeyondColumns(near.area.has_value(), "polygon");
    const std::optional<Id> centre =
        near.centres.size() == 1 ? std::optional(graph.IdOf(near.centres[0].vertex)) : std::nullopt;
    for (const Entry& entry : near.found)
      Write(id, RowAround(centre, near.direction, graph.IdOf(entry.vertex), entry.distance), out);
  }

  void Ranking(const Request& request, const Graph& graph, const Closest& closest,
               Detail /*detail*/, std::string& out) const override {
    for (const Closest::One& one : closest.found) {
      Write(PlainId(request),
            RowAround(graph.IdOf(closest.centre.vertex), closest.direction,
                      graph.IdOf(one.spot.vertex), one.distance),
            out);
    }
  }

  void Nearest(const Request& request, const Graph& graph, const Spot& spot,
               std::string& out) const override {
    Write(PlainId(request), {.to = graph.IdOf(spot.vertex), .distance = spot.metres}, out);
  }

  void Version(const Request& request, const Updated& updated, std::string& out) const override {
    Write(PlainId(request), {.version = updated.version}, out);
  }

  void Refusal(const Request& request, const Error& error, std::string& out) const override {
    Write(PlainId(request),
          {.error = std::string(Name(error.code())) + " on line " + std::to_string(request.line) +
                    ": " + error.what()},
          out);
  }
};

}  // namespace

const AnswerFormat& Csv() {
  static const CsvFormat kFormat;
  return kFormat;
}

}  // namespace cairn

#include "tools/daemon/osrm/route_writer.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <map>

#include "tools/daemon/osrm/maneuvers.h"
#include "tools/daemon/osrm/rounding.h"
#include "tools/daemon/osrm/simplify.h"
#include "tools/protocol/answers/polyline.h"

namespace cairn::osrm {
namespace {

class RouteWriter {
 public:
  RouteWriter(const Graph& graph, const Query& query, JsonWriter& json)
      : graph_(graph), query_(query), json_(json) {}

  void Write(std::span<const RouteLeg> legs) {
    json_.Open('{');
    if (query_.overview == Overview::kSimplified || query_.overview == Overview::kFull)
      WriteGeometry(OverviewOf(legs));
    double seconds = 0;
    double metres = 0;
    json_.Key("legs").Open('[');
    for (const RouteLeg& leg : legs) {
      WriteLeg(leg);
      seconds += Sum(leg.pieces, &Piece::seconds);
      metres += Sum(leg.pieces, &Piece::metres);
    }
    json_.Close(']').Field("weight_name", "duration");
    WriteMeasures(seconds, metres);
    json_.Close('}');
  }

 private:
  // Legs are simplified one by one, so that every waypoint stays on the line.
  std::vector<Point> OverviewOf(std::span<const RouteLeg> legs) const {
    std::vector<Point> line = {legs[0].start.point};
    for (const RouteLeg& leg : legs) {
      if (leg.pieces.empty() && leg.end.point == line.back()) continue;
      std::vector<Point> part = LineFrom(leg.start.point, leg.pieces);
      if (query_.overview == Overview::kSimplified) part = Simplified(part);
      part.back() = leg.end.point;
      line.insert(line.end(), part.begin() + 1, part.end());
    }
    if (line.size() == 1) line.push_back(line[0]);
    return line;
  }

  void WriteGeometry(std::vector<Point> line) {
    for (Point& point : line) point = Rounded(point);
    json_.Key("geometry");
    if (query_.geometry == Geometry::kGeoJson) {
      json_.Open('{').Field("type", "LineString").Key("coordinates").Array(line).Close('}');
      return;
    }
    const double scale = query_.geometry == Geometry::kPolyline6 ? 1e6 : 1e5;
    PolylineWriter polyline;
    for (const Point& point : line)
      polyline.Add(std::llround(point.y * scale), std::llround(point.x * scale));
    json_.Value(polyline.text());
  }

  void WriteMeasures(double seconds, double metres) {
    json_.Field("weight", Rounded(seconds))
        .Field("duration", Rounded(seconds))
        .Field("distance", Rounded(metres));
  }

  void WriteMeasures(std::span<const Piece> pieces) {
    WriteMeasures(Sum(pieces, &Piece::seconds), Sum(pieces, &Piece::metres));
  }

  void WriteLeg(const RouteLeg& leg) {
    json_.Open('{').Key("steps").Open('[');
    if (query_.steps) {
      const std::vector<Maneuver> maneuvers = ManeuversOf(graph_, leg);
      for (size_t i = 0; i < maneuvers.size(); ++i)
        WriteStep(leg, maneuvers[i], maneuvers[std::min(i + 1, maneuvers.size() - 1)].piece);
    }
    json_.Close(']').Field("summary", query_.steps ? Summary(leg) : "");
    WriteMeasures(leg.pieces);
    if (query_.overview == Overview::kByLegs) WriteGeometry(LineFrom(leg.start.point, leg.pieces));
    if (!query_.annotations.empty()) WriteAnnotation(leg);
    json_.Close('}');
  }

  // The two longest named roads, in the order of travel.
  std::string Summary(const RouteLeg& leg) const {
    std::map<std::string_view, std::pair<double, size_t>> roads;
    for (const Piece& piece : leg.pieces) {
      if (const std::string& name = graph_.road(piece.edge).name; !name.empty())
        roads.try_emplace(name, 0, roads.size()).first->second.first += piece.metres;
    }
    std::vector<std::pair<std::string_view, std::pair<double, size_t>>> longest(roads.begin(),
                                                                                roads.end());
    std::ranges::sort(longest, std::greater(), [](const auto& road) { return road.second.first; });
    if (longest.size() < 2) return longest.empty() ? "" : std::string(longest[0].first);
    if (longest[0].second.second > longest[1].second.second) std::swap(longest[0], longest[1]);
    return std::string(longest[0].first) + ", " + std::string(longest[1].first);
  }

  void WriteAnnotation(const RouteLeg& leg) {
    json_.Key("annotation").Open('{');
    // One for each point of the line. The leg's ends have the far ends of their edges, and a bend
    // repeats the vertex before it.
    if (query_.Annotates("nodes")) {
      json_.Key("nodes").Open('[');
      json_.Value(graph_.IdOf(leg.pieces.empty() ? leg.start.vertex : leg.pieces[0].tail));
      for (const Piece& piece : leg.pieces)
        json_.Value(graph_.IdOf(piece.reaches_head ? piece.head : piece.tail));
      json_.Close(']');
    }
    const auto list = [&](std::string_view name, const auto& measure) {
      if (query_.Annotates(name)) json_.Key(name).Array(leg.pieces, measure);
    };
    list("distance", [](const Piece& piece) { return piece.metres; });
    list("duration", [](const Piece& piece) { return piece.seconds; });
    list("weight", [](const Piece& piece) { return piece.seconds; });
    list("speed", [](const Piece& piece) {
      return piece.seconds > 0 ? Rounded(piece.metres / piece.seconds) : 0;
    });
    list("datasources", [](const Piece& /*piece*/) { return 0; });
    json_.Close('}');
  }

  // The step ends before the piece at `end`.
  void WriteStep(const RouteLeg& leg, const Maneuver& maneuver, size_t end) {
    const auto pieces = std::span(leg.pieces).subspan(maneuver.piece, end - maneuver.piece);
    const Piece* before = maneuver.piece > 0 ? &leg.pieces[maneuver.piece - 1] : nullptr;
    const Point at = before != nullptr ? before->to : leg.start.point;
    const int bearing_before = before != nullptr ? before->bearing : 0;
    const int bearing_after = pieces.empty() ? 0 : pieces[0].bearing;
    json_.Open('{');
    WriteGeometry(LineFrom(at, pieces));
    json_.Key("maneuver")
        .Open('{')
        .Field("location", Rounded(at))
        .Field("bearing_before", bearing_before)
        .Field("bearing_after", bearing_after)
        .Field("type", maneuver.type);
    if (!maneuver.modifier.empty()) json_.Field("modifier", maneuver.modifier);
    if (maneuver.exit > 0) json_.Field("exit", maneuver.exit);
    const RoadView road = graph_.road(maneuver.road);
    const EdgeIndex first = pieces.empty() ? maneuver.road : pieces[0].edge;
    json_.Close('}')
        .Field("name", road.name)
        .Field("mode", (graph_.road(first).kinds & kFerry) != 0 ? "ferry" : query_.mode)
        .Field("driving_side", "right");
    WriteIntersection(maneuver, at, (bearing_before + 180) % 360, bearing_after);
    WriteMeasures(pieces);
    json_.Close('}');
  }

  // Only the roads that the route itself takes are listed, by their bearings from `at`.
  void WriteIntersection(const Maneuver& maneuver, const Point& at, int in, int out) {
    json_.Key("intersections").Open('[').Open('{').Field("location", Rounded(at));
    if (const bool arrives = maneuver.type == "arrive"; arrives || maneuver.type == "depart") {
      json_.Key("bearings").Array(std::array{arrives ? in : out});
      json_.Key("entry").Array(std::array{true}).Field(arrives ? "in" : "out", 0);
    } else {
      json_.Key("bearings").Array(std::array{in, out});
      json_.Key("entry").Array(std::array{false, true}).Field("in", 0).Field("out", 1);
    }
    json_.Close('}').Close(']');
  }

  const Graph& graph_;
  const Query& query_;
  JsonWriter& json_;
};

}  // namespace

void WriteRoute(const Graph& graph, const Query& query, std::span<const RouteLeg> legs,
                JsonWriter& json) {
  RouteWriter(graph, query, json).Write(legs);
}

}  // namespace cairn::osrm

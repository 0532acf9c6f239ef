// The live page's route between two clicks, with what its search and Dijkstra's would settle, and
// its isochrone around one.
#include "adaptive/search/workspace.h"
#include "src/formats/tables/cells.h"
#include "tools/daemon/routes/http_api.h"
#include "tools/protocol/answers/json_writer.h"

namespace cairn {
namespace {

// The vertices that `search` settled, thinned evenly if they are too many to draw.
std::vector<Vertex> SettledBy(const Dijkstra& search) {
  constexpr size_t kMostShown = 30'000;
  std::vector<Vertex> settled;
  for (size_t i = 0; i < search.reached().size(); i += 1 + search.reached().size() / kMostShown) {
    if (search.IsSettled(search.reached()[i])) settled.push_back(search.reached()[i]);
  }
  return settled;
}

// What the session's last search settled, for the engines that search on the graph's own vertices
// or a core.
std::vector<Vertex> SettledBy(SearchSession& session, EngineKind engine) {
  const View& view = session.view();
  const Workspace& workspace = session.workspace();
  std::vector<Vertex> settled;
  if (!view.engine && engine != EngineKind::kBialt) {
    for (const Node v : SettledBy(workspace.routes.core_search()))
      settled.push_back(view.network->VertexOf(v));
    for (const Direction side : {kForward, kBackward}) {
      const UpwardWalk* walk = workspace.routes.walk(side);
      if (walk == nullptr) continue;
      for (const Rank r : walk->walked()) settled.push_back(walk->VertexOf(r));
    }
  } else if (engine != EngineKind::kCh && engine != EngineKind::kAllPairs &&
             engine != EngineKind::kBfs && engine != EngineKind::kBibfs) {
    for (const Dijkstra& search : workspace.scratch.dijkstra) {
      for (const Vertex v : SettledBy(search)) settled.push_back(v);
    }
  }
  return settled;
}

// `name` is a vertex's id, or else `name`_at is a point of the drawn plane.
Place ClickedPlace(const Target& target, const std::string& name, const RoutePlanner& planner,
                   const Plane& plane) {
  if (!target.parameters.contains(name + "_at")) return ParseId(target.Text(name));
  const std::string at = target.Text(name + "_at");
  const Point click{RequireNumber("x", at.substr(0, at.find(','))),
                    RequireNumber("y", at.substr(at.find(',') + 1))};
  if (plane.from_coordinates() && planner.locator({}).UsualSnap() == SnapTo::kEdge)
    return Waypoint{plane.Unproject(click)};
  const std::optional<Vertex> v = plane.Nearest(click);
  if (!v) throw Error(ErrorCode::kUnknownVertex, "no vertex is near that point");
  return planner.graph().IdOf(*v);
}

}  // namespace

HttpResponse HttpApi::ExploreArea(const Target& target) {
  target.AllowOnly({"from", "from_at", "limit"});
  database().RequireNoTrouble();
  RoutePlanner planner(database().routers());
  planner.Begin();
  const std::shared_ptr<const Plane> plane = PlaneOf(planner.session().view());
  const Place centre = ClickedPlace(target, "from", planner, *plane);
  const double limit = RequireNumber("limit", target.Text("limit"));
  if (limit < 0) throw Error(ErrorCode::kBadRequest, "the limit must be 0 or more");
  Surroundings near = planner.Within({&centre, 1}, {.limit = limit, .polygon = true});
  HttpResponse response;
  JsonWriter json(response.body);
  json.Open('{')
      .Field("count", near.found.size())
      .Key("picks")
      .Array(std::array{plane->Project(near.centres[0].point)});
  json.Key("rings").Open('[');
  for (Polygon& polygon : *near.area) {
    for (std::vector<Point>& ring : polygon) {
      for (Point& point : ring) point = plane->Project(point);
      json.Value(Plane::Encode(ring));
    }
  }
  json.Close(']').Close('}');
  return response;
}

HttpResponse HttpApi::Explore(const Target& target) {
  target.AllowOnly({"from", "to", "from_at", "to_at"});
  database().RequireNoTrouble();
  RoutePlanner planner(database().routers());
  planner.Begin();
  const Graph& graph = planner.graph();
  const std::shared_ptr<const Plane> plane = PlaneOf(planner.session().view());
  const auto end = [&](const std::string& name) {
    return ClickedPlace(target, name, planner, *plane);
  };
  const Itinerary& found =
      planner.FindRoute({.from = end("from"), .to = end("to"), .stretches = true});
  std::vector<Point> picks = {plane->at(found.from), plane->at(found.to)};
  std::vector<Point> path;
  if (plane->from_coordinates()) {
    picks = {plane->Project(found.spots[0].point), plane->Project(found.spots[1].point)};
    for (const Point& point : LineOf(graph, found)) path.push_back(plane->Project(point));
  } else {
    path.push_back(picks[0]);
    for (const Step& step : found.route.steps) path.push_back(plane->at(step.vertex));
  }
  if (found.route.distance == kInfinity) path.clear();
  Dijkstra plain;
  cairn::Route plain_route;
  SearchOneWay(plain, graph.digraph(), kForward, {found.from, 0},
               graph.junctions().Arrival(found.to), /*path=*/false, plain_route);

  std::erase_if(picks, [](const Point& point) { return !point.known(); });
  HttpResponse response;
  JsonWriter json(response.body);
  json.Open('{')
      .Field("from", ToString(graph.IdOf(found.from)))
      .Field("to", ToString(graph.IdOf(found.to)))
      .Field("distance", found.route.distance);
  json.Key("picks").Array(picks).Field("path", Plane::Encode(path));
  json.Field("settledCount", found.route.settled)
      .Field("settled",
             plane->Encode(SettledBy(planner.session(), database().options().router.engine)));
  json.Field("dijkstraCount", plain_route.settled)
      .Field("dijkstra", plane->Encode(SettledBy(plain)))
      .Close('}');
  return response;
}

}  // namespace cairn

// The routes that show the landmarks: their history, and the data of the live page.
#include <algorithm>
#include <array>
#include <filesystem>

#include "src/formats/cells.h"
#include "tools/daemon/http_api.h"
#include "tools/history/event_output.h"
#include "tools/history/report.h"

namespace cairn {
namespace {

constexpr std::array<std::string_view, 4> kLayoutTypes = {
    "text/plain; charset=utf-8", "application/x-ndjson", "text/csv; charset=utf-8",
    "application/geo+json"};

Layout LayoutOf(const Target& target) {
  const std::string name = target.Text("output");
  const auto* found = std::ranges::find(kLayoutNames, name.empty() ? "jsonl" : name);
  if (found == kLayoutNames.end())
    throw Error(ErrorCode::kBadRequest, "output may be jsonl, csv, geojson or table");
  return static_cast<Layout>(found - kLayoutNames.begin());
}

Locate PointsOf(const View& view) {
  return [view](const Id& id) {
    return view.graph().point(view.graph().FindVertex(id).value_or(kNoVertex));
  };
}

History HistoryOf(const LiveDatabase& database) {
  return {database.state_folder(), database.database_id()};
}

// At most a bounded number, evenly chosen.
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
std::vector<Vertex> SettledBy(Session& session, Engine engine) {
  const View& view = session.view();
  const Workspace& workspace = session.workspace();
  std::vector<Vertex> settled;
  if (!view.method && engine != Engine::kBialt) {
    for (const Node v : SettledBy(workspace.routes.core_search()))
      settled.push_back(view.network->VertexOf(v));
    if (const Hierarchy* hierarchy = view.network->hierarchy()) {
      for (const Direction side : {kForward, kBackward}) {
        for (const Rank r : workspace.routes.walk(side).walked())
          settled.push_back(hierarchy->tree->vertex(r));
      }
    }
  } else if (engine != Engine::kCh && engine != Engine::kAllPairs && engine != Engine::kBfs &&
             engine != Engine::kBibfs) {
    for (const Dijkstra& search : workspace.scratch.dijkstra) {
      for (const Vertex v : SettledBy(search)) settled.push_back(v);
    }
  }
  return settled;
}

}  // namespace

HttpResponse HttpApi::Landmarks(const Target& target) const {
  target.AllowOnly({"at", "output"});
  const Layout layout = LayoutOf(target);
  const View view = database().router().view();
  const History history = HistoryOf(database());
  const std::string at = target.Text("at");
  std::vector<SlotState> slots =
      history.Landmarks(at.empty() ? std::nullopt : std::optional(history.Resolve(at)));
  // This process may keep no history, or not own it. Its own landmarks are the ones that count.
  if (at.empty() && view.landmarks) {
    slots.resize(view.landmarks->slot_count());
    for (Slot slot = 0; slot < slots.size(); ++slot) {
      const Id vertex = view.network->IdOf(view.landmarks->landmarks()[slot].node);
      slots[slot] = {slot, vertex, slots[slot].vertex == vertex ? slots[slot].score : 0};
    }
  }
  HttpResponse response{.type = kLayoutTypes[static_cast<size_t>(layout)]};
  WriteLandmarks(slots, layout, PointsOf(view), response.body);
  return response;
}

HttpResponse HttpApi::Events(const Target& target) const {
  constexpr uint64_t kMostEvents = 100'000;
  target.AllowOnly({"since", "until", "kind", "slot", "last", "output"});
  const Layout layout = LayoutOf(target);
  const uint64_t last = target.Count("last", 0);
  EventFilter filter{target.Text("since"), target.Text("until"), target.Text("kind"), std::nullopt,
                     last == 0 ? kMostEvents : std::min(last, kMostEvents)};
  if (target.parameters.contains("slot"))
    filter.slot = static_cast<uint32_t>(std::min<uint64_t>(target.Count("slot", 0), UINT32_MAX));
  HttpResponse response{.type = kLayoutTypes[static_cast<size_t>(layout)]};
  EventWriter writer(layout, PointsOf(database().router().view()));
  writer.Begin(response.body);
  HistoryOf(database()).ForEach(filter, [&](const Event& event) {
    writer.Write(event, response.body);
  });
  writer.End(response.body);
  return response;
}

std::shared_ptr<const Plane> HttpApi::PlaneOf(const View& view) {
  const std::scoped_lock lock(plane_mutex_);
  const std::pair key(view.layout, view.graph().vertex_count());
  if (!plane_ || key != plane_key_) plane_ = std::make_shared<Plane>(view.graph());
  plane_key_ = key;
  return plane_;
}

HttpResponse HttpApi::Report(const Target& target) {
  target.AllowOnly({"map"});
  const View view = database().router().view();
  const std::string title = std::filesystem::path(database().options().path).filename();
  return {.body = ReportData(title, view.graph(), *PlaneOf(view), HistoryOf(database()),
                             target.Switch("map"))};
}

HttpResponse HttpApi::Explore(const Target& target) {
  target.AllowOnly({"from", "to", "from_at", "to_at"});
  Inquiry inquiry(database());
  inquiry.Begin();
  const Graph& graph = inquiry.graph();
  const std::shared_ptr<const Plane> plane = PlaneOf(inquiry.session().view());
  const auto end = [&](const std::string& name) {
    if (!target.parameters.contains(name + "_at")) return ParseId(target.Text(name));
    const std::string at = target.Text(name + "_at");
    const std::optional<Vertex> v =
        plane->Nearest({RequireNumber("x", at.substr(0, at.find(','))),
                        RequireNumber("y", at.substr(at.find(',') + 1))});
    if (!v) throw Error(ErrorCode::kUnknownVertex, "no vertex is near that point");
    return graph.IdOf(*v);
  };
  const Itinerary& found = inquiry.FindRoute({.from = end("from"), .to = end("to"), .path = true});
  std::vector<Vertex> path;
  if (found.route.distance != kInfinity) path.push_back(found.from);
  for (const Step& step : found.route.steps) path.push_back(step.vertex);
  Dijkstra plain;
  cairn::Route plain_route;
  SearchOneWay(plain, graph.digraph(), kForward, {found.from, 0},
               graph.junctions().Arrival(found.to), /*path=*/false, plain_route);

  std::vector<Point> picks = {plane->at(found.from), plane->at(found.to)};
  std::erase_if(picks, [](const Point& point) { return !point.known(); });
  HttpResponse response;
  JsonWriter json(response.body);
  json.Open('{')
      .Field("from", ToString(graph.IdOf(found.from)))
      .Field("to", ToString(graph.IdOf(found.to)))
      .Field("distance", found.route.distance);
  json.Key("picks").Array(picks).Field("path", plane->Encode(path));
  json.Field("settledCount", found.route.settled)
      .Field("settled",
             plane->Encode(SettledBy(inquiry.session(), database().options().router.engine)));
  json.Field("dijkstraCount", plain_route.settled)
      .Field("dijkstra", plane->Encode(SettledBy(plain)))
      .Close('}');
  return response;
}

}  // namespace cairn

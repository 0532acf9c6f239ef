// Single questions and updates.
#include "adaptive/queries/route_planner.h"
#include "adaptive/search/workspace.h"
#include "tools/library/translation.h"
#include "tools/protocol/requests/json_request.h"
#include "tools/protocol/responder.h"

namespace cairn {
namespace {

template <class Question>
auto Ask(LiveDatabase& live, const Question& question) {
  return Translated([&] {
    live.RequireNoTrouble();
    RoutePlanner planner(live.routers());
    planner.Begin();
    return question(planner);
  });
}

std::optional<Database::Route> InUsersIds(const Graph& graph, Vertex from, const Route& found) {
  if (found.distance == kInfinity) return std::nullopt;
  Database::Route route{found.distance, {graph.IdOf(from)}, {}};
  for (const Step& step : found.steps) {
    if (step.edge == kInnerEdge) continue;
    route.vertices.push_back(graph.IdOf(step.vertex));
    route.edges.push_back(graph.edge_ids()[step.edge]);
  }
  return route;
}

struct CallersBound {
  Weight operator()(Vertex v) const {
    const double value = bound ? bound(graph.IdOf(v)) : 0;
    if (value >= 0) return value + 0.0;
    throw Error(ErrorCode::kBadRequest,
                "the bound of vertex " + Describe(graph.IdOf(v)) + " is no number of 0 or more");
  }

  const Graph& graph;
  const Database::Bound& bound;
};

}  // namespace

struct Database::Change::Details {
  EdgeChange change;
};

Database::Change::Change(std::shared_ptr<const Details> details) : details_(std::move(details)) {}

Database::Change Database::Change::SetCost(Id edge, std::optional<double> cost) {
  return Change(std::make_shared<Details>(
      Details{{.edge = std::move(edge), .cost = cost.value_or(kInfinity)}}));
}

Database::Change Database::Change::SetReverseCost(Id edge, std::optional<double> cost) {
  return Change(std::make_shared<Details>(
      Details{{.edge = std::move(edge), .reverse_cost = cost.value_or(kInfinity)}}));
}

Database::Change Database::Change::AddEdge(Id edge, Id from, Id to, std::optional<double> cost,
                                           std::optional<double> reverse_cost) {
  return Change(std::make_shared<Details>(
      Details{{std::move(edge), std::move(from), std::move(to), cost.value_or(kInfinity),
               reverse_cost.value_or(kInfinity)}}));
}

Database::Change Database::Change::DeleteEdge(Id edge) {
  return Change(std::make_shared<Details>(Details{{.edge = std::move(edge), .remove = true}}));
}

Database::Database(const std::string& path, const std::string& state)
    : Database(path, state, Access::kWrite) {}

Database::Database(const std::string& path, const std::string& state, Access access)
    : impl_(Translated([&] {
        return std::make_unique<Impl>(
            DatabaseOptions{.path = path, .state = state, .read_only = access == Access::kRead});
      })) {}

Database::~Database() = default;

std::optional<double> Database::Distance(const Id& from, const Id& to) {
  return Ask(impl_->live, [&](RoutePlanner& planner) {
    return IfFinite(planner.FindRoute({.from = from, .to = to}).route.distance);
  });
}

std::optional<Database::Route> Database::FindRoute(const Id& from, const Id& to) {
  return Ask(impl_->live, [&](RoutePlanner& planner) -> std::optional<Route> {
    const Itinerary& found = planner.FindRoute({.from = from, .to = to, .path = true});
    return InUsersIds(planner.graph(), found.from, found.route);
  });
}

std::optional<Database::Route> Database::FindRouteGuided(const Id& from, const Id& to,
                                                         const Bound& to_target,
                                                         const Bound& from_source) {
  return Ask(impl_->live, [&](RoutePlanner& planner) {
    const Graph& graph = planner.graph();
    const RouteQuery query{graph.RequireVertex(from),
                           graph.junctions().Arrival(graph.RequireVertex(to)), /*path=*/true};
    const std::array bounds = {CallersBound{graph, to_target}, CallersBound{graph, from_source}};
    std::array<Dijkstra, 2>& searches = planner.session().workspace().scratch.dijkstra;
    cairn::Route route;
    if (from_source) {
      SearchTwoWays(searches, graph.digraph(), query, {}, route, bounds);
    } else {
      SearchOneWay(searches[kForward], graph.digraph(), kForward, {query.source, 0}, query.target,
                   query.path, route, bounds[kForward]);
    }
    planner.session().workspace().cycles.Cut(query.source, graph.vertex_count(), route.steps);
    return InUsersIds(graph, query.source, route);
  });
}

std::vector<std::vector<std::optional<double>>> Database::Matrix(const std::vector<Id>& sources,
                                                                 const std::vector<Id>& targets) {
  return Ask(impl_->live, [&](RoutePlanner& planner) {
    const auto places = [](const std::vector<Id>& ids) {
      return std::vector<Place>(ids.begin(), ids.end());
    };
    const std::vector<Weight> cells = planner.Matrix(places(sources), places(targets)).distances;
    std::vector<std::vector<std::optional<double>>> rows(sources.size());
    auto cell = cells.begin();
    for (std::vector<std::optional<double>>& row : rows) {
      row.resize(targets.size());
      for (std::optional<double>& distance : row) distance = IfFinite(*cell++);
    }
    return rows;
  });
}

std::string Database::Request(const std::string& json) {
  cairn::Request request;
  try {
    ParseJsonRequest(json, request);
  } catch (const Error& error) {
    request.Refuse(error);
  }
  std::string answer = Responder(impl_->live, {}).Answer({&request, 1}).text;
  answer.pop_back();  // The line's end.
  return answer;
}

uint64_t Database::Update(const std::vector<Change>& changes) {
  if (impl_->live.options().read_only)
    throw DatabaseError("unauthorized", "updates are refused: the database is open to be read");
  std::vector<EdgeChange> batch;
  for (const Change& change : changes) batch.push_back(change.details_->change);
  return Translated([&] { return impl_->live.Update(batch); });
}

std::vector<Id> Database::Landmarks() {
  const View view = impl_->live.router().view();
  std::vector<Id> ids;
  if (!view.landmarks) return ids;
  for (const Landmark& landmark : view.landmarks->landmarks())
    ids.push_back(view.network->IdOf(landmark.node));
  return ids;
}

std::vector<Database::Event> Database::History(uint64_t first_seq, size_t most) {
  return Translated([&] {
    std::vector<Event> events;
    const std::optional<StateReader> state =
        StateReader::Open(impl_->live.state_folder(), impl_->live.database_id());
    if (!state || most == 0) return events;
    state->ForEachEvent(first_seq, UINT64_MAX, [&](const cairn::Event& event) {
      events.push_back({event.seq, event.time_ms, event.queries, std::string(Name(event.kind)),
                        event.landmarks});
      return events.size() < most;
    });
    return events;
  });
}

}  // namespace cairn

#include "tools/daemon/routes/http_api.h"

#include <fmt/core.h>

#include <algorithm>

#include "src/formats/tables/cells.h"
#include "tools/daemon/osrm/osrm.h"
#include "tools/daemon/osrm/query.h"
#include "tools/daemon/osrm/refusal.h"
#include "tools/history/report.h"
#include "tools/protocol/answers/json_writer.h"
#include "tools/protocol/requests/json_request.h"

namespace cairn {
namespace {

constexpr std::string_view kPlainText = "text/plain; charset=utf-8";

// "lon,lat" is a point, unless it is a vertex's name.
Place PlaceFrom(const std::string& text, const Graph& graph) {
  if (text.empty())
    throw Error(ErrorCode::kBadRequest, "from and to are required, as in /v1/route?from=1&to=5");
  std::string_view pair = text;
  if (pair.starts_with('[') && pair.ends_with(']')) pair = pair.substr(1, pair.size() - 2);
  if (const size_t comma = pair.find(','); comma != std::string_view::npos) {
    const std::optional<double> x = ParseNumber(Trimmed(pair.substr(0, comma)));
    const std::optional<double> y = ParseNumber(Trimmed(pair.substr(comma + 1)));
    if (x && y && (graph.vertex_ids().kind() == IdKind::kInteger || !graph.FindVertex(text)))
      return Point{*x, *y};
  }
  if (graph.vertex_ids().kind() == IdKind::kInteger && !ParseInteger(text)) {
    throw Error(ErrorCode::kBadRequest,
                Quoted(text) + " is no vertex id; this graph's are whole numbers");
  }
  return ParseId(text);
}

// A list with semicolons.
template <class Read>
auto ListFrom(const std::string& text, const Read& read) {
  std::vector<decltype(read(text))> items;
  Fields cells;
  if (!text.empty()) cells.Split(text, ';');
  for (const std::string_view cell : cells.cells()) items.push_back(read(std::string(cell)));
  return items;
}

HttpPlan Now(HttpResponse response) { return {.response = std::move(response)}; }

HttpPlan Later(Lane lane, std::function<HttpResponse()> work) {
  return {.lane = lane, .work = std::move(work)};
}

Lane OsrmLane(const Target& target) {
  // Parsing more than this would hold up the I/O thread.
  constexpr size_t kLongPath = 16'384;
  if (target.path.size() > kLongPath) return Lane::kLong;
  try {
    const osrm::Query query(target);
    if (query.service == Op::kMatrix) {
      return IsLargeMatrix(query.sources.size(), query.destinations.size()) ? Lane::kLong
                                                                            : Lane::kShort;
    }
    // The index alone cannot find a route that avoids roads or keeps a heading, or other routes.
    const auto is_free = [](const Waypoint& point) {
      return point.tolerance == 180 && point.side == Waypoint::Side::kAny;
    };
    if (query.points.size() <= 2 && !query.terms.avoids() && query.alternatives == 0 &&
        std::ranges::all_of(query.points, is_free)) {
      return Lane::kQuick;
    }
    return AreManyLegs(query.points.size() - 1) ? Lane::kLong : Lane::kShort;
  } catch (const Error&) {
    return Lane::kQuick;  // Answering it gives the refusal.
  }
}

HttpPlan WrongMethod(std::string_view allowed) {
  HttpResponse response =
      ErrorResponse(405, ErrorCode::kBadRequest, fmt::format("this route takes {}", allowed));
  response.headers = fmt::format("Allow: {}{}\r\n", allowed, allowed == "GET" ? ", HEAD" : "");
  return Now(response);
}

}  // namespace

HttpPlan HttpApi::Route(const HttpRequest& request) {
  const bool foreign =
      !request.origin.empty() && !Access::IsSameOrigin(request.origin, request.host);
  HttpPlan plan;
  try {
    plan = Dispatch(request, Target(request.target), foreign);
  } catch (const Error& error) {
    plan.response = osrm::Serves(request.target) ? osrm::Refusal("InvalidUrl", error.what())
                                                 : ErrorResponse(error);
  }
  if (foreign && service_.access.MayReadFrom(request.origin)) {
    plan.response.headers += fmt::format(
        "Access-Control-Allow-Origin: {}\r\nAccess-Control-Allow-Headers: Authorization, "
        "Content-Type\r\nVary: Origin\r\n",
        request.origin);
  }
  return plan;
}

HttpPlan HttpApi::Dispatch(const HttpRequest& request, const Target& target, bool foreign) {
  const std::string& path = target.path;
  const bool reads = request.method == "GET" || request.method == "HEAD";
  const bool ready = service_.responder != nullptr && !service_.stopping && !database().trouble();
  if (path == "/healthz" || path == "/readyz") {
    if (!reads) return WrongMethod("GET");
    const std::string trouble(service_.replica().value_or(ReplicaHealth{}).trouble());
    if (path == "/readyz" && !trouble.empty())
      return Now({503, "not ready: the replica is " + trouble + "\n", kPlainText});
    return Now(ready || path == "/healthz" ? HttpResponse{200, "ok\n", kPlainText}
                                           : HttpResponse{503, "not ready\n", kPlainText});
  }

  const Access& access = service_.access;
  if (!access.AcceptsHost(request.host)) {
    return Now(ErrorResponse(
        403, ErrorCode::kUnauthorized,
        "the Host " + Quoted(request.host) + " is not known here; add it to --allow_hosts"));
  }
  if (foreign && !reads && !access.MayReadFrom(request.origin)) {
    return Now(
        ErrorResponse(403, ErrorCode::kUnauthorized,
                      "the Origin " + Quoted(request.origin) + " is not in --allow_origins"));
  }
  if (request.method == "OPTIONS" && foreign)
    return Now({.status = 204});  // A browser sends no token with a preflight.
  if (!access.AcceptsAuthorization(request.authorization)) {
    HttpResponse response =
        ErrorResponse(401, ErrorCode::kUnauthorized,
                      "send this server's token as \"Authorization: Bearer TOKEN\"");
    response.headers = path == "/"
                           ? "WWW-Authenticate: Basic realm=\"The token is the password\"\r\n"
                           : "WWW-Authenticate: Bearer\r\n";
    return Now(response);
  }

  const bool posts = path == "/v1/query" || path == "/v1/update";
  if (posts ? request.method != "POST" : !reads) return WrongMethod(posts ? "POST" : "GET");
  Responder* const responder = service_.responder;
  if (path == "/")
    return Now({200, Page("null"), "text/html; charset=utf-8", "X-Frame-Options: DENY\r\n"});
  if (path == "/metrics") {
    return Now({200,
                service_.metrics.Render(responder != nullptr ? &database() : nullptr,
                                        {service_.workers.queued(), service_.connections},
                                        service_.replica()),
                "text/plain; version=0.0.4"});
  }
  if (responder == nullptr) {
    return Now(ErrorResponse(503, ErrorCode::kOverloaded,
                             "the graph is loading; /readyz says when it is served"));
  }
  if (path == "/v1/route") return PlanRoute(target);
  if (path == "/v1/update") return PlanUpdate(target, foreign);
  if (path == "/v1/explore_area")
    return Later(Lane::kLong, [this, target] { return ExploreArea(target); });
  if (path == "/v1/query")
    return {.stream = foreign ? RequestStream::Rights::kRead : RequestStream::Rights::kAll};
  if (path == "/v1/landmarks")
    return Later(Lane::kShort, [this, target] { return Landmarks(target); });
  if (path == "/v1/history") return Later(Lane::kLong, [this, target] { return Events(target); });
  if (path == "/v1/report") return Later(Lane::kLong, [this, target] { return Report(target); });
  if (path == "/v1/explore") return Later(Lane::kShort, [this, target] { return Explore(target); });
  if (osrm::Serves(path)) {
    return Later(OsrmLane(target),
                 [this, target] { return osrm::Answer(target, database(), service_.metrics); });
  }
  return Now(ErrorResponse(404, ErrorCode::kBadRequest,
                           "no route " + Quoted(path) + "; try /v1/route?from=1&to=5"));
}

HttpPlan HttpApi::PlanRoute(const Target& target) const {
  target.AllowOnly({"from", "to", "path", "stats", "id", "min_version", "via", "avoid_edges",
                    "avoid_vertices", "snap", "sum", "shortest", "alternatives", "depart", "arrive",
                    "modes"});
  const View view = database().router().view();
  const auto place = [&](const std::string& text) { return PlaceFrom(text, view.graph()); };
  const auto time = [&](const std::string& name) {
    return target.parameters.contains(name) ? std::optional(RequireTime(target.Text(name)))
                                            : std::nullopt;
  };
  auto request = std::make_shared<Request>();
  RouteRequest& route = request->route;
  route.from = place(target.Text("from"));
  route.to = place(target.Text("to"));
  route.via = ListFrom(target.Text("via"), place);
  route.avoid_edges = ListFrom(target.Text("avoid_edges"), ParseId);
  route.avoid_vertices = ListFrom(target.Text("avoid_vertices"), ParseId);
  route.depart = time("depart");
  route.arrive = time("arrive");
  route.path = target.Switch("path");
  if (target.parameters.contains("snap")) route.snap = RequireSnap(target.Text("snap"));
  route.sums = ListFrom(target.Text("sum"), [](const std::string& name) { return name; });
  for (const char* count : {"shortest", "alternatives"}) {
    if (target.parameters.contains(count))
      ParseRouteField(count, std::to_string(target.Count(count, 0)), *request);
  }
  if (route.sums.size() > RoutePlanner::kMostSums)
    throw Error(ErrorCode::kTooLarge, "too many quantities to sum");
  if (target.parameters.contains("modes")) {
    route.modes = ListFrom(target.Text("modes"), [](const std::string& mode) { return mode; });
  }
  if (target.parameters.contains("id")) JsonWriter(request->id).Value(target.Text("id"));
  request->stats = target.Switch("stats");
  request->min_version = target.Count("min_version", 0);

  Responder& responder = *service_.responder;
  return {.lane = LaneOf({request.get(), 1}, responder),
          .work = [&responder, request] { return AnswerOne(responder, *request); }};
}

HttpResponse HttpApi::AnswerOne(Responder& responder, Request& request) {
  Answers answers = responder.Answer({&request, 1});
  return {answers.refused > 0 ? HttpStatus(answers.last_refusal) : 200, std::move(answers.text)};
}

}  // namespace cairn

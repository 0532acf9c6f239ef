#include "tools/protocol/responder.h"

#include <algorithm>
#include <utility>

#include "src/graph/spelling.h"
#include "tools/protocol/requests/trip_columns.h"

namespace cairn {

std::function<bool(std::string_view)> Responder::NameCheck() const {
  return [this](std::string_view name) {
    const View view = database_.router().view();
    const Graph& graph = view.graph();
    const Id id = std::string(name);
    return (graph.vertex_ids().kind() == IdKind::kText &&
            graph.FindVertex(StoredVertexId(graph, id))) ||
           (graph.edge_ids().kind() == IdKind::kText && graph.FindEdge(StoredEdgeId(graph, id)));
  };
}

Answers Responder::Answer(std::span<Request> batch) {
  constexpr size_t kTypicalAnswerBytes = 64;
  Answers answers;
  answers.text.reserve(batch.size() * kTypicalAnswerBytes);
  std::vector<AnswerWatcher::Outcome> outcomes;
  std::optional<RoutePlanner> planner;
  const Stopwatch watch;
  double elapsed = 0;
  for (Request& request : batch) {
    const size_t start = answers.text.size();
    const uint64_t settled = answers.settled;
    std::optional<ErrorCode> refusal;
    const auto refuse = [&](const Error& error) {
      answers.text.resize(start);
      std::string line;  // Apart, since the batch may have no room left.
      format().Refusal(request, error, line);
      answers.text += line;
      refusal = answers.last_refusal = error.code();
      ++answers.refused;
    };
    try {
      AnswerOne(request, planner, answers);
    } catch (const Error& error) {
      refuse(WithColumnAdvice(error, request.doubtful_column));
    } catch (const std::bad_alloc&) {
      refuse(Error(ErrorCode::kOverloaded, "out of memory"));
    }
    ++answers.requests;
    if (options_.watcher == nullptr) continue;
    const double before = std::exchange(elapsed, watch.Seconds());
    outcomes.push_back(
        {request.op, refusal, static_cast<uint32_t>(answers.settled - settled), elapsed - before});
  }
  if (options_.watcher != nullptr) options_.watcher->Answered(outcomes);

  if (const size_t size = batch_size_; answers.routes > 0 && !batch[0].may_be_slow()) {
    constexpr double kBatchSeconds = 1e-3;
    constexpr size_t kMostInBatch = 512;
    const double fitting =
        kBatchSeconds * static_cast<double>(batch.size()) / std::max(watch.Seconds(), 1e-7);
    batch_size_ = std::clamp((size + static_cast<size_t>(fitting) + 1) / 2, size_t{1},
                             std::min(2 * size, kMostInBatch));
  }
  return answers;
}

void Responder::AnswerOne(Request& request, std::optional<RoutePlanner>& planner,
                          Answers& answers) {
  if (request.op == Op::kRefused) throw Error(request.operands->refusal, request.operands->text);
  // A planner pins its graph version, and may hold the turn of inline learning.
  if (request.op == Op::kUpdate ||
      (request.min_version > 0 &&
       !(planner && planner->graph().version() >= request.min_version))) {
    planner.reset();
    database_.AwaitVersion(request.min_version);
  }
  if (request.op == Op::kUpdate) {
    format().Version(request, Update(request), answers.text);
    return;
  }
  if (request.op != Op::kAuth) database_.RequireNoTrouble();
  if (!planner) planner.emplace(database_.routers());
  planner->Begin(request.route.timed());
  AnswerQuestion(request, *planner, answers);
}

Updated Responder::Update(const Request& request) const {
  if (database_.options().read_only)
    throw Error(ErrorCode::kUnauthorized, "updates are refused: --read_only is set");
  return options_.update ? options_.update(request)
                         : database_.Update(*request.operands->changes, request.operands->terms);
}

void Responder::AnswerQuestion(Request& request, RoutePlanner& planner, Answers& answers) const {
  const Graph& graph = planner.graph();
  const Detail detail{request.route.path || options_.always.path,
                      request.stats || options_.always.stats};
  std::string& out = answers.text;
  if (request.op == Op::kRoute || request.op == Op::kWidest) {
    request.route.path = detail.path;
    request.route.stretches = &format() == &GeoJson();
    const Itinerary& itinerary = request.op == Op::kRoute
                                     ? planner.FindRoute(request.route)
                                     : planner.FindWidest(request.route, request.operands->by);
    ++answers.routes;
    answers.settled += itinerary.route.settled;
    format().Route(request, graph, itinerary, detail, out);
  } else if (request.op == Op::kMatrix) {
    const Request::Operands& lists = *request.operands;
    format().Matrix(request, graph, planner.Matrix(lists.sources, lists.targets, request.route),
                    detail, out);
  } else if (request.op == Op::kWithin) {
    format().Within(
        request, graph,
        planner.Within(request.operands->places(), request.operands->reach, request.route), detail,
        out);
  } else if (request.op == Op::kClosest) {
    const Request::Operands& asked = *request.operands;
    format().Ranking(request, graph,
                     planner.FindClosest(request.route.from, asked.reach.direction, asked.places(),
                                         asked.count, request.route),
                     detail, out);
  } else if (request.op == Op::kNearest) {
    format().Nearest(request, graph, planner.locator(request.route).Locate(request.route.from).spot,
                     out);
  } else {
    // An auth line. A transport that needs the token has checked it already.
    format().Version(request, {graph.version()}, out);
  }
}

}  // namespace cairn

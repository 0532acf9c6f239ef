#include <gflags/gflags.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <utility>

#include "adaptive/session.h"
#include "src/formats/byte_source.h"
#include "src/graph/generate.h"
#include "storage/graph_loader.h"
#include "tools/cairn/commands.h"
#include "tools/cli/output.h"
#include "tools/cli/shared_flags.h"
#include "tools/protocol/json_writer.h"
#include "tools/protocol/request_reader.h"

DECLARE_uint64(queries);
DEFINE_string(engines, "core,alt,bidijkstra,dijkstra", "LIST: the engines to compare, or all");
DEFINE_string(policies, "guarded,static", "LIST: the policies to compare, or all");
DEFINE_string(placements, "", "LIST: the placements to compare, or all");
DEFINE_double(seconds, 5, "N: after this long, a row stops short of the stream's end");

namespace cairn {
namespace {

template <class Choice, class Names>
std::vector<Choice> ChooseList(std::string_view flag, const std::string& list, const Names& names) {
  Fields items;
  items.Split(list, ',');
  std::vector<Choice> chosen;
  for (const std::string_view item :
       list == "all" ? std::vector<std::string_view>(names.begin(), names.end()) : items.cells()) {
    chosen.push_back(Choose<Choice>(flag, std::string(item), names));
  }
  return chosen;
}

std::vector<RouterOptions> Contenders() {
  const RouterOptions base = RouterOptionsFromFlags();
  std::vector<std::optional<Placement>> placements = {base.placement};
  if (!FLAGS_placements.empty()) {
    const std::vector<Placement> listed =
        ChooseList<Placement>("placements", FLAGS_placements, kPlacementNames);
    placements.assign(listed.begin(), listed.end());
  }
  std::vector<RouterOptions> contenders;
  for (const Engine engine : FlagIsSet("engine")
                                 ? std::vector{base.engine}
                                 : ChooseList<Engine>("engines", FLAGS_engines, kEngineNames)) {
    RouterOptions options = base;
    options.engine = engine;
    if (!options.has_landmarks()) {
      contenders.push_back(options);
      continue;
    }
    for (const Policy policy : FlagIsSet("policy")
                                   ? std::vector{base.policy}
                                   : ChooseList<Policy>("policies", FLAGS_policies, kPolicyNames)) {
      for (const std::optional<Placement>& placement : placements) {
        options.policy = policy;
        options.placement = placement;
        contenders.push_back(options);
      }
    }
  }
  return contenders;
}

// The plain routes of a stream. Updates are not made: a benchmark changes nothing.
std::vector<RouteQuery> ReadQueries(const Graph& graph, const std::string& path) {
  const std::unique_ptr<ByteSource> input = AsText(OpenFile(path, {}), FLAGS_encoding);
  RequestReader reader(graph.vertex_ids().kind());
  std::vector<RouteQuery> queries;
  size_t others = 0;
  const auto locate = [&](const Place& place) -> std::optional<Vertex> {
    if (const auto* id = std::get_if<Id>(&place)) return graph.FindVertex(*id);
    const std::optional<Snap> snap =
        graph.snapper().ForRoute(std::get<Point>(place), DatabaseOptions().snap_radius);
    return snap ? std::optional(snap->vertex) : std::nullopt;
  };
  std::string chunk(65536, '\0');
  while (queries.size() < FLAGS_queries || !FlagIsSet("queries")) {
    const std::vector<Request> batch = reader.NextBatch(1);
    if (batch.empty()) {
      if (reader.finished()) break;
      const size_t count = input->Read(chunk);
      count == 0 ? reader.Finish() : reader.Feed({chunk.data(), count});
      continue;
    }
    const bool plain = batch[0].op == Op::kRoute && !batch[0].may_be_slow();
    const std::optional<Vertex> from = plain ? locate(batch[0].route.from) : std::nullopt;
    const std::optional<Vertex> to = plain ? locate(batch[0].route.to) : std::nullopt;
    if (from && to) {
      queries.push_back({*from, graph.junctions().Arrival(*to), FLAGS_path});
    } else {
      ++others;
    }
  }
  if (others > 0)
    Note(fmt::format(
        "cairn: {} requests are not plain routes between known vertices, and are left out",
        Grouped(others)));
  return queries;
}

struct Result {
  double build_seconds = 0;
  size_t bytes = 0;
  double seconds = 0;  // With inline adapting.
  std::vector<double> times;
  std::vector<Weight> distances;
  uint64_t settled = 0;
  uint64_t swaps = 0;
  std::optional<double> bound_quality;

  double Quantile(double share) const {
    return times[static_cast<size_t>(share * static_cast<double>(times.size() - 1))];
  }
  double mean_seconds() const { return seconds / static_cast<double>(times.size()); }
  double mean_settled() const {
    return static_cast<double>(settled) / static_cast<double>(times.size());
  }
};

// The mean of the final bound at the source over the distance, on the latest queries.
std::optional<double> BoundQuality(const View& view, std::span<const RouteQuery> queries,
                                   std::span<const Weight> distances) {
  if (!view.landmarks) return std::nullopt;
  ArcSearch search;
  double sum = 0;
  double count = 0;
  for (size_t i = distances.size() - std::min<size_t>(distances.size(), 1000); i < distances.size();
       ++i) {
    if (distances[i] == 0 || distances[i] == kInfinity) continue;
    sum += search.LowerBound(*view.network, view.landmarks.get(), queries[i].source,
                             queries[i].target) /
           distances[i];
    ++count;
  }
  return count > 0 ? std::optional(sum / count) : std::nullopt;
}

Result Measure(Graph graph, const RouterOptions& options, std::span<const RouteQuery> queries) {
  constexpr size_t kBatch = 100;
  Result result;
  const Stopwatch building;
  Router router(std::move(graph), options);
  result.build_seconds = building.Seconds();

  const Stopwatch watch;
  for (size_t i = 0; i < queries.size() && (i == 0 || result.seconds < FLAGS_seconds);) {
    Session session(router);
    for (const size_t end = std::min(queries.size(), i + kBatch); i < end; ++i) {
      session.Begin();
      const Route& route = session.Find(queries[i]);
      const double before = std::exchange(result.seconds, watch.Seconds());
      result.times.push_back(result.seconds - before);
      result.distances.push_back(route.distance);
      result.settled += route.settled;
    }
  }
  std::ranges::sort(result.times);
  const View view = router.view();
  result.bytes = view.network->index_bytes() + (view.landmarks ? view.landmarks->bytes() : 0) +
                 (view.method ? view.method->bytes() : 0);
  result.swaps = router.stats().count(EventKind::kSwap);
  result.bound_quality = BoundQuality(view, queries, result.distances);
  return result;
}

// Counts the answers that differ from `reference`, which it extends with any beyond its end.
size_t Disagreements(const std::vector<Weight>& distances, std::vector<Weight>& reference) {
  size_t count = 0;
  for (size_t i = 0; i < distances.size(); ++i) {
    if (i == reference.size()) reference.push_back(distances[i]);
    const Weight least = std::min(distances[i], reference[i]);
    if (distances[i] != reference[i] && !(std::abs(distances[i] - reference[i]) <= 1e-9 * least))
      ++count;
  }
  return count;
}

std::string JsonRow(const std::vector<std::string>& names, const Result& result, size_t differing) {
  std::string out;
  JsonWriter json(out);
  json.Open('{')
      .Field("engine", names[0])
      .Field("policy", names[1])
      .Field("placement", names[2])
      .Field("queries", result.times.size());
  json.Field("build_seconds", result.build_seconds)
      .Field("index_bytes", result.bytes)
      .Field("mean_seconds", result.mean_seconds());
  json.Field("p50_seconds", result.Quantile(0.5))
      .Field("p99_seconds", result.Quantile(0.99))
      .Field("settled", result.mean_settled());
  json.Field("bound_quality", result.bound_quality)
      .Field("swaps", result.swaps)
      .Field("disagreements", differing);
  return out + "}\n";
}

int Bench(const Arguments& arguments) {
  const bool as_json =
      !FLAGS_output.empty() && Choose<bool>("output", FLAGS_output, std::array{"table", "jsonl"});
  const std::vector<RouterOptions> contenders = Contenders();
  const Graph graph = ReadStoredGraph(DatabasePath()).graph;
  std::vector<RouteQuery> queries;
  if (arguments.empty()) {
    GenerateStream(graph, {.queries = FLAGS_queries, .seed = FLAGS_seed},
                   [&](Vertex from, Vertex to) {
                     queries.push_back({from, to, FLAGS_path});
                   });
  } else {
    queries = ReadQueries(graph, arguments[0]);
  }
  if (queries.empty()) throw Error(ErrorCode::kBadRequest, "there is no route to measure");

  std::vector<std::vector<std::string>> rows = {{"engine", "policy", "placement", "queries",
                                                 "build", "memory", "mean", "p50", "p99", "settled",
                                                 "bound", "swaps", "agreement"}};
  std::vector<Weight> reference;
  bool agreed = true;
  for (RouterOptions options : contenders) {
    std::vector<std::string> row = {
        std::string(Name(options.engine)),
        std::string(options.has_landmarks() ? Name(options.policy) : ""),
        std::string(options.has_landmarks() ? Name(options.effective_placement()) : "")};
    ProgressLine progress(row[0] + " " + row[1]);
    progress.Show(0);
    options.on_progress = [&](double share) { progress.Show(share); };
    Result result;
    try {
      result = Measure(graph, options, queries);
    } catch (const Error& error) {
      if (error.code() != ErrorCode::kUsage || contenders.size() == 1) throw;
      progress.Clear();
      Note(fmt::format("cairn: {} is left out: {}", row[0], error.what()));
      continue;
    }
    const size_t differing = Disagreements(result.distances, reference);
    agreed &= differing == 0 || options.two_way.first_meeting;
    if (as_json) Print(JsonRow(row, result, differing));
    rows.push_back(
        row +
        FlagNames{Grouped(result.times.size()), Duration(result.build_seconds),
                  fmt::format("{:.1f} MB", static_cast<double>(result.bytes) / 1e6),
                  Duration(result.mean_seconds()), Duration(result.Quantile(0.5)),
                  Duration(result.Quantile(0.99)), Grouped(std::llround(result.mean_settled())),
                  result.bound_quality ? fmt::format("{:.1f}%", 100 * *result.bound_quality) : "",
                  Grouped(result.swaps),
                  differing == 0 ? "all agree" : Grouped(differing) + " differ"});
  }
  if (!as_json) Print(AlignedTable(rows));
  return agreed ? kExitDone : kExitFailed;
}

}  // namespace

Command BenchCommand() {
  return {.name = "bench",
          .arguments = "--db=FILE [STREAM]",
          .summary =
              "Compare engines and policies on a database and a stream. Without a stream it draws "
              "uniform pairs. Each row starts afresh on one thread, and no stored state changes. "
              "Output is table or jsonl",
          .example = "cairn bench --db=roads.db trips.txt --engines=core,ch,dijkstra",
          .flags = {"db", "engines", "policies", "placements", "engine", "policy", "placement",
                    "landmarks", "delta", "deterministic", "budget", "seed", "advance",
                    "first_meeting", "path", "queries", "seconds", "output", "encoding"},
          .most_arguments = 1,
          .run = Bench};
}

}  // namespace cairn

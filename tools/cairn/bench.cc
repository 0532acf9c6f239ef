#include <gflags/gflags.h>

#include <array>
#include <cmath>
#include <utility>

#include "src/graph/generate.h"
#include "src/text/fields.h"
#include "storage/graph/graph_loader.h"
#include "tools/cairn/commands.h"
#include "tools/cairn/plain_routes.h"
#include "tools/cairn/trial.h"
#include "tools/cli/display.h"
#include "tools/cli/output.h"
#include "tools/cli/shared_flags.h"
#include "tools/protocol/answers/json_writer.h"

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
  for (const EngineKind engine :
       FlagIsSet("engine") ? std::vector{base.engine}
                           : ChooseList<EngineKind>("engines", FLAGS_engines, kEngineNames)) {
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

std::vector<RouteQuery> Queries(const Graph& graph, const Arguments& arguments) {
  PlainRoutes routes;
  if (arguments.empty()) {
    GenerateStream(graph, {.queries = FLAGS_queries, .seed = FLAGS_seed},
                   [&](Vertex from, Vertex to) {
                     routes.queries.push_back({from, to});
                   });
  } else {
    routes = ReadPlainRoutes(graph, *AsText(OpenFile(arguments[0], {}), FLAGS_encoding),
                             FlagIsSet("queries") ? FLAGS_queries : SIZE_MAX);
  }
  if (routes.others > 0) {
    Note(fmt::format(
        "cairn: {} requests are not plain routes between known vertices, and are left out",
        Grouped(routes.others)));
  }
  if (routes.queries.empty()) throw Error(ErrorCode::kBadRequest, "there is no route to measure");
  for (RouteQuery& query : routes.queries) query.path = FLAGS_path;
  return std::move(routes.queries);
}

std::vector<std::string> TableRow(const std::vector<std::string>& names, const Trial& result,
                                  size_t differing) {
  return {names[0],
          names[1],
          names[2],
          Grouped(result.times.size()),
          Duration(result.build_seconds),
          fmt::format("{:.1f} MB", static_cast<double>(result.bytes) / 1e6),
          Duration(result.mean_seconds()),
          Duration(result.Quantile(0.5)),
          Duration(result.Quantile(0.99)),
          Grouped(std::llround(result.mean_settled())),
          result.bound_quality ? fmt::format("{:.1f}%", 100 * *result.bound_quality) : "",
          Grouped(result.swaps),
          differing == 0 ? "all agree" : Grouped(differing) + " differ"};
}

std::string JsonRow(const std::vector<std::string>& names, const Trial& result, size_t differing) {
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
  const std::vector<RouteQuery> queries = Queries(graph, arguments);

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
    Trial result;
    try {
      result = RunTrial(graph, options, queries, FLAGS_seconds);
    } catch (const Error& error) {
      if (error.code() != ErrorCode::kUsage || contenders.size() == 1) throw;
      progress.Clear();
      Note(fmt::format("cairn: {} is left out: {}", row[0], error.what()));
      continue;
    }
    const size_t differing = Disagreements(result.distances, reference);
    agreed &= differing == 0 || options.two_way.first_meeting;
    if (as_json) Print(JsonRow(row, result, differing));
    rows.push_back(TableRow(row, result, differing));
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

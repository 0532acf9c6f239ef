#include "tools/benchmark/new_york.h"

#include <algorithm>
#include <cmath>
#include <cstdlib>
#include <filesystem>
#include <fstream>

#include "adaptive/queries/search_session.h"
#include "storage/graph/graph_writer.h"
#include "storage/import/importer.h"

namespace cairn {

NewYork& NewYork::Get() {
  static NewYork instance;
  return instance;
}

NewYork::NewYork() {
  const char* data = std::getenv("CAIRN_DATA");
  if (data == nullptr) {
    throw Error(ErrorCode::kUsage,
                "set CAIRN_DATA to the data folder; docs/performance.md describes it");
  }
  data_ = data;
  table_ = ImportFile(data_ + "/roads/USA-road-t.NY.gr.gz",
                      {.coords = data_ + "/roads/USA-road-d.NY.co.gz"})
               .table;
  graph_ = std::make_unique<Graph>(table_);
  checker_ = std::make_unique<Router>(*graph_, RouterOptions{.policy = Policy::kStatic});
  // The baselines get the file's own numbering.
  std::vector<PlainArc> arcs;
  const auto number = [&](Vertex v) {
    return static_cast<uint32_t>(std::get<int64_t>(table_.vertex_ids[v]) - 1);
  };
  for (const Edge& edge : table_.edges)
    arcs.push_back({number(edge.source), number(edge.target), edge.cost});
  lemon_ = MakeLemon(graph_->vertex_count(), arcs, /*whole=*/true);
  boost_ = MakeBoost(graph_->vertex_count(), arcs);
  scratch_ = std::filesystem::temp_directory_path() / "cairn-benchmark-XXXXXX";
  if (mkdtemp(scratch_.data()) == nullptr)
    throw Error(ErrorCode::kStorage, "cannot make a scratch folder: " + SystemMessage());
}

NewYork::~NewYork() {
  std::error_code ignored;
  std::filesystem::remove_all(scratch_, ignored);
}

std::string NewYork::StreamPath(const std::string& name) const {
  return data_ + "/streams/ny-" + name + ".txt";
}

Pairs NewYork::Stream(const std::string& name) const {
  std::ifstream file(StreamPath(name));
  Pairs pairs;
  for (int64_t from = 0, to = 0; file >> from >> to;) pairs.emplace_back(from, to);
  if (pairs.empty()) throw Error(ErrorCode::kBadInput, StreamPath(name) + " holds no pairs");
  return pairs;
}

std::string NewYork::NewDatabase() {
  std::string path = scratch_ + "/" + std::to_string(++databases_) + ".db";
  WriteGraph(path, table_, {});
  return path;
}

// A stride that shares no factor with the stream's length visits it evenly.
double NewYork::MeanQuery(Baseline& baseline, const Pairs& pairs, double seconds) {
  constexpr size_t kStride = 7919;
  std::vector<double> distances;
  const Stopwatch watch;
  while (watch.Seconds() < seconds) {
    const auto [from, to] = pairs[(pairs_drawn_ + distances.size()) * kStride % pairs.size()];
    distances.push_back(baseline.Distance(from - 1, to - 1));
  }
  const double mean = watch.Seconds() / static_cast<double>(distances.size());
  SearchSession session(*checker_);
  for (const double distance : distances) {
    const auto [from, to] = pairs[pairs_drawn_++ * kStride % pairs.size()];
    if (session.Find({graph_->RequireVertex(from), graph_->RequireVertex(to)}).distance !=
        distance) {
      throw Error(ErrorCode::kBadRequest, "a baseline and Cairn disagree");
    }
  }
  return mean;
}

double NewYork::LemonTree() {
  uint32_t source = 0;
  return MedianOf(11, [&] {
    const Stopwatch watch;
    lemon_->FullTree(source += 20'000);
    return watch.Seconds();
  });
}

RunResult RunQueries(Router& router, const Pairs& pairs, size_t first, size_t last, bool path) {
  constexpr size_t kBatch = 200;
  const Stopwatch watch;
  double settled = 0;
  for (size_t i = first; i < last;) {
    SearchSession session(router);
    for (const size_t end = std::min(last, i + kBatch); i < end; ++i) {
      const Graph& graph = session.Begin();
      const auto [from, to] = pairs[i % pairs.size()];
      settled += session.Find({graph.RequireVertex(from), graph.RequireVertex(to), path}).settled;
    }
  }
  const auto count = static_cast<double>(last - first);
  return {watch.Seconds() / count, settled / count};
}

std::vector<EdgeChange> RandomChanges(size_t count, Random& random) {
  const Graph& graph = NewYork::Get().graph();
  std::vector<EdgeChange> changes;
  while (changes.size() < count) {
    const auto e = static_cast<EdgeIndex>(random.Below(graph.edge_count()));
    changes.push_back({.edge = graph.edge_ids()[e],
                       .cost = std::round(graph.edge(e).cost * (0.5 + random.Fraction()))});
  }
  return changes;
}

GraphDelta AllWeightsChanged(uint64_t version, Random& random) {
  const Graph& graph = NewYork::Get().graph();
  GraphDelta delta{.version = version};
  for (EdgeIndex e = 0; e < graph.edge_count(); ++e) {
    delta.weights.push_back(
        {e, std::round(graph.edge(e).cost * (0.5 + random.Fraction())), kInfinity});
  }
  return delta;
}

Pairs NewPairs(const Pairs& stream, size_t count, Random& random) {
  Pairs pairs(count);
  for (auto& pair : pairs) pair = {random.Pick(stream).first, random.Pick(stream).second};
  return pairs;
}

double Median(std::vector<double> values) {
  std::ranges::sort(values);
  return values[values.size() / 2];
}

double MedianOf(int times, const std::function<double()>& measure) {
  std::vector<double> values(times);
  std::ranges::generate(values, measure);
  return Median(values);
}

void Define(const std::string& name, const std::function<void(Counters&)>& body) {
  benchmark::RegisterBenchmark(name.c_str(),
                               [body](benchmark::State& state) {
                                 while (state.KeepRunning()) body(state.counters);
                               })
      ->Iterations(1)
      ->Unit(benchmark::kSecond);
}

}  // namespace cairn

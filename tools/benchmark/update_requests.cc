// Every weight changed through requests and SQLite, beside the least that SQLite needs for that.
#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "tools/benchmark/new_york.h"
#include "tools/protocol/requests/json_request.h"

namespace cairn {
namespace {

std::vector<std::string> RequestsForAllWeights(bool shuffled, Random& random) {
  const Graph& graph = NewYork::Get().graph();
  std::vector<EdgeIndex> order(graph.edge_count());
  for (EdgeIndex e = 0; e < order.size(); ++e) {
    order[e] = e;
    if (shuffled) std::swap(order[e], order[random.Below(e + 1)]);
  }
  std::vector<std::string> lines;
  for (size_t first = 0; first < order.size(); first += kMaxChanges) {
    std::string line = R"({"op":"update","changes":[)";
    for (size_t i = first; i < std::min(order.size(), first + kMaxChanges); ++i) {
      line += fmt::format(R"({{"edge":{},"cost":{}}},)", ToString(graph.edge_ids()[order[i]]),
                          std::round(graph.edge(order[i]).cost * (0.5 + random.Fraction())));
    }
    line.back() = ']';
    lines.push_back(line + "}");
  }
  return lines;
}

void DropTriggers(sqlite::Connection& db) {
  std::string drops;
  for (sqlite::Statement row(db, "SELECT name FROM sqlite_schema WHERE type = 'trigger'");
       row.Step();) {
    drops += fmt::format("DROP TRIGGER {};", row.Text(0));
  }
  db.Execute(drops);
}

void AllWeightsByRequests(bool shuffled, Counters& counters) {
  sqlite::Connection plain(NewYork::Get().NewDatabase(), sqlite::Access::kWrite);
  DropTriggers(plain);
  LiveDatabase database({.path = NewYork::Get().NewDatabase()});
  Random random(1);
  std::vector<double> plain_seconds;
  std::vector<double> seconds;
  std::vector<double> ratios;
  for (int round = 0; round < 3; ++round) {
    const std::vector<std::string> lines = RequestsForAllWeights(shuffled, random);
    const Stopwatch plain_watch;
    plain.Execute("UPDATE edges SET cost = cost + 1");
    plain_seconds.push_back(plain_watch.Seconds());
    const Stopwatch watch;
    for (const std::string& line : lines) {
      Request request;
      ParseJsonRequest(line, request);
      database.Update(*request.operands->changes, {});
    }
    seconds.push_back(watch.Seconds());
    ratios.push_back(seconds.back() / plain_seconds.back());
  }
  counters["seconds"] = Median(seconds);
  counters["plain_seconds"] = Median(plain_seconds);
  counters["over_plain"] = Median(ratios);
}

}  // namespace

void DefineUpdateRequestBenchmarks() {
  Define("update/all/requests", [](Counters& counters) { AllWeightsByRequests(false, counters); });
  Define("update/all/shuffled_requests",
         [](Counters& counters) { AllWeightsByRequests(true, counters); });
}

}  // namespace cairn

// What learning gains on the default engine, over --policy=static.
#include <algorithm>
#include <numeric>

#include "src/graph/generate.h"
#include "tools/benchmark/new_york.h"

namespace cairn {
namespace {

enum class Upset : uint8_t { kNone, kOneWeight, kAllWeights };

// The two policies take turns, so that the machine's drift hits both. Static learns nothing, so one
// in `sample` of the queries stands for all. All other processor time counts against learning.
class Race {
 public:
  explicit Race(size_t sample) : sample_(sample) {}

  void Run(const Pairs& pairs, size_t first, size_t last) {
    constexpr size_t kTurn = 5000;
    for (; first < last; first += kTurn) {
      const size_t count = std::min(kTurn, last - first);
      RunQueries(learning_, pairs, first, first + count);
      const double seconds = TimeOn(CLOCK_THREAD_CPUTIME_ID, [&] {
        RunQueries(fixed_, pairs, first, first + count / sample_);
      });
      fixed_seconds_ += seconds * static_cast<double>(sample_);
      others_ += seconds;
    }
  }

  template <class MakeDelta>
  void Apply(const MakeDelta& make) {
    GraphDelta delta;
    others_ += TimeOn(CLOCK_THREAD_CPUTIME_ID, [&] { delta = make(); });
    const double seconds = TimeOn(CLOCK_PROCESS_CPUTIME_ID, [&] { fixed_.Apply(delta); });
    fixed_seconds_ += seconds;
    others_ += seconds;
    learning_.Apply(delta);
  }

  // Since the last call.
  double Ratio() {
    const double now = SecondsOn(CLOCK_PROCESS_CPUTIME_ID);
    return (now - std::exchange(start_, now) - std::exchange(others_, 0)) /
           std::exchange(fixed_seconds_, 0);
  }

  Router& learning() { return learning_; }
  Router& fixed() { return fixed_; }

 private:
  size_t sample_;
  Router fixed_{NewYork::Get().graph(), {.policy = Policy::kStatic}};
  Router learning_{NewYork::Get().graph(), {}};
  double start_ = SecondsOn(CLOCK_PROCESS_CPUTIME_ID);
  double fixed_seconds_ = 0;
  double others_ = 0;
};

GraphDelta OneWeightChanged(uint64_t version, Random& random) {
  const Graph& graph = NewYork::Get().graph();
  const EdgeChange change = RandomChanges(1, random)[0];
  return {.weights = {{graph.RequireEdge(*change.edge), *change.cost, kInfinity}},
          .version = version};
}

void TwoMillion(const std::string& stream, Upset upset, Counters& counters) {
  Random random(1);
  const Pairs pairs = NewPairs(NewYork::Get().Stream(stream), 2'000'000, random);
  const size_t stretch = upset == Upset::kOneWeight ? 5000 : 500'000;
  Race race(5);
  for (size_t done = 0; done < pairs.size(); done += stretch) {
    if (done > 0 && upset == Upset::kOneWeight)
      race.Apply([&] { return OneWeightChanged(done, random); });
    if (done > 0 && upset == Upset::kAllWeights)
      race.Apply([&] { return AllWeightsChanged(done, random); });
    race.Run(pairs, done, done + stretch);
  }
  counters["over_static"] = race.Ratio();
  const LearningCounters& learned = race.learning().counters();
  counters["unsearched"] =
      static_cast<double>(learned.unsearched) / static_cast<double>(pairs.size());
  counters["rows"] = static_cast<double>(learned.rows);
  counters["MB"] = 1e-6 * static_cast<double>(learned.remembered_bytes);
  if (upset != Upset::kNone) return;
  counters["warm_us"] =
      1e6 * MedianOf(5, [&] { return RunQueries(race.learning(), pairs, 0, 100'000).seconds; });
  counters["path_over_static"] = MedianOf(5, [&] {
    return RunQueries(race.learning(), pairs, 0, 5000, /*path=*/true).seconds /
           RunQueries(race.fixed(), pairs, 0, 5000, /*path=*/true).seconds;
  });
}

void OnceFromNothing(const Pairs& pairs, Counters& counters) {
  std::vector<double> first_halves;
  counters["second_half"] = MedianOf(3, [&] {
    Race race(1);
    race.Run(pairs, 0, pairs.size() / 2);
    first_halves.push_back(race.Ratio());
    race.Run(pairs, pairs.size() / 2, pairs.size());
    return race.Ratio();
  });
  counters["first_half"] = Median(first_halves);
}

// Each source and each target comes up so many `times`, and then never again.
Pairs FleetingPairs(size_t times) {
  Random random(1);
  std::vector<int64_t> ids(NewYork::Get().graph().vertex_count());
  std::iota(ids.begin(), ids.end(), 1);
  random.Shuffle(ids);
  Pairs pairs;
  for (size_t i = 0; i < 60'000; ++i)
    pairs.emplace_back(ids[i / times * 2], ids[i / times * 2 + 1]);
  return pairs;
}

void AfterAMove(Counters& counters) {
  constexpr size_t kStay = 100'000;
  const Graph& graph = NewYork::Get().graph();
  Pairs pairs;
  GenerateStream(graph, {.kind = StreamKind::kMoving, .queries = 6 * kStay, .move_every = kStay},
                 [&](Vertex from, Vertex to) {
                   pairs.emplace_back(std::get<int64_t>(graph.IdOf(from)),
                                      std::get<int64_t>(graph.IdOf(to)));
                 });
  Race race(1);
  std::vector<double> soon;
  std::vector<double> late;
  for (size_t start = 0; start < pairs.size(); start += kStay) {
    race.Run(pairs, start, start + 20'000);
    race.Ratio();
    race.Run(pairs, start + 20'000, start + 30'000);
    soon.push_back(race.Ratio());
    race.Run(pairs, start + 30'000, start + kStay);
    late.push_back(race.Ratio());
  }
  counters["after_20000"] = Median(soon);
  counters["after_20000_worst"] = std::ranges::max(soon);
  counters["later"] = Median(late);
}

}  // namespace

void DefineRememberingBenchmarks() {
  for (const std::string stream : {"taxi", "commute", "depot", "uniform"}) {
    for (const auto& [name, upset] :
         {std::pair("still", Upset::kNone), std::pair("one", Upset::kOneWeight),
          std::pair("all", Upset::kAllWeights)}) {
      Define("learn/" + std::string(name) + "/" + stream,
             [stream, kind = upset](Counters& counters) { TwoMillion(stream, kind, counters); });
    }
    Define("learn/once/" + stream,
           [=](Counters& counters) { OnceFromNothing(NewYork::Get().Stream(stream), counters); });
  }
  for (const size_t times : {1, 2})
    Define("learn/fleeting/" + std::to_string(times),
           [=](Counters& counters) { OnceFromNothing(FleetingPairs(times), counters); });
  Define("learn/moved", AfterAMove);
}

}  // namespace cairn

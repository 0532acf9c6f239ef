#include "src/hierarchy/matrix/matrix.h"

#include <hwy/targets.h>

#include <numeric>

#include "src/base/interruption.h"
#include "src/hierarchy/top/lazy_top.h"
#include "tests/support/fixtures.h"

namespace cairn {
namespace {

constexpr Work kAnyPrice = Work{1} << 50U;

Network PartlyContracted(const Model& model, Random& random) {
  std::vector<Vertex> order(model.vertices.size());
  std::iota(order.begin(), order.end(), 0);
  random.Shuffle(order);
  order.resize(1 + random.Below(order.size()));
  return Network(Graph(model.ToTable()), order);
}

// Places are reached from up to three vertices, or from none. Some come twice.
class RandomSide {
 public:
  RandomSide(const Model& model, const Network& network, Random& random)
      : side{1 + random.Below(24), {}}, entries_(side.size) {
    const Graph& graph = network.graph();
    for (size_t i = 0; i < side.size; ++i) {
      const Model::Row& row = model.edges.at(model.AnyEdge(random));
      const std::array ids = {row.source, row.target, model.AnyVertex(random)};
      for (const int64_t id : std::span(ids).first(random.Below(4)))
        entries_[i][id] = static_cast<Weight>(random.Below(3));
      if (random.Below(5) == 0) entries_[i] = entries_[random.Below(i + 1)];
      std::vector<Entry> entries;
      for (const auto& [id, distance] : entries_[i])
        entries.push_back({graph.RequireVertex(id), distance});
      std::vector<Terminal> terminals;
      network.AppendTerminals(entries, terminals);
      for (const Terminal& terminal : terminals) side.ends.push_back({terminal, i});
    }
  }

  Weight DistanceTo(const RandomSide& targets, size_t cell, const Model& model) const {
    Weight best = kInfinity;
    for (const auto& [from, before] : entries_[cell / targets.side.size]) {
      for (const auto& [to, after] : targets.entries_[cell % targets.side.size])
        best = std::min(best, before + model.Distance(from, to) + after);
    }
    return best;
  }

  MatrixSide side;

 private:
  std::vector<std::map<int64_t, Weight>> entries_;
};

// Nothing on an edge that costs nothing, so that the top may be used.
double TollOf(int64_t id, const Model::Row& row) {
  return row.cost == 0 || row.reverse_cost == 0 ? 0 : static_cast<double>((id % 7 + 7) % 7);
}

// Routes may tie, so the reference gives the least and the greatest sum along any shortest one. It
// finds them as distances on costs that are tilted a little by each edge's value.
Model Tilted(Model model, Weight tilt) {
  for (auto& [id, row] : model.edges) {
    const Weight more = tilt * TollOf(id, row);
    row.cost += more;
    row.reverse_cost += more;
  }
  model.ForgetDistances();
  return model;
}

struct MatrixCheck {
  void Run(const Model& model, const Network& network, bool whole_weights, bool sweeps,
           Random& random) {
    const RandomSide sources(model, network, random);
    const RandomSide targets(model, network, random);
    const auto toll = [&](EdgeIndex e) {
      const auto id = std::get<int64_t>(network.graph().edge_ids()[e]);
      return TollOf(id, model.edges.at(id));
    };
    const auto other = [&](EdgeIndex e) { return toll(e) * (e % 5); };
    std::array sums = {RouteSums(network, toll), RouteSums(network, other),
                       RouteSums(network, [&](EdgeIndex e) { return toll(e) + other(e); })};
    const std::array asked = {sums.data(), &sums[1], &sums[2]};
    LazyTop& top = network.hierarchy()->top();
    if (sweeps) {
      top.Await(kAnyPrice);
      top.WeighIfDue(network.hierarchy()->core());
      ASSERT_NE(top.ready(), nullptr);
      for (RouteSums& one : sums) ASSERT_TRUE(one.Await(kAnyPrice));
    }
    // What an interrupted matrix leaves behind must serve the next.
    try {
      const Interruptible stop([](uint64_t /*steps*/) { throw std::runtime_error("stop"); });
      Checkpoint(random.Below(1000));
      FindMatrix(network, sources.side, targets.side, asked, scratch, search);
    } catch (const std::runtime_error&) {
      ++interrupted;
    }
    const MatrixCells summed =
        FindMatrix(network, sources.side, targets.side, asked, scratch, search);
    const MatrixCells plain = FindMatrix(network, sources.side, targets.side, {}, scratch, search);
    without_top += top.ready() == nullptr ? 1 : 0;

    constexpr Weight kTilt = 0x1p-16;
    const Model up = Tilted(model, kTilt);
    const Model down = Tilted(model, whole_weights ? -kTilt : 0);
    ASSERT_EQ(plain.distances.size(), sources.side.size * targets.side.size);
    for (size_t i = 0; i < plain.distances.size(); ++i) {
      const Weight distance = sources.DistanceTo(targets, i, model);
      ASSERT_PRED2(SameDistance, plain.distances[i], distance);
      ASSERT_PRED2(SameDistance, summed.distances[i], distance);
      ASSERT_EQ(summed.sums[0][i] + summed.sums[1][i], summed.sums[2][i]) << "the routes differ";
      if (distance == kInfinity || !whole_weights) continue;
      const double least = (sources.DistanceTo(targets, i, up) - distance) / kTilt;
      const double most = (distance - sources.DistanceTo(targets, i, down)) / kTilt;
      ASSERT_GE(summed.sums[0][i], least);
      ASSERT_LE(summed.sums[0][i], most);
      unique += least == most ? 1 : 0;
    }
  }

  MatrixScratch scratch;
  Dijkstra search;
  int interrupted = 0;
  int without_top = 0;
  int unique = 0;
};

TEST(Matrix, GivesLemonsDistancesAndSumsWithAndWithoutATopOnEveryInstructionSet) {
  Random random(1);
  MatrixCheck check;
  for (const int64_t target : hwy::SupportedAndGeneratedTargets()) {
    hwy::SetSupportedTargetsForTest(target);
    for (const Weights weights : kAllWeights) {
      SCOPED_TRACE(hwy::TargetName(target) + std::to_string(static_cast<int>(weights)));
      const bool whole = weights == Weights::kSmall || weights == Weights::kEqual ||
                         weights == Weights::kWithZeros;
      Model model = Model::RandomGraph(120, weights, random);
      Network network = PartlyContracted(model, random);
      for (uint64_t version = 1; version <= 4; ++version) {
        ASSERT_NO_FATAL_FAILURE(check.Run(model, network, whole, version % 2 == 0, random));
        network.Apply(
            model.DeltaFor({model.Change(weights, /*structural=*/true, random)}, version));
      }
    }
  }
  hwy::SetSupportedTargetsForTest(0);
  EXPECT_GT(check.interrupted, 10);
  EXPECT_GT(check.without_top, 2);
  EXPECT_GT(check.unique, 200);
}

// From each of `ids` to each.
MatrixCells SumsAmong(const Network& network, const std::vector<int64_t>& ids, RouteSums& sums) {
  MatrixSide side{ids.size(), {}};
  for (const int64_t id : ids)
    side.ends.push_back({{{network.graph().RequireVertex(id), 0}}, side.ends.size()});
  MatrixScratch scratch;
  Dijkstra search;
  return FindMatrix(network, side, side, std::array{&sums}, scratch, search);
}

//   1 -> 2 -> 3 -> 4, where the value of the edge from 2 to 3 is not known.
TEST(Matrix, AnUnknownValueSpoilsOnlyTheRoutesOverItsEdge) {
  const Graph graph(Read("1 2 1\n2 3 1\n3 4 1\n").table);
  for (const Work awaited : {Work{0}, kAnyPrice}) {
    const Network network(graph, std::array{graph.RequireVertex(2)});
    RouteSums sums(network,
                   [&](EdgeIndex e) { return e == graph.RequireEdge(2) ? std::nan("") : 5; });
    sums.Await(awaited);
    network.hierarchy()->top().Await(awaited);
    network.hierarchy()->top().WeighIfDue(network.hierarchy()->core());
    const MatrixCells cells = SumsAmong(network, {1, 2, 3, 4}, sums);
    EXPECT_EQ(cells.sums[0][1], 5);
    EXPECT_TRUE(std::isnan(cells.sums[0][3]));
    EXPECT_EQ(cells.distances[3], 3);
    EXPECT_EQ(cells.sums[0][2 * 4 + 3], 5);
  }
}

//   1 -> 2 -> 4, and from 2 to 3 and back for nothing. 3 is contracted last.
TEST(Matrix, ASumLeavesOutACircleThatCostsNothing) {
  const Graph graph(Read("1 2 1\n2 3 0\n3 2 0\n2 4 1\n").table);
  std::vector<Vertex> order;
  for (const int64_t id : {1, 4, 2, 3}) order.push_back(graph.RequireVertex(id));
  for (const size_t contracted : {2, 3, 4}) {
    const Network network(graph, std::span(order).first(contracted));
    RouteSums sums(network, [](EdgeIndex /*e*/) { return 5; });
    EXPECT_FALSE(sums.Await(kAnyPrice));
    EXPECT_EQ(SumsAmong(network, {1, 4}, sums).sums[0][1], 10);
  }
}

}  // namespace
}  // namespace cairn

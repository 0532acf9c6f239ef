#include "src/hierarchy/sum_matrix.h"

#include <numeric>

#include "tests/support/fixtures.h"

namespace cairn {
namespace {

// Routes may tie, so the reference gives the least and the greatest sum along any shortest one. It
// finds them as distances on costs that are tilted a little by each edge's value.
Weight TiltedDistance(Model model, int64_t from, int64_t to, Weight tilt) {
  for (auto& [id, row] : model.edges) {
    row.cost += tilt * static_cast<Weight>(id % 7);
    row.reverse_cost += tilt * static_cast<Weight>(id % 7);
  }
  model.ForgetDistances();
  return model.Distance(from, to);
}

TEST(SumMatrix, EachSumIsThatOfAShortestRoute) {
  constexpr Weight kTilt = 0x1p-16;
  Random random(1);
  size_t unique = 0;
  for (int round = 0; round < 20; ++round) {
    const Model model =
        Model::RandomGraph(120, round % 2 == 0 ? Weights::kSmall : Weights::kEqual, random);
    std::vector<Vertex> order(120);
    std::iota(order.begin(), order.end(), 0);
    random.Shuffle(order);
    order.resize(1 + random.Below(120));
    const Network network(Graph(model.ToTable()), order);
    const Graph& graph = network.graph();
    std::array<std::vector<SummedTerminal>, 2> sides;
    for (auto& side : sides) {
      for (size_t left = 1 + random.Below(12); left > 0; --left) {
        const Entry entry{static_cast<Vertex>(random.Below(120)), 1.0 * random.Below(3)};
        side.push_back({{entry}, {100.0 * random.Below(3), 0}});
      }
    }
    const auto value_of = [&](EdgeIndex e) {
      return static_cast<double>(std::get<int64_t>(graph.edge_ids()[e]) % 7);
    };
    Dijkstra search;
    const std::vector<Summed> cells =
        SumMatrix(*network.hierarchy(), sides[0], sides[1], value_of, search);
    for (size_t i = 0; i < cells.size(); ++i) {
      const SummedTerminal& source = sides[0][i / sides[1].size()];
      const SummedTerminal& target = sides[1][i % sides[1].size()];
      const auto from = std::get<int64_t>(graph.IdOf(source.terminal.first.vertex));
      const auto to = std::get<int64_t>(graph.IdOf(target.terminal.first.vertex));
      const Weight distance = model.Distance(from, to);
      ASSERT_EQ(cells[i].distance,
                source.terminal.first.distance + distance + target.terminal.first.distance);
      if (distance == kInfinity) continue;
      const double one = (TiltedDistance(model, from, to, kTilt) - distance) / kTilt;
      const double other = (distance - TiltedDistance(model, from, to, -kTilt)) / kTilt;
      const double sum = cells[i].sum - source.sums[0] - target.sums[0];
      ASSERT_GE(sum, one);
      ASSERT_LE(sum, other);
      unique += one == other ? 1 : 0;
    }
  }
  EXPECT_GT(unique, 200);
}

//   1 -> 2 -> 3 -> 4, where the value of the edge from 2 to 3 is not known.
TEST(SumMatrix, AnUnknownValueSpoilsOnlyTheRoutesOverItsEdge) {
  const Graph graph(Read("1 2 1\n2 3 1\n3 4 1\n").table);
  const Network network(graph, std::array{graph.RequireVertex(2), graph.RequireVertex(3)});
  std::vector<SummedTerminal> ends;
  for (const int64_t id : {1, 2, 3, 4}) ends.push_back({{{graph.RequireVertex(id), 0}}, {0, 0}});
  const auto value_of = [&](EdgeIndex e) { return e == graph.RequireEdge(2) ? std::nan("") : 5; };
  Dijkstra search;
  const std::vector<Summed> cells = SumMatrix(*network.hierarchy(), ends, ends, value_of, search);
  EXPECT_EQ(cells[1].sum, 5);
  EXPECT_TRUE(std::isnan(cells[3].sum));
  EXPECT_EQ(cells[3].distance, 3);
  EXPECT_EQ(cells[2 * 4 + 3].sum, 5);
}

}  // namespace
}  // namespace cairn

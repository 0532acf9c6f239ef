#include "adaptive/remembered/exact_rows.h"

#include "tests/support/fixtures.h"

namespace cairn {
namespace {

// On a graph that is all core, so that the model knows every node.
class Horizons {
 public:
  explicit Horizons(Model start) : model(std::move(start)), network_(Graph(model.ToTable())) {}

  void Remember(int64_t root, Direction direction) {
    auto row = std::make_shared<ExactRow>(TripEnd{NodeOf(root), direction}, node_count());
    for (const int64_t id : model.vertices) {
      row->distances[NodeOf(id)] =
          direction == kForward ? model.Distance(root, id) : model.Distance(id, root);
    }
    rows.Drop(TripEnd{NodeOf(root), direction});
    rows.Put(std::move(row));
  }

  void Apply(const std::vector<EdgeChange>& changes) {
    const std::vector<ArcChange> done = network_.Apply(model.DeltaFor(changes, ++version_));
    rows.Follow(node_count(), done);
  }

  void SetCost(int64_t edge, Weight cost) {
    model.edges[edge].cost = cost;
    model.ForgetDistances();
    Apply({{.edge = edge, .cost = cost}});
  }

  Weight HorizonOf(int64_t root) const { return rows.at(NodeOf(root), kForward).horizon; }

  // A sweep's sums may differ from Dijkstra's in their last bits.
  void Remember(int64_t root, const std::vector<Weight>& by_id) {
    auto row = std::make_shared<ExactRow>(TripEnd{NodeOf(root), kForward}, node_count());
    for (int64_t id = 1; id <= std::ssize(by_id); ++id) row->distances[NodeOf(id)] = by_id[id - 1];
    rows.Drop(TripEnd{NodeOf(root), kForward});
    rows.Put(std::move(row));
  }

  // Adds the distances that are still known to `known`.
  testing::AssertionResult KeepsItsInvariant(size_t& known) const {
    for (size_t i = 0; i < rows.size(); ++i) {
      const ExactRow& row = rows[i];
      const Weight horizon = rows.at(row.root, row.direction).horizon;
      const auto root = std::get<int64_t>(network_.IdOf(row.root));
      for (const int64_t id : model.vertices) {
        const Node node = NodeOf(id);
        const Weight right =
            row.direction == kForward ? model.Distance(root, id) : model.Distance(id, root);
        const bool is_known = row.distances[node] < horizon;
        known += is_known ? 1 : 0;
        if (is_known ? !SameDistance(row.distances[node], right) : right < horizon * (1 - 1e-9)) {
          return testing::AssertionFailure()
                 << root << " and " << id << " are " << right << " apart; horizon " << horizon;
        }
      }
    }
    return testing::AssertionSuccess();
  }

  Model model;

 private:
  Node node_count() const { return network_.core().vertex_count(); }
  Node NodeOf(int64_t id) const { return network_.graph().RequireVertex(id); }

  Network network_;
  uint64_t version_ = 0;

 public:
  RowTable rows{node_count()};
};

//   1 -10-> 2 -10-> 3 -10-> 4,  and edge 4 from 1 to 3 at 50.
Horizons RowAlongALine() {
  Model model;
  model.vertices = {1, 2, 3, 4};
  model.edges = {{1, {1, 2, 10, kInfinity}},
                 {2, {2, 3, 10, kInfinity}},
                 {3, {3, 4, 10, kInfinity}},
                 {4, {1, 3, 50, kInfinity}}};
  Horizons line(model);
  line.Remember(1, kForward);
  return line;
}

TEST(Horizon, FallsToTheFarEndOfADearerArcOnAShortestRoute) {
  Horizons line = RowAlongALine();
  line.SetCost(4, 60);
  EXPECT_EQ(line.HorizonOf(1), kInfinity);
  line.SetCost(3, 11);
  EXPECT_THAT(line.HorizonOf(1), testing::AllOf(testing::Gt(29.999), testing::Le(30)));
  line.SetCost(2, kInfinity);
  EXPECT_THAT(line.HorizonOf(1), testing::AllOf(testing::Gt(19.999), testing::Le(20)));
}

TEST(Horizon, FallsToTheLengthOfARouteThatACheaperArcShortens) {
  Horizons line = RowAlongALine();
  line.SetCost(4, 20);
  EXPECT_EQ(line.HorizonOf(1), kInfinity);
  line.SetCost(4, 15);
  EXPECT_EQ(line.HorizonOf(1), 15);
  line.SetCost(4, 0);
  EXPECT_EQ(line.rows.size(), 0);
}

TEST(Horizon, AllowsForTheRoundingOfASweep) {
  Horizons line = RowAlongALine();
  line.SetCost(3, 0);
  line.Remember(1, {0, std::nextafter(10.0, 11.0), std::nextafter(20.0, 0.0), 20 - 1e-14});
  line.SetCost(2, kInfinity);
  size_t known = 0;
  EXPECT_TRUE(line.KeepsItsInvariant(known));
  EXPECT_EQ(known, 2);
}

TEST(Horizon, PartsTrueDistancesFromLowerBoundsThroughAnyChanges) {
  Random random(1);
  for (const Weights weights : kAllWeights) {
    SCOPED_TRACE(static_cast<int>(weights));
    Horizons horizons(Model::RandomGraph(40, weights, random));
    size_t known = 0;
    for (int round = 0; round < 30; ++round) {
      horizons.Remember(horizons.model.AnyVertex(random), round % 2 == 0 ? kForward : kBackward);
      std::vector<EdgeChange> changes(1 + random.Below(3));
      for (EdgeChange& change : changes)
        change = horizons.model.Change(weights, /*structural=*/true, random);
      horizons.Apply(changes);
      ASSERT_TRUE(horizons.KeepsItsInvariant(known));
    }
    EXPECT_GT(known, 100);
  }
}

}  // namespace
}  // namespace cairn

#include "src/hierarchy/top/top.h"

#include <hwy/targets.h>

#include <numeric>

#include "src/hierarchy/top/lazy_top.h"
#include "src/hierarchy/top/top_search.h"
#include "src/hierarchy/top/top_sweep.h"
#include "tests/support/fixtures.h"

namespace cairn {
namespace {

// Checks a top of the core of `network` against the model's distances between its nodes.
class TopCheck {
 public:
  TopCheck(const Network& network, const Model& model, Random& random)
      : network_(network), model_(model), random_(random) {}

  void Sweep(const Top& top, Direction direction) {
    std::vector<std::vector<Entry>> starts(1 + random_.Below(TopSweep::kWidth));
    for (std::vector<Entry>& entries : starts) entries = SomeEntries();
    std::vector<Node> goals(1 + random_.Below(12));
    for (Node& goal : goals) goal = AnyNode();
    random_.Below(2) == 0 ? sweep_.Aim(top, direction, goals) : sweep_.AimAtAll(top, direction);
    sweep_.Run(std::vector<std::span<const Entry>>(starts.begin(), starts.end()));
    for (const Node goal : goals) {
      for (size_t lane = 0; lane < starts.size(); ++lane) {
        const std::vector<Entry> end = {{goal, 0}};
        ASSERT_PRED2(
            SameDistance, sweep_.line(goal)[lane],
            direction == kForward ? Between(starts[lane], end) : Between(end, starts[lane]));
      }
    }
  }

  void Climb(const Top& top) {
    const std::array sides = {SomeEntries(), SomeEntries()};
    Weight best = kInfinity;
    const bool found = search_.Find(top, {sides[0], sides[1]}, best);
    ASSERT_PRED2(SameDistance, best, Between(sides[0], sides[1]));
    ASSERT_EQ(found, best != kInfinity);
    if (!found) return;
    const auto taken = [&](Direction side) {
      const Node end = search_.EndOf(top, side, sides[side]);
      return std::vector{*std::ranges::find(sides[side], end, &Entry::vertex)};
    };
    ASSERT_PRED2(SameDistance, best, Between(taken(kForward), taken(kBackward)));
  }

 private:
  Node AnyNode() { return static_cast<Node>(random_.Below(network_.core().vertex_count())); }

  std::vector<Entry> SomeEntries() {
    std::vector<Entry> entries;
    for (size_t left = 1 + random_.Below(3); left > 0; --left)
      Offer({AnyNode(), static_cast<Weight>(random_.Below(3))}, entries);
    return entries;
  }

  Weight Between(const std::vector<Entry>& sources, const std::vector<Entry>& targets) const {
    Weight best = kInfinity;
    for (const Entry& source : sources) {
      for (const Entry& target : targets) {
        const Weight across = model_.Distance(std::get<int64_t>(network_.IdOf(source.vertex)),
                                              std::get<int64_t>(network_.IdOf(target.vertex)));
        best = std::min(best, source.distance + across + target.distance);
      }
    }
    return best;
  }

  const Network& network_;
  const Model& model_;
  Random& random_;
  TopSweep sweep_;
  TopSearch search_;
};

void ExpectRightTop(const Network& network, const Top& top, const Model& model, Random& random) {
  TopCheck check(network, model, random);
  for (const Direction direction : {kForward, kBackward})
    ASSERT_NO_FATAL_FAILURE(check.Sweep(top, direction));
  for (int i = 0; i < 10; ++i) ASSERT_NO_FATAL_FAILURE(check.Climb(top));
}

std::vector<Vertex> Shuffled(size_t count, Random& random) {
  std::vector<Vertex> order(count);
  std::iota(order.begin(), order.end(), 0);
  random.Shuffle(order);
  return order;
}

TEST(Top, AnyOrderGivesLemonsDistancesWithEveryInstructionSet) {
  Random random(1);
  for (const int64_t target : hwy::SupportedAndGeneratedTargets()) {
    hwy::SetSupportedTargetsForTest(target);
    for (const Weights weights : kAllWeights) {
      SCOPED_TRACE(hwy::TargetName(target) + std::to_string(static_cast<int>(weights)));
      const Model model = Model::RandomGraph(200, weights, random);
      const Network network{Graph(model.ToTable())};
      const TopTree tree(network.core(), Shuffled(200, random));
      ExpectRightTop(network, Top(network.core(), tree, TopShape(network.core(), tree)), model,
                     random);
    }
  }
  hwy::SetSupportedTargetsForTest(0);
}

TEST(Top, LagsBehindItsCoreUntilEnoughWorkHasWaited) {
  Random random(2);
  int lags = 0;
  for (const Weights weights : kAllWeights) {
    Model model = Model::RandomGraph(200, weights, random);
    std::vector<Vertex> order = Shuffled(200, random);
    order.resize(130);
    Network network(Graph(model.ToTable()), order);
    for (uint64_t version = 1; version <= 12; ++version) {
      LazyTop& top = network.hierarchy()->top();
      if (top.ready() == nullptr) {
        ++lags;
        top.Await(100);
        ASSERT_EQ(top.WeighIfDue(network.hierarchy()->core()), 0);
        top.Await(1'000'000'000);
        ASSERT_GT(top.WeighIfDue(network.hierarchy()->core()), 0);
      }
      const Network before = network;
      const Model model_before = model;
      network.Apply(model.DeltaFor({model.Change(weights, /*structural=*/true, random)}, version));
      ASSERT_NO_FATAL_FAILURE(
          ExpectRightTop(before, *before.hierarchy()->top().ready(), model_before, random));
    }
  }
  EXPECT_GT(lags, 30);
  EXPECT_LT(lags, 115);  // A change that stays within a cell keeps the top.
}

}  // namespace
}  // namespace cairn

#include "storage/graph/edits/usual_costs.h"

#include <map>

#include "storage/graph/edits/bulk_writer.h"
#include "tests/storage/graph/mirrored.h"
#include "tests/support/fixtures.h"

namespace cairn {
namespace {

using CostsById = std::map<int64_t, CostPair>;

Weight AnyCostOrClosed(Random& random) {
  // So few values that a row is often set to what it holds.
  return random.Pick(std::array<Weight, 5>{0, 0.1, 7, kMaxWeight, kInfinity});
}

CostPair AnyCostPair(Random& random) { return {AnyCostOrClosed(random), AnyCostOrClosed(random)}; }

// ForEach() and Find() must agree on it.
CostsById RememberedCosts(sqlite::Connection& db, int64_t last_id) {
  UsualCosts usual(db);
  CostsById listed;
  usual.ForEach(
      [&](const Id& id, const CostPair& costs) { listed[std::get<int64_t>(id)] = costs; });
  for (int64_t id = 1; id <= last_id; ++id)
    EXPECT_EQ(usual.Find(id), listed.contains(id) ? std::optional(listed[id]) : std::nullopt);
  return listed;
}

// A sheet looks up few rows one by one, and reads all for many. Only writing it stores anything.
TEST(UsualCosts, AreWhatTheLastSheetThatWasWrittenHad) {
  constexpr int kEdges = 200;
  const Folder folder;
  const Mirrored stored(folder.Store(ChainOf(kEdges)).path);
  const Graph& graph = *stored.graph;
  const CostPair in_graph = {1, kInfinity};
  sqlite::Connection db(stored.path, sqlite::Access::kWrite);
  const sqlite::Transaction transaction(db, sqlite::Access::kWrite);
  sqlite::Statement reweigh(db, "UPDATE edges SET cost = 99, reverse_cost = 98 WHERE id = ?");
  UsualCosts usual(db);
  Random random(1);
  CostsById written;
  for (int batch = 0; batch < 2000; ++batch) {
    SCOPED_TRACE(batch);
    CostSheet sheet(graph, usual);
    CostsById model = written;
    CostsById now;
    if (random.Below(10) == 0) {
      sheet.RestoreAll();
      now = std::exchange(model, {});
    }
    for (uint64_t steps = random.Below(24); steps > 0; --steps) {
      const int64_t id = 1 + static_cast<int64_t>(random.Below(16));
      const EdgeIndex e = graph.RequireEdge(id);
      const CostPair before = now.contains(id) ? now[id] : in_graph;
      ASSERT_EQ(sheet.At(e).now, before);
      ASSERT_EQ(sheet.At(e).usual, model.contains(id) ? model[id] : before);
      if (random.Below(3) == 0) continue;
      const bool temporary = random.Below(2) == 0;
      const CostPair costs = now[id] = AnyCostPair(random);
      sheet.Set(e, {costs[0], costs[1]}, temporary);
      if (temporary) model.try_emplace(id, before);
      if (!temporary && model.contains(id)) model[id] = costs;
    }
    if (random.Below(5) > 0) {
      const bool triggers_fire = random.Below(2) == 0;
      for (const auto& [id, costs] : now) {
        if (triggers_fire) reweigh.With(id).Run();
      }
      WriteUsualCosts(db, graph, sheet, usual, triggers_fire);
      written = model;
    }
    ASSERT_EQ(RememberedCosts(db, 16), written);
  }
}

// Each edge's two pairs of costs, as the manual on traffic reports describes them.
struct TrafficModel {
  EdgeChange Change(int64_t id, bool temporary, Random& random) {
    EdgeChange change{.edge = id};
    std::array<std::optional<Weight>, 2> costs;
    if (temporary && random.Below(3) == 0) {
      change.scale = EdgeChange::Scale::kFactor;
      change.amount = 0.5;
      for (const size_t way : {0, 1}) {
        if (usual[id][way] != kInfinity) costs[way] = usual[id][way] / 2;
      }
    } else {
      const uint64_t ways = random.Below(3);
      if (ways != 1) costs[0] = change.cost = AnyCostOrClosed(random);
      if (ways != 0) costs[1] = change.reverse_cost = AnyCostOrClosed(random);
    }
    for (const size_t way : {0, 1}) {
      now[id][way] = costs[way].value_or(now[id][way]);
      if (!temporary) usual[id][way] = costs[way].value_or(usual[id][way]);
    }
    return change;
  }

  // Deletes an edge, and adds another under its id.
  void Renew(int64_t id, std::vector<EdgeChange>& changes) {
    changes.push_back({.edge = id, .remove = true});
    changes.push_back({.edge = id, .from = id - 1, .to = id, .cost = 3, .reverse_cost = 4});
    now[id] = usual[id] = {3, 4};
  }

  CostsById now;
  CostsById usual;
};

TEST(UsualCosts, OutlastReportsAndFollowLastingChanges) {
  constexpr int kEdges = 1100;
  for (uint64_t seed = 1; seed <= 4; ++seed) {
    const Folder folder;
    Mirrored stored(folder.Store(ChainOf(kEdges)).path);
    sqlite::Connection db(stored.path, sqlite::Access::kWrite);
    TrafficModel model;
    for (int64_t id = 1; id <= kEdges; ++id) model.now[id] = model.usual[id] = {1, kInfinity};
    Random random(seed);
    const auto any_edge = [&] { return 1 + static_cast<int64_t>(random.Below(8)); };
    for (int round = 0; round < 150; ++round) {
      SCOPED_TRACE(fmt::format("seed {}, round {}", seed, round));
      const uint64_t kind = random.Below(10);
      if (kind == 9) {
        const int64_t id = any_edge();
        stored.Edit(fmt::format("UPDATE edges SET cost = {} WHERE id = {}", round, id));
        model.now[id][0] = model.usual[id][0] = round;
      } else {
        const UpdateTerms terms{.temporary = kind < 6, .replace = kind < 2};
        if (terms.replace) model.now = model.usual;
        // A long batch is written in bulk, without triggers. An empty one that replaces is a reset.
        const uint64_t size = kind == 0 ? 0 : random.Below(8) == 0 ? 1000 : 1 + random.Below(4);
        const std::array ids = {any_edge(), any_edge(), any_edge()};
        std::vector<EdgeChange> changes;
        if (kind == 8) model.Renew(ids[0], changes);
        for (int64_t id = 1; size == 1000 && id <= kEdges; ++id)
          changes.push_back(model.Change(id, terms.temporary, random));
        while (changes.size() < size)
          changes.push_back(model.Change(random.Pick(ids), terms.temporary, random));
        stored.Update(changes, terms);
      }
      CostsById usual = RememberedCosts(db, kEdges);
      if (kind == 0) {
        ASSERT_THAT(usual, testing::IsEmpty());
      }
      CostsById now;
      for (int64_t id = 1; id <= kEdges; ++id) {
        const Edge& edge = stored.graph->edge(stored.graph->RequireEdge(id));
        now[id] = {edge.cost, edge.reverse_cost};
        usual.try_emplace(id, now[id]);
      }
      ASSERT_EQ(now, model.now);
      ASSERT_EQ(usual, model.usual);
    }
    EXPECT_TRUE(stored.IsAsFresh());
  }
}

}  // namespace
}  // namespace cairn

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <thread>

#include "storage/graph/graph_writer.h"
#include "tests/support/fixtures.h"

namespace cairn {
namespace {

using testing::HasSubstr;
using testing::StartsWith;

Weight Distance(LiveDatabase& database, const Id& from, const Id& to) {
  RoutePlanner planner(database.routers());
  planner.Begin();
  return planner.FindRoute({.from = from, .to = to}).route.distance;
}

void ExpectOtherQuestions(LiveDatabase& database, const Model& model, Random& random) {
  RoutePlanner planner(database.routers());
  planner.Begin();
  const std::array ids = {model.AnyVertex(random), model.AnyVertex(random),
                          model.AnyVertex(random)};
  const std::vector<Place> vertices(ids.begin(), ids.end());
  const std::vector<Weight> cells = planner.Matrix(vertices, vertices).distances;
  for (size_t i = 0; i < cells.size(); ++i)
    ASSERT_PRED2(SameDistance, cells[i], model.Distance(ids[i / 3], ids[i % 3]));
  EXPECT_PRED2(SameDistance,
               planner.FindRoute({.from = ids[0], .to = ids[2], .via = {ids[1]}}).route.distance,
               cells[1] + cells[5]);
  const Weight limit = std::min(model.Distance(ids[0], ids[1]), 1e200);
  const std::vector<Entry> near = planner.Within({vertices.data(), 1}, {limit}).found;
  EXPECT_TRUE(std::ranges::is_sorted(near, {}, &Entry::distance));
  EXPECT_EQ(near.size(), std::ranges::count_if(model.vertices, [&](int64_t id) {
              return model.Distance(ids[0], id) <= limit;
            }));
}

TEST(Live, AgreesWithAModelThroughChangesSwapsAndRestarts) {
  for (uint64_t seed = 0; seed < 12; ++seed) {
    SCOPED_TRACE(seed);
    Random random(seed);
    const Weights weights = kAllWeights[seed % kAllWeights.size()];
    Model model = Model::RandomGraph(250, weights, random);
    const Folder folder;
    DatabaseOptions options = folder.Store(model.ToTable());
    options.sync = false;
    options.router.engine = seed % 4 == 3 ? EngineKind::kAlt : EngineKind::kCore;
    options.router.policy = seed % 3 == 0 ? Policy::kClassic : Policy::kGuarded;
    uint64_t version = 0;
    for (int run = 0; run < 4; ++run) {
      // Every other run learns nothing, so the next finds state from an older graph.
      options.state = run % 2 == 1 ? "none" : "";
      LiveDatabase database(options);
      for (int round = 0; round < 15; ++round) {
        ASSERT_NO_FATAL_FAILURE(ExpectExact(database, model, 12, random));
        std::vector<EdgeChange> changes(round == 7 ? 100 : 1 + random.Below(4));
        for (EdgeChange& change : changes)
          change = model.Change(weights, run >= 2 && round % 3 == 1, random);
        ASSERT_EQ(database.Update(changes), ++version);
      }
      ASSERT_NO_FATAL_FAILURE(ExpectOtherQuestions(database, model, random));
    }
  }
}

TEST(Live, EveryAnswerIsExactForItsVersionOnManyThreads) {
  for (const EngineKind engine : {EngineKind::kCore, EngineKind::kAlt, EngineKind::kCh}) {
    Random random(1);
    std::vector<Model> versions = {Model::RandomGraph(300, Weights::kSmall, random)};
    std::vector<std::vector<EdgeChange>> batches;
    for (int i = 0; i < 60; ++i) {
      Model next = versions.back();
      batches.push_back({next.Change(Weights::kSmall, i % 10 == 9, random),
                         next.Change(Weights::kSmall, false, random)});
      versions.push_back(std::move(next));
    }
    const Folder folder;
    DatabaseOptions options = folder.Store(versions[0].ToTable());
    options.router = SmallCore({.engine = engine, .landmarks = 4, .delta = 5, .budget = 1});
    LiveDatabase database(options);

    std::atomic<uint64_t> acknowledged = 0;
    std::atomic<uint64_t> answered = 0;
    std::vector<std::jthread> readers;
    for (uint64_t seed = 0; seed < 3; ++seed) {
      readers.emplace_back([&, models = versions, seed](const std::stop_token& stop) {
        for (Random own(seed); !stop.stop_requested(); ++answered) {
          const uint64_t least = acknowledged;
          const int64_t from = models[0].AnyVertex(own);
          const int64_t to = models[0].AnyVertex(own);
          RoutePlanner planner(database.routers());
          planner.Begin();
          EXPECT_GE(planner.graph().version(), least);
          EXPECT_TRUE(models[planner.graph().version()].Agrees(
              planner.graph(), from, to,
              planner.FindRoute({.from = from, .to = to, .path = true}).route));
        }
      });
    }
    for (const std::vector<EdgeChange>& batch : batches) {
      acknowledged = database.Update(batch);
      for (const uint64_t goal = answered + 30; answered < goal;) std::this_thread::yield();
    }
    database.Save();
  }
}

class SmallDatabase : public testing::Test {
 protected:
  Folder folder;
  DatabaseOptions options = folder.Store(Read("1 2 4\n2 3 5\n1 3 20\n").table);
  LiveDatabase database{options};

  void Edit(const std::string& sql) {
    RunSql(options.path, sql);
    database.Follow();
  }
};

TEST_F(SmallDatabase, ARefusedBatchChangesNothing) {
  const auto refusal = [&](const EdgeChange& bad) {
    return Failure([&] { database.Update(std::vector<EdgeChange>{{.edge = 1, .cost = 9}, bad}); });
  };
  EXPECT_EQ(refusal({.edge = 5, .cost = 1}), "unknown_edge: change 2: no edge 5 in the graph");
  EXPECT_THAT(refusal({.edge = 2, .cost = -1}),
              StartsWith("bad_request: change 2: cost -1 is negative"));
  EXPECT_THAT(refusal({.from = 3, .to = 1, .cost = 1}), StartsWith("unknown_edge"));
  EXPECT_THAT(refusal({.from = 8, .to = 1, .cost = 1}), StartsWith("unknown_vertex"));
  EXPECT_THAT(refusal({.edge = 2, .from = 3, .to = 1, .cost = 1}), HasSubstr("exists"));
  EXPECT_THAT(refusal({.edge = 9, .from = 3, .to = "x", .cost = 1}), HasSubstr("is text"));
  EXPECT_THAT(refusal({.edge = 2}), StartsWith("bad_request"));
  database.Follow();
  EXPECT_EQ(Distance(database, 1, 2), 4);
  EXPECT_EQ(database.stamp().version, 0);
}

TEST_F(SmallDatabase, FollowsSmallSqlEditsWithoutReloading) {
  const uint64_t layout = database.router().view().layout;
  Edit("UPDATE edges SET cost = 1.5 WHERE id = 2");
  EXPECT_EQ(Distance(database, 1, 3), 5.5);
  Edit("UPDATE edges SET cost = -1, reverse_cost = 2 WHERE id = 1");
  EXPECT_EQ(Distance(database, 1, 3), 20);
  EXPECT_EQ(Distance(database, 2, 1), 2);
  Edit("INSERT OR REPLACE INTO edges VALUES (3, 1, 50, 7, NULL)");
  EXPECT_EQ(Distance(database, 1, 50), 7);
  Edit("INSERT INTO vertices (id) VALUES (50)");
  Edit("UPDATE edges SET id = 30 WHERE id = 3; DELETE FROM edges WHERE id = 30");
  EXPECT_EQ(Distance(database, 1, 50), kInfinity);
  Edit("DELETE FROM vertices WHERE id IN (50, 1)");
  EXPECT_THAT(Failure([&] { Distance(database, 1, 50); }), HasSubstr("no vertex 50"));
  EXPECT_EQ(database.router().view().layout, layout);
}

TEST_F(SmallDatabase, FollowsInTheBackgroundOnItsOwnThreads) {
  RunSql(options.path, "UPDATE edges SET cost = 1 WHERE id = 3");
  // One wait gives up after 3 seconds, which a loaded machine may need.
  for (int waits = 0; Failure([&] { database.AwaitVersion(1); }) != "no error"; ++waits)
    ASSERT_LT(waits, 20);
  EXPECT_EQ(Distance(database, 1, 3), 1);
}

TEST_F(SmallDatabase, TheSchemaRefusesWhatIsNoWeight) {
  for (const char* value : {"'slow'", "9e999", "x'00'"}) {
    EXPECT_THAT(Failure([&] { Edit(fmt::format("UPDATE edges SET cost = {}", value)); }),
                HasSubstr("cost must be a finite number"));
  }
  EXPECT_THAT(Failure([&] { Edit("UPDATE edges SET source = 'x'"); }),
              HasSubstr("source and target must be integer"));
}

TEST_F(SmallDatabase, TheLogIsBoundedAndALaggardReloads) {
  Edit(
      "BEGIN; UPDATE edges SET cost = 2 WHERE id = 3;"
      "WITH RECURSIVE n(i) AS (SELECT 10 UNION ALL SELECT i + 1 FROM n WHERE i < 110000) INSERT "
      "INTO vertices (id) SELECT i FROM n; COMMIT");
  EXPECT_LE(sqlite::Connection(options.path, sqlite::Access::kRead)
                .Integer("SELECT count(*) FROM cairn_changes"),
            kChangeLogLength + 1024);
  EXPECT_EQ(Distance(database, 1, 3), 2);
  EXPECT_EQ(Distance(database, 1, 110'000), kInfinity);
}

TEST_F(SmallDatabase, FollowsAReplacedTableAndANewImport) {
  Edit(
      "DROP TABLE edges; CREATE TABLE edges (id, source, target, cost, reverse_cost); INSERT INTO "
      "edges VALUES (1, 1, 3, 6, NULL)");
  EXPECT_EQ(Distance(database, 1, 3), 6);
  Edit("UPDATE edges SET cost = 8");
  EXPECT_EQ(Distance(database, 1, 3), 8);
  const uint64_t version = database.stamp().version;
  WriteGraph(options.path, Read("a b 2\n").table, {.replace = true});
  database.Follow();
  EXPECT_EQ(database.Update(std::vector<EdgeChange>{{.edge = 2, .from = "b", .to = 7, .cost = 1}}),
            version + 2);
  EXPECT_EQ(Distance(database, "a", "7"), 3);
}

TEST_F(SmallDatabase, AnUpdateWaitsForALockWithinALimit) {
  sqlite::Connection other(options.path, sqlite::Access::kWrite);
  other.Execute("BEGIN IMMEDIATE; UPDATE edges SET cost = 1 WHERE id = 2");
  const std::vector<EdgeChange> change = {{.edge = 1, .cost = 2}};
  EXPECT_THAT(Failure([&] { database.Update(change); }),
              testing::AllOf(StartsWith("storage"), HasSubstr("locked")));
  EXPECT_EQ(Distance(database, 1, 3), 9);
  const std::jthread releaser([&] {
    std::this_thread::sleep_for(std::chrono::milliseconds(200));
    other.Execute("COMMIT");
  });
  EXPECT_EQ(database.Update(change), 2);
  EXPECT_EQ(Distance(database, 1, 3), 3);
}

}  // namespace
}  // namespace cairn

#include "storage/graph/graph_store.h"

#include <fmt/core.h>

#include <filesystem>
#include <thread>

#include "storage/checker.h"
#include "tests/storage/graph/mirrored.h"
#include "tests/support/fixtures.h"

namespace cairn {
namespace {

using testing::HasSubstr;
using testing::StartsWith;

std::vector<EdgeChange> AllCosting(int64_t edges, Weight cost) {
  std::vector<EdgeChange> changes;
  for (int64_t id = edges; id > 0; --id) changes.push_back({.edge = id, .cost = cost});
  return changes;
}

constexpr const char* kLoseTheLog = "; DELETE FROM cairn_changes";

TEST(GraphStore, LargeBatchesReachTheTableAndOtherProcesses) {
  Random random(1);
  Model model = Model::RandomGraph(400, Weights::kReal, random);
  const Folder folder;
  Mirrored writer(folder.Store(model.ToTable()).path);
  Mirrored follower(writer.path);
  for (uint64_t version = 1; version <= 4; ++version) {
    std::vector<EdgeChange> changes(version == 3 ? 5 : 1500);
    for (EdgeChange& change : changes) change = model.Change(Weights::kReal, version > 1, random);
    ASSERT_EQ(writer.Update(changes), version);
    follower.store.Follow(follower);
    EXPECT_TRUE(writer.IsAsFresh());
    EXPECT_TRUE(follower.IsAsFresh());
    const auto stored = Contents(ReadStoredGraph(writer.path).graph);
    for (const auto& [id, row] : model.edges) {
      ASSERT_EQ(stored.at(fmt::format("edge {}", id)),
                fmt::format("{} {} {} {}", row.source, row.target, row.cost, row.reverse_cost));
    }
  }
  EXPECT_EQ(writer.reloads + follower.reloads, 0);
}

TEST(GraphStore, ALargeBatchTakesTextIds) {
  EdgeTable table = Read("a b 1\n").table;
  table.edge_ids.Intern("second");
  table.edges.push_back(table.edges[0]);
  const Folder folder;
  Mirrored writer(folder.Store(table).path);
  std::vector<EdgeChange> changes(1200, {.edge = "second", .cost = 7});
  changes.push_back({.edge = 1, .cost = kInfinity, .reverse_cost = 2});
  writer.Update(changes);
  EXPECT_TRUE(writer.IsAsFresh());
  EXPECT_EQ(Ask(writer.path, "SELECT total(cost) + total(reverse_cost) FROM edges"), 9);
}

TEST(GraphStore, LargeBatchesKeepTheLogBoundedAndTellEvenOfTooManyRows) {
  constexpr int kEdges = kChangeLogLength + 10;
  const Folder folder;
  Mirrored writer(folder.Store(ChainOf(kEdges)).path);
  Mirrored follower(writer.path);
  for (const int edges : {60'000, 60'001, kEdges}) {
    writer.Update(AllCosting(edges, edges));
    follower.store.Follow(follower);
    EXPECT_EQ(follower.last_edge_count(), edges);
    EXPECT_EQ(follower.graph->edge(edges - 1).cost, edges);
  }
  EXPECT_EQ(Ask(writer.path, "SELECT count(*) FROM cairn_changes"), kChangeLogLength);
  EXPECT_EQ(follower.reloads, 0);
}

TEST(GraphStore, UsersTriggersAndChecksHoldInLargeBatches) {
  const Folder folder;
  Mirrored writer(folder.Store(ChainOf(2000)).path);
  writer.Update(AllCosting(1500, 2));
  RunSql(writer.path,
         "CREATE TRIGGER toll AFTER UPDATE OF cost ON edges WHEN new.id < 2000 BEGIN"
         " UPDATE edges SET cost = cost + 1 WHERE id = 2000; END");
  EXPECT_EQ(writer.Update(AllCosting(1500, 3)), 2);
  EXPECT_EQ(writer.graph->edge(1999).cost, 1501);
  EXPECT_TRUE(writer.IsAsFresh());
  RunSql(writer.path, "DROP TRIGGER toll; ALTER TABLE edges ADD note CHECK (cost < 5000)");
  EXPECT_THAT(Failure([&] { writer.Update(AllCosting(1500, 5000)); }), HasSubstr("CHECK"));
  EXPECT_TRUE(writer.IsAsFresh());
}

TEST(GraphStore, AnUpdateCountsWhileItsTriggerIsMissing) {
  const Folder folder;
  Mirrored writer(folder.Store(ChainOf(3)).path);
  RunSql(writer.path, "DROP TRIGGER cairn_edges_update");
  writer.Update(AllCosting(1, 5));
  EXPECT_EQ(writer.graph->edge(0).cost, 5);
  EXPECT_TRUE(writer.IsAsFresh());
}

TEST(GraphStore, AChangeBetweenTwoEndsTouchesOnlyTheirEdges) {
  std::string star;
  for (int v = 1; v <= 50; ++v) star += fmt::format("0 {0} 1\n{0} 0 1\n", v);
  const Folder folder;
  Mirrored writer(folder.Store(Read(star).table).path);
  writer.Update({{.edge = 200, .from = 7, .to = 0, .reverse_cost = 9},
                 {.edge = 201, .from = 0, .to = 99, .cost = 9},
                 {.from = 0, .to = 7, .cost = 2, .reverse_cost = 3},
                 {.from = 0, .to = 99, .cost = 4}});
  EXPECT_EQ(writer.last_edge_count(), 4);
  auto rows = Contents(*writer.graph);
  EXPECT_EQ(rows["edge 13"], "0 7 2 inf");
  EXPECT_EQ(rows["edge 14"], "7 0 3 inf");
  EXPECT_EQ(rows["edge 200"], "7 0 inf 2");
  EXPECT_EQ(rows["edge 201"], "0 99 4 inf");
  EXPECT_TRUE(writer.IsAsFresh());
}

TEST(GraphStore, SchedulesFollowWithoutReadingAllTables) {
  const Folder folder;
  Mirrored store(folder.Store(ChainOf(5)).path);
  for (const char* sql : {
           "INSERT INTO travel_times VALUES (1, 0, 5), (1, 10, 6), (8, 0, 3), (9, 0, 4)",
           "INSERT INTO departures VALUES (2, 7, 9, 'bus'), (2, 1, 3, ''), (10, 1, 2, '')",
           "UPDATE departures SET edge = 3 WHERE mode = 'bus'",
           "DELETE FROM travel_times WHERE time = 10",
           "INSERT INTO edges VALUES (8, 0, 5, 1, NULL)",
           "UPDATE edges SET id = 10 WHERE id = 1",
           "UPDATE edges SET id = 1 WHERE id = 10",
           "DELETE FROM edges WHERE id = 2; INSERT INTO edges VALUES (2, 1, 2, 1, NULL)",
       }) {
    store.Edit(sql);
    EXPECT_TRUE(store.IsAsFresh()) << sql;
    EXPECT_TRUE(store.last.vertices.empty()) << sql;
  }
  for (const std::vector<EdgeChange>& changes : std::vector<std::vector<EdgeChange>>{
           {{.edge = 9, .from = 5, .to = 0, .cost = 1}},
           {{.edge = 8, .remove = true}},
           {{.edge = 3, .remove = true}, {.edge = 3, .from = 2, .to = 3, .cost = 1}}}) {
    store.Update(changes);
    EXPECT_TRUE(store.IsAsFresh());
    EXPECT_EQ(store.last_edge_count(), 1);
  }
  EXPECT_EQ(store.graph->schedule_count(), 2);
  EXPECT_EQ(store.reloads, 0);
}

TEST(GraphStore, NoEdgeIsAddedOntoAFaultySchedule) {
  const Folder folder;
  Mirrored store(folder.Store(ChainOf(2)).path);
  store.Edit(
      "INSERT INTO travel_times VALUES (7, 0, 1), (7, 1, 1);"
      "UPDATE travel_times SET cost = 50 WHERE time = 0");
  EXPECT_THAT(Failure([&] { store.Update({{.edge = 7, .from = 0, .to = 2, .cost = 1}}); }),
              StartsWith("bad_request: change 1: edge 7 has travel_times in which"));
  EXPECT_TRUE(store.IsAsFresh());
}

TEST(GraphStore, WithoutTheLogOnlyWhatDiffersIsDelivered) {
  const Folder folder;
  Mirrored store(folder.Store(ChainOf(1000)).path);
  const auto edit = [&](const std::string& sql, int reloads) {
    store.Edit(sql + kLoseTheLog);
    EXPECT_TRUE(store.IsAsFresh()) << sql;
    EXPECT_EQ(store.reloads, reloads) << sql;
  };
  edit("UPDATE edges SET reverse_cost = iif(id <= 300, 2, NULL)", 0);
  EXPECT_EQ(store.last_edge_count(), 300);
  edit("DELETE FROM edges WHERE id = 1; DELETE FROM vertices WHERE id IN (0, 1000)", 0);
  store.Edit("DELETE FROM edges WHERE id = 1000");
  EXPECT_TRUE(store.IsAsFresh());
  edit("INSERT INTO edges VALUES (1, 5, 2000, 1, 1); UPDATE edges SET target = 9 WHERE id = 3", 0);
  edit("UPDATE vertices SET x = 1, y = 2 WHERE id = 4", 0);
  edit("INSERT INTO travel_times VALUES (4, 0, 1); INSERT INTO departures VALUES (5, 1, 2, '')", 0);
  edit("DELETE FROM travel_times; UPDATE departures SET mode = 'bus'", 0);
  edit("INSERT INTO roads VALUES (4, 10, 'Main'); INSERT INTO turns (path) VALUES ('7 8')", 0);
  edit("INSERT INTO junction_parts VALUES (7, 6, 1)", 0);
  edit("UPDATE edges SET cost = 4", 0);
  edit("UPDATE junction_parts SET junction = 8", 0);
  edit("UPDATE edges SET target = 0 WHERE id > 500", 1);
}

TEST(GraphStore, AnswersOnOtherThreadsStayExactWhileALargeEditIsRead) {
  Random random(1);
  const Model before = Model::RandomGraph(400, Weights::kSmall, random);
  Model after = before;
  for (auto& [id, row] : after.edges) row.cost += 3;
  const Folder folder;
  DatabaseOptions options = folder.Store(before.ToTable());
  options.router = SmallCore({.policy = Policy::kStatic});
  LiveDatabase database(options);
  const uint64_t layout = database.router().view().layout;
  const auto ask = [&](const Model& old, const Model& edited, Random& own) {
    const int64_t from = old.AnyVertex(own);
    const int64_t to = old.AnyVertex(own);
    RoutePlanner planner(database.routers());
    planner.Begin();
    const Route& route = planner.FindRoute({.from = from, .to = to, .path = true}).route;
    EXPECT_TRUE(
        (planner.graph().version() == 0 ? old : edited).Agrees(planner.graph(), from, to, route));
  };
  const std::jthread reader([&, before, after](const std::stop_token& stop) {
    for (Random own(2); !stop.stop_requested();) ask(before, after, own);
  });
  RunSql(options.path,
         fmt::format("BEGIN; UPDATE edges SET cost = cost + 3 {}; COMMIT", kLoseTheLog));
  database.Follow();
  EXPECT_EQ(database.router().view().graph().version(), before.edges.size());
  EXPECT_EQ(database.router().view().layout, layout);
  for (int i = 0; i < 100; ++i) ask(before, after, random);
}

class FormatOne : public testing::Test {
 protected:
  FormatOne() { std::filesystem::copy_file(CAIRN_TESTS "/format_1/g.db", path); }
  int64_t format() const { return Ask(path, "PRAGMA user_version"); }

  Folder folder;
  std::string path = folder.Path("g.db");
};

TEST_F(FormatOne, IsMigratedAtTheSameVersion) {
  const auto contents = Contents(ReadStoredGraph(path).graph);
  Mirrored store(path);
  EXPECT_EQ(format(), 2);
  EXPECT_EQ(Ask(path, "SELECT count(*) FROM sqlite_schema WHERE name LIKE 'cairn%ends'"), 2);
  EXPECT_EQ(Contents(*store.graph), contents);
  store.Edit(
      "UPDATE travel_times SET cost = cost + 1; UPDATE departures SET arrival = arrival + 1");
  EXPECT_FALSE(store.last.schedules.empty());
  EXPECT_TRUE(store.last.vertices.empty());
  EXPECT_TRUE(store.IsAsFresh());
}

TEST_F(FormatOne, StaysForThoseWhoOnlyRead) {
  const Stamp stamp = ReadStamp(path);
  CheckDatabase(path, folder.Path("none"), [](const std::string&) {});
  LiveDatabase database({.path = path, .state = "none", .read_only = true});
  database.Follow();
  EXPECT_EQ(format(), 1);
  EXPECT_TRUE(ReadStamp(path) == stamp);
}

TEST_F(FormatOne, CountsAVersionIfEditsMayHaveGoneUnlogged) {
  const uint64_t version = ReadStamp(path).version;
  RunSql(path, "DROP TRIGGER cairn_edges_update");
  EXPECT_EQ(Mirrored(path).graph->version(), version + 1);
  EXPECT_EQ(format(), 2);
}

}  // namespace
}  // namespace cairn

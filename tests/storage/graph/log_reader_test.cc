#include "storage/graph/log_reader.h"

#include <fmt/core.h>

#include <array>

#include "tests/storage/graph/mirrored.h"

namespace cairn {
namespace {

using testing::HasSubstr;

class EditedTriangle : public testing::Test {
 protected:
  void Edit(const std::string& sql) {
    RunSql(options.path, sql);
    database.Follow();
  }
  void Update(const std::vector<EdgeChange>& changes) { database.Update(changes); }
  Weight Between(const Id& from, const Id& to, std::optional<double> depart = {}) {
    return DistanceIn(database, {{.depart = depart}, from, to});
  }
  void Rewrite(const std::string& table, const std::string& columns, const std::string& rows) {
    Edit(fmt::format(
        "BEGIN; DROP TABLE {0}; CREATE TABLE {0} ({1}); INSERT INTO {0} VALUES {2}; COMMIT", table,
        columns, rows));
  }

  Folder folder;
  DatabaseOptions options = folder.Store(Read("1 2 4\n2 3 5\n1 3 20\n").table);
  LiveDatabase database{options};
};

TEST_F(EditedTriangle, AnEdgeThatReplaceDeletesIsGone) {
  Edit("CREATE UNIQUE INDEX ends ON edges (source, target)");
  Edit("INSERT OR REPLACE INTO edges (source, target, cost) VALUES (1, 2, 100)");
  EXPECT_EQ(Between(1, 3), 20);
  Edit("UPDATE OR REPLACE edges SET target = 3 WHERE cost = 100");
  EXPECT_EQ(Between(1, 3), 100);
}

TEST_F(EditedTriangle, AUsersTriggerCountsAndIsNotOverwritten) {
  Edit(
      "CREATE TRIGGER both_ways AFTER UPDATE OF cost ON edges BEGIN"
      " UPDATE edges SET reverse_cost = new.cost WHERE id = new.id; END");
  Update({{.edge = 1, .cost = 7}});
  EXPECT_EQ(Between(2, 1), 7);
  Update({{.edge = 1, .cost = 8}, {.edge = 1, .reverse_cost = 3}});
  EXPECT_EQ(Between(2, 1), 3);
}

TEST_F(EditedTriangle, ATriggerThatStopsCairnsHidesNothing) {
  Edit("CREATE TRIGGER enough AFTER UPDATE ON edges BEGIN SELECT RAISE (IGNORE); END");
  Edit("UPDATE edges SET cost = 1 WHERE id = 1");
  EXPECT_EQ(Between(1, 3), 6);
  Update({{.edge = 2, .cost = 1}});
  EXPECT_EQ(Between(1, 3), 2);
}

TEST_F(EditedTriangle, RowsStoredBeforeTheirEdgeCount) {
  Edit(
      "INSERT INTO departures VALUES (4, 10, 12, ''); INSERT INTO roads VALUES (4, 9, 'High'),"
      " (5, 9, 'Low')");
  const auto road = [&](const Id& id) {
    const View view = database.router().view();
    return view.graph().road(view.graph().RequireEdge(id)).name;
  };
  Update({{.edge = 4, .from = 3, .to = 1, .cost = 1}});
  EXPECT_EQ(Between(3, 1, 0), 12);
  EXPECT_EQ(road(4), "High");
  Edit("INSERT INTO edges VALUES (5, 3, 2, 1, NULL)");
  EXPECT_EQ(road(5), "Low");
  Edit("DELETE FROM edges WHERE id = 4; INSERT INTO edges VALUES (4, 3, 1, 2, NULL)");
  EXPECT_EQ(Between(3, 1, 0), 2);
}

TEST_F(EditedTriangle, TheSchemaRefusesOvertakingButNoValidProfile) {
  for (const char* rows : {"(1, 0, 100), (1, 10, 1)", "(1, 10, 1), (1, 0, 100)"}) {
    EXPECT_THAT(Failure([&] { Edit(std::string("INSERT INTO travel_times VALUES ") + rows); }),
                HasSubstr("leaving later must not arrive earlier"));
  }
  Edit("INSERT INTO travel_times VALUES (1, 0.1, 0.2), (1, 0.3, 0)");
  Edit("UPDATE travel_times SET cost = cost + 100");
  Edit("REPLACE INTO travel_times VALUES (1, 0.3, 2), (1, 0.1, 2)");
  EXPECT_EQ(Between(1, 2, 0), 2);
}

TEST_F(EditedTriangle, AFaultyScheduleFailsOnlyTheRoutesThatDependOnIt) {
  Edit(
      "INSERT INTO travel_times VALUES (1, 0, 1), (1, 10, 1);"
      "UPDATE travel_times SET cost = 100 WHERE time = 0");
  const auto named = HasSubstr("storage: edge 1 has travel_times in which the time 10 ");
  EXPECT_THAT(Failure([&] { Between(1, 3, 0); }), named);
  EXPECT_THAT(Failure([&] { DistanceIn(database, {{.arrive = 50}, 1, 3}); }), named);
  EXPECT_THAT(CheckFailure(options.path), named);
  EXPECT_EQ(Between(1, 3), 9);
  EXPECT_EQ(Between(2, 3, 0), 5);
  Edit("UPDATE edges SET cost = NULL WHERE id = 2");
  EXPECT_EQ(Between(1, 3, 0), 20);
  Update({{.edge = 3, .cost = 21}});
  LiveDatabase fresh({.path = options.path, .state = "none"});
  EXPECT_EQ(DistanceIn(fresh, {{.depart = 0}, 1, 3}), 21);
  Edit("DELETE FROM travel_times WHERE time = 10");
  EXPECT_EQ(Between(1, 2, 0), 100);
}

TEST_F(EditedTriangle, ABadEdgeIsTroubleUntilItIsCorrected) {
  Rewrite("edges", "id, source, target, cost, reverse_cost", "(1, 1, 2, 4, NULL)");
  for (const auto& [row, cause] : {std::pair{"(2, 2, 3, 'slow', 1)", "id 2, cost \"slow\""},
                                   {"(1, 2, 3, 1, 1)", "edge id 1 repeats"},
                                   {"(2, 2, NULL, 1, 1)", "is NULL"}}) {
    EXPECT_THAT(Failure([&, bad = row] { Edit(std::string("INSERT INTO edges VALUES ") + bad); }),
                HasSubstr(cause));
    EXPECT_THAT(Failure([&] { Between(1, 2); }), HasSubstr(cause));
    EXPECT_THAT(CheckFailure(options.path), HasSubstr(cause));
    Edit("DELETE FROM edges WHERE source = 2");
    EXPECT_EQ(Between(1, 2), 4);
  }
}

TEST_F(EditedTriangle, IdsFollowTheRulesOfAffinity) {
  for (const std::string type : {"VARCHAR(9)", "clob", "STRING", ""}) {
    Rewrite("vertices", "id " + type + ", x, y", "('a', 0, 0)");
    Rewrite("edges", "id " + type + ", source, target, cost TEXT, reverse_cost TEXT",
            "('e', 'a', 'b', 4, '')");
    Update({{.edge = "e", .cost = 2.5}});
    EXPECT_EQ(Between("a", "b"), 2.5) << type;
    EXPECT_EQ(Between("b", "a"), kInfinity) << type;
  }
  for (const std::string type : {"BIGINT", "CHARINT", "DOUBLE", "NUMERIC"}) {
    Rewrite("edges", "id " + type + ", source TEXT, target REAL, cost, reverse_cost",
            "(1, 1, 2, 4, NULL)");
    Rewrite("vertices", "id " + type + ", x, y", "(1, 0, 0)");
    Edit("UPDATE edges SET cost = 6");
    EXPECT_EQ(Between(1, 2), 6) << type;
    EXPECT_EQ(database.router().view().graph().vertex_ids().kind(), IdKind::kInteger) << type;
  }
}

TEST_F(EditedTriangle, EveryTableCanBeRebuiltAndGetsAnIndex) {
  sqlite::Connection first = OpenGraphDatabase(options.path);
  for (const auto& [table, key] : GraphTablesOf(first)) {
    if (table == "usual_costs") continue;  // It is not for users to edit.
    const bool timed = table == "travel_times" || table == "departures";
    Edit(
        fmt::format("BEGIN; {1} CREATE TABLE next AS SELECT * FROM {0}; DROP TABLE {0};"
                    " ALTER TABLE next RENAME TO {0}; COMMIT",
                    table, timed ? "DROP TRIGGER cairn_drop_times;" : ""));
    sqlite::Connection db = OpenGraphDatabase(options.path);
    sqlite::Statement plan(
        db, fmt::format("EXPLAIN QUERY PLAN SELECT * FROM {} WHERE {} = 1", table, key));
    ASSERT_TRUE(plan.Step());
    EXPECT_THAT(std::string(plan.Text(3)), HasSubstr("USING INDEX"));
  }
  Edit("UPDATE edges SET cost = 1 WHERE id = 1");
  EXPECT_EQ(Between(1, 3), 6);
  EXPECT_EQ(CheckFailure(options.path), "no error");
}

TEST_F(EditedTriangle, CheckNamesAVertexOffTheEarth) {
  Edit("UPDATE vertices SET x = iif(id = 3, 999, 10 + id / 100.0), y = 60");
  EXPECT_THAT(CheckFailure(options.path), HasSubstr("vertex 3 is at [999,60]"));
}

TEST(LogReader, AUniqueKeyAloneCostsNoReadingOfAllTables) {
  const Folder folder;
  Mirrored store(folder.Store(ChainOf(5)).path);
  store.Edit("CREATE UNIQUE INDEX ends ON edges (source, target)");
  store.Edit(
      "DELETE FROM edges WHERE id = 1; INSERT INTO edges VALUES (8, 5, 0, 1, 1), (9, 4, 0, 1, 1)");
  EXPECT_EQ(store.last_edge_count(), 3);
  EXPECT_TRUE(store.last.vertices.empty());
}

TEST(LogReader, ARefilledTableGetsANewIndex) {
  const Folder folder;
  Mirrored store(folder.Store(ChainOf(3000)).path);
  store.Edit("CREATE TABLE kept AS SELECT * FROM edges; DELETE FROM edges");
  const int reloads = store.reloads;
  store.Edit("INSERT INTO edges SELECT * FROM kept");
  EXPECT_EQ(store.reloads, reloads + 1);
}

// {0} to {3} are small numbers.
constexpr std::array kRowEdits = {
    "INSERT OR REPLACE INTO edges (id, source, target, cost) VALUES ({0}, {1}, {2}, {3})",
    "INSERT OR REPLACE INTO edges (id, source, target, cost) VALUES ({0} + 9, {1}, {2}, {3})",
    "INSERT OR IGNORE INTO edges (source, target, cost) VALUES ({1}, {2}, {3})",
    "UPDATE OR REPLACE edges SET source = {1}, target = {2} WHERE id = {0}",
    "UPDATE OR REPLACE edges SET id = {1} WHERE id = {0}",
    "UPDATE OR REPLACE edges SET cost = {1} - 2 WHERE id % 4 = {0}",
    "UPDATE edges SET reverse_cost = 'slow' WHERE id = {0} AND {1} < 3",
    "UPDATE edges SET reverse_cost = {0} WHERE reverse_cost = 'slow'",
    "DELETE FROM edges WHERE id = {0} OR id IS NULL",
    "DELETE FROM edges WHERE rowid NOT IN (SELECT min(rowid) FROM edges GROUP BY id)",
    "REPLACE INTO vertices (id, x, y) VALUES ({0}, {1} % 3, {2} % 2)",
    "DELETE FROM vertices WHERE id IN ({0}, {1})",
    "REPLACE INTO travel_times VALUES ({0}, {1}, {2})",
    "UPDATE OR REPLACE travel_times SET cost = {1} * 3 WHERE time = {0}",
    "UPDATE OR REPLACE travel_times SET edge = {1} WHERE edge = {0}",
    "REPLACE INTO departures VALUES ({0}, {1} % 3, {2}, 'm{3}')",
    "INSERT INTO departure_trips SELECT *, 't{1}' FROM departures WHERE edge < {0}",
    "DELETE FROM departures WHERE edge = {0}",
    "REPLACE INTO roads VALUES ({0} + {1}, {2}, 'r{3}')",
    "DELETE FROM junction_parts; INSERT INTO junction_parts SELECT {0}, {1}, 0 WHERE {2} < 2",
    "INSERT INTO turns (path, cost) VALUES ({0} || ' ' || ({0} + 1), nullif({1} % 3, 0))",
    "INSERT INTO turns VALUES ('{{{0},{1}}}', {2}, {3})",
    "UPDATE OR REPLACE turns SET path = '{{{0},{0}}}' WHERE cost = {1} % 3",
    "DELETE FROM turns WHERE path LIKE '%{0}%'",
    "REPLACE INTO road_kinds VALUES ({0}, iif({1} < 7, 'local', 'toll'))",
    "REPLACE INTO edge_values VALUES ({0}, iif({1} < 5, 'km', 'toll'), nullif({2}, 3))",
    "DELETE FROM road_kinds WHERE edge < {0}",
    "REPLACE INTO road_shapes VALUES ({0}, iif({1} < 5, '1 2', '1 2,3 4'))",
};
constexpr std::array kSchemaEdits = {
    "CREATE UNIQUE INDEX ends ON edges (source, target)",
    "CREATE UNIQUE INDEX sums ON edges (source + target) WHERE cost > 4",
    "CREATE UNIQUE INDEX places ON vertices (x, y)",
    "CREATE UNIQUE INDEX slots ON departures (departure)",
    "CREATE UNIQUE INDEX tolls ON turns (cost)",
    "CREATE UNIQUE INDEX moments ON travel_times (time)",
    "CREATE TRIGGER echo AFTER UPDATE OF cost ON edges BEGIN UPDATE edges SET reverse_cost = "
    "new.cost WHERE id = new.id + 1; END",
    "CREATE TRIGGER halt AFTER UPDATE ON edges WHEN new.id = {0} BEGIN SELECT RAISE(IGNORE); END",
    "DROP TRIGGER cairn_edges_update",
    "CREATE TABLE next AS SELECT * FROM edges; DROP TABLE edges; ALTER TABLE next RENAME TO edges",
    "CREATE TABLE next AS SELECT * FROM vertices; DROP TABLE vertices; ALTER TABLE next RENAME TO "
    "vertices",
    "ALTER TABLE edges RENAME TO former; CREATE TABLE edges (fid INTEGER PRIMARY KEY, id VARCHAR, "
    "source VARCHAR, target VARCHAR, cost VARCHAR, reverse_cost VARCHAR); INSERT INTO edges SELECT "
    "NULL, id, source, target, cost, reverse_cost FROM former",
    "DROP TABLE travel_times; CREATE TABLE travel_times (edge TEXT, time REAL, cost REAL)",
    "DROP TABLE departures; CREATE TABLE departures (edge, departure, arrival, mode)",
};

EdgeChange AnyChange(Random& random) {
  const auto number = [&] { return static_cast<int64_t>(random.Below(12)); };
  const uint64_t kind = random.Below(5);
  if (kind == 3) {
    const int64_t first = number();
    return {.cost = 2, .map = std::make_shared<MapChange>(MapChange{.turn = {first, first + 1}})};
  }
  if (kind == 4) return {.map = std::make_shared<MapChange>(MapChange{number(), Point{1, 2}})};
  if (kind == 0) return {.edge = number(), .remove = true};
  if (kind == 1) return {.edge = number(), .cost = static_cast<Weight>(number())};
  return {.edge = number(), .from = number(), .to = number(), .cost = 1};
}

TEST(LogReader, RandomSqlLeavesWhatAFreshStartFindsOrBothFail) {
  int compared = 0;
  int failed = 0;
  for (uint64_t seed = 0; seed < 40; ++seed) {
    Random random(seed);
    const Folder folder;
    // Long enough for a few new links to be told as a difference.
    Mirrored store(folder.Store(ChainOf(seed % 4 == 0 ? 300 : 6)).path);
    sqlite::Connection user(store.path, sqlite::Access::kWrite);
    user.Execute("PRAGMA synchronous = OFF");
    std::string story;
    for (int step = 0; step < 80; ++step) {
      const char* pattern = random.Below(12) == 0 ? kSchemaEdits[random.Below(kSchemaEdits.size())]
                                                  : kRowEdits[random.Below(kRowEdits.size())];
      std::array<uint64_t, 4> numbers{};
      for (uint64_t& number : numbers) number = random.Below(10);
      const std::string sql =
          fmt::format(fmt::runtime(pattern), numbers[0], numbers[1], numbers[2], numbers[3]);
      story += sql + ": " + Failure([&] {
                 sqlite::Transaction transaction(user, sqlite::Access::kWrite);
                 user.Execute(sql);
                 transaction.Commit();
               }) +
               "\n";
      if (random.Below(4) == 0)
        story += "update: " + Failure([&] { store.Update({AnyChange(random)}); }) + "\n";
      if (random.Below(3) == 0) continue;
      const std::string running = Failure([&] { store.store.Follow(store); });
      std::map<std::string, std::string> rows;
      const std::string fresh =
          Failure([&] { rows = Contents(ReadStoredGraph(store.path).graph); });
      ASSERT_EQ(running == "no error", fresh == "no error") << story << running << fresh;
      if (fresh == "no error") {
        ASSERT_EQ(Contents(*store.graph), rows) << story;
      }
      ++(fresh == "no error" ? compared : failed);
    }
  }
  EXPECT_GT(compared, 1000);
  EXPECT_GT(failed, 10);
}

}  // namespace
}  // namespace cairn

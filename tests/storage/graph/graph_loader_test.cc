#include "storage/graph/graph_loader.h"

#include <fmt/core.h>

#include "tests/support/fixtures.h"

namespace cairn {
namespace {

using testing::HasSubstr;

// A table this large is read by two connections, and the second opens after the first's snapshot.
TEST(Loading, TwoThreadsReadOneVersion) {
  std::string text;
  for (int v = 0; v < 30'000; ++v) text += fmt::format("{} {} {}\n", v, v + 1, v % 7);
  const EdgeTable table = Read(text).table;
  const Folder folder;
  const std::string path = folder.Store(table).path;
  EXPECT_TRUE(Rows(table) == [&] {
    sqlite::Connection db = OpenGraphDatabase(path);
    const sqlite::Transaction snapshot(db, sqlite::Access::kRead);
    return Rows(LoadTables(db));
  }());

  sqlite::Connection db = OpenGraphDatabase(path);
  {
    const sqlite::Transaction snapshot(db, sqlite::Access::kRead);
    StampReader(db).Read();
    RunSql(path, "UPDATE edges SET cost = 99 WHERE id IN (1, 30000)");
    EXPECT_TRUE(Rows(table) == Rows(LoadTables(db)));
  }
  RunSql(path,
         "PRAGMA ignore_check_constraints = ON; UPDATE edges SET cost = 'x' WHERE id = 29000");
  EXPECT_THAT(Failure([&] { ReadStoredGraph(path); }),
              HasSubstr("id 29000, cost \"x\" is no weight"));
}

// The roads of a large graph are read beside its edges, before those have numbers.
TEST(Loading, RoadsFindTheirEdges) {
  constexpr EdgeIndex kEdges = 30'000;
  std::string text;
  for (EdgeIndex v = 0; v < kEdges; ++v) text += fmt::format("{} {} 1\n", v, v + 1);
  EdgeTable table = Read(text).table;
  for (EdgeIndex e = 0; e < kEdges; ++e) table.roads.Set(e, {1.0 * e, std::to_string(e / 5)});
  const Folder folder;
  const std::string path = folder.Store(table).path;
  const auto expect_roads = [&](sqlite::Connection& db) {
    const EdgeTable loaded = LoadTables(db);
    ASSERT_LE(loaded.roads.size(), kEdges);
    for (EdgeIndex e = 0; e < kEdges; ++e) ASSERT_TRUE(loaded.roads[e] == table.roads[e]) << e;
  };
  sqlite::Connection db = OpenGraphDatabase(path);
  {
    const sqlite::Transaction snapshot(db, sqlite::Access::kRead);
    expect_roads(db);
    RunSql(path, "DELETE FROM roads WHERE edge = 7; INSERT INTO roads VALUES (-1, 5, 'No edge')");
    expect_roads(db);
  }
  table.roads.Set(6, {});
  const sqlite::Transaction snapshot(db, sqlite::Access::kRead);
  expect_roads(db);
}

}  // namespace
}  // namespace cairn

#include "storage/graph/edits/batch.h"

#include "tests/storage/graph/mirrored.h"
#include "tests/support/fixtures.h"

namespace cairn {
namespace {

// Few ids, so that changes meet: parallel edges, edges that come again, ends that have just come.
EdgeChange AnyChangeOfASmallMap(bool temporary, Random& random) {
  const auto edge = [&] { return 1 + static_cast<int64_t>(random.Below(9)); };
  const auto vertex = [&] { return static_cast<int64_t>(random.Below(5)); };
  const auto cost = [&] { return random.Pick(std::array<Weight, 4>{0, 2, 7, kInfinity}); };
  const uint64_t kind = random.Below(temporary ? 6 : 11);
  if (kind == 6) return {.edge = edge(), .remove = true};
  if (kind == 7 || kind == 8) return {edge(), vertex(), vertex(), cost(), cost()};
  if (kind == 9) {
    const Point at{10.001 + 0.001 * random.Below(5), 50.001};
    return {.map = std::make_shared<MapChange>(MapChange{vertex(), at})};
  }
  if (kind == 10)
    return {.cost = cost(),
            .map = std::make_shared<MapChange>(MapChange{.turn = {edge(), edge()}})};
  EdgeChange change =
      kind % 2 == 0 ? EdgeChange{.edge = edge()} : EdgeChange{.from = vertex(), .to = vertex()};
  if (kind < 4) {
    (kind < 2 ? change.cost : change.reverse_cost) = cost();
  } else {
    change.scale = random.Below(2) == 0 ? EdgeChange::Scale::kFactor : EdgeChange::Scale::kSpeed;
    change.amount = static_cast<double>(random.Below(3));
  }
  return change;
}

std::string StoreSmallMap(const Folder& folder) {
  std::string path = folder.Store(Read("0 1 1\n0 1 2\n1 0 3\n1 2 4\n2 3 5\n3 3 6\n").table).path;
  RunSql(path,
         "UPDATE vertices SET x = 10.0005 + id / 1000.0, y = 50.0005;"
         "INSERT INTO roads VALUES (1, 100, 'a'), (4, 400, 'b'), (8, 800, 'c')");
  return path;
}

std::map<std::string, std::string> ContentsAtAnyVersion(const Graph& graph) {
  std::map<std::string, std::string> rows = Contents(graph);
  rows.erase("version");
  return rows;
}

TEST(Batch, ActsAsItsChangesWouldOneByOne) {
  int made = 0;
  int refused = 0;
  for (uint64_t seed = 0; seed < 12; ++seed) {
    const std::array<Folder, 2> folders;
    Mirrored whole(StoreSmallMap(folders[0]));
    Mirrored single(StoreSmallMap(folders[1]));
    if (seed % 3 == 0) whole.Edit("CREATE TRIGGER own AFTER UPDATE ON edges BEGIN SELECT 1; END");
    Random random(seed);
    for (int round = 0; round < 25; ++round) {
      SCOPED_TRACE(fmt::format("seed {}, round {}", seed, round));
      const bool temporary = random.Below(2) == 0;
      const UpdateTerms terms{temporary, temporary && random.Below(3) == 0};
      if (terms.replace) single.Update({}, terms);
      std::vector<EdgeChange> changes;
      for (int i = 0; i < 12; ++i) {
        changes.push_back(AnyChangeOfASmallMap(temporary, random));
        const std::string alone = Failure([&] { single.Update({changes.back()}, {temporary}); });
        ++(alone == "no error" ? made : refused);
        if (alone == "no error") continue;
        std::string expected = alone;
        expected.replace(alone.find("change 1"), 8, fmt::format("change {}", changes.size()));
        ASSERT_EQ(Failure([&] { whole.Update(changes, terms); }), expected);
        changes.pop_back();
      }
      whole.Update(changes, terms);
      ASSERT_EQ(ContentsAtAnyVersion(*whole.graph), ContentsAtAnyVersion(*single.graph));
      ASSERT_EQ(Contents(*whole.graph), Contents(ReadStoredGraph(whole.path).graph));
    }
  }
  EXPECT_GT(made, 1500);
  EXPECT_GT(refused, 500);
}

TEST(Batch, ClosingARoadForGoodReachesAParallelEdgeThatAReportHasClosed) {
  const Folder folder;
  Mirrored store(folder.Store(Read("1 2 5\n1 2 6\n").table).path);
  store.Update({{.edge = 1, .cost = kInfinity}}, {.temporary = true});
  store.Update({{.from = 1, .to = 2, .cost = kInfinity}});
  store.Update({}, {.temporary = true, .replace = true});
  EXPECT_EQ(store.graph->digraph().arc_count(), 0);
}

TEST(Batch, AnEdgeThatIsAddedAgainHasItsLength) {
  const Folder folder;
  Mirrored store(StoreSmallMap(folder));
  store.Update({{.edge = 4, .remove = true},
                {.edge = 4, .from = 1, .to = 2, .cost = 1},
                {.edge = 4, .scale = EdgeChange::Scale::kSpeed, .amount = 36}});
  EXPECT_EQ(store.graph->edge(store.graph->RequireEdge(4)).cost, 40);
}

TEST(Batch, AWeightAtAJunctionWithRulesIsNoClosingAndOpening) {
  const Folder folder;
  Mirrored store(folder.Store(ChainOf(3)).path);
  store.Update({{.cost = 5, .map = std::make_shared<MapChange>(MapChange{.turn = {1, 2}})}});
  Graph graph = *store.graph;
  const std::vector<ArcChange> changes =
      graph.Apply({.weights = {{graph.RequireEdge(2), 9, kInfinity}}});
  ASSERT_EQ(changes.size(), 2);  // From the vertex itself, and from its copy after edge 1.
  for (const ArcChange& change : changes)
    EXPECT_EQ(std::pair(change.before, change.after), std::pair(1.0, 9.0));
}

}  // namespace
}  // namespace cairn

#include <rocksdb/db.h>

#include <algorithm>
#include <filesystem>
#include <fstream>

#include "src/graph/generate.h"
#include "storage/checker.h"
#include "storage/graph/graph_loader.h"
#include "storage/state/records.h"
#include "tests/support/fixtures.h"

namespace cairn {
namespace {

namespace fs = std::filesystem;
using testing::HasSubstr;

class State : public testing::Test {
 protected:
  // Returns whether the landmarks were resumed.
  bool Run(int queries) {
    LiveDatabase database(options);
    ExpectExact(database, model, queries, random);
    return database.router().counters().resumed;
  }

  std::string state_folder() const { return StateFolder(options.path, options.state); }
  StateReader Reader() const {
    return StateReader::Open(state_folder(), ReadStamp(options.path).database_id).value();
  }
  std::string Check() const {
    return Failure([&] { CheckDatabase(options.path, state_folder(), [](const std::string&) {}); });
  }

  std::vector<Event> Events() const {
    std::vector<Event> events;
    Reader().ForEachEvent(0, UINT64_MAX,
                          [&](const Event& event) { return events.emplace_back(event).seq > 0; });
    return events;
  }

  void Put(const std::string& key, const std::string& value) const {
    Rocks::Batch batch;
    batch.Put(Rocks::kLearned, key, value);
    Rocks(state_folder(), Rocks::Role::kOwner).Write(batch);
  }

  Random random{1};
  Model model = Model::RandomGraph(300, Weights::kSmall, random);
  Folder folder;
  DatabaseOptions options = folder.Store(model.ToTable());
};

TEST_F(State, ClassicMakesTheSameSwapsAcrossARestart) {
  options.router.policy = Policy::kClassic;
  for (const EngineKind engine : {EngineKind::kAlt, EngineKind::kCore}) {
    options.router.engine = engine;
    std::vector<std::vector<std::string>> histories;
    for (const std::vector<int>& runs : {std::vector{120}, {33, 2, 85}}) {
      fs::remove_all(state_folder());
      random = Random(9);
      for (const int queries : runs) Run(queries);
      std::vector<std::string>& history = histories.emplace_back();
      for (Event event : Events()) {
        event.time_ms = event.last_time_ms = 0;
        event.adapt_seconds = event.window_seconds = 0;
        event.window_queries = event.window_settled = 0;
        history.push_back(records::EncodeEvent(event));
      }
    }
    EXPECT_GT(histories[0].size(), 3);
    EXPECT_EQ(histories[0], histories[1]);
  }
}

TEST_F(State, ARestartUsesTheStoredColumns) {
  options.router.policy = Policy::kStatic;
  Run(1);
  // A column of zeros is feasible, but no search would compute it.
  std::string column = Reader().rocks().Get(Rocks::kLearned, records::ColumnKey(0)).value();
  std::fill(column.end() - 80, column.end(), '\0');
  Put(records::ColumnKey(0), column);
  LiveDatabase database(options);
  const View view = database.router().view();
  EXPECT_EQ(view.landmarks->ColumnOf(0).back(), (LabelPair{0, 0}));
  ExpectExact(database, model, 200, random);
}

TEST_F(State, EdgesThatWereClosedAtARestartReopenInPlace) {
  Run(1);
  RunSql(options.path,
         "UPDATE edges SET cost = -1 - cost, reverse_cost = -1 - reverse_cost WHERE id % 2 = 0");
  LiveDatabase database(options);
  const uint64_t layout = database.router().view().layout;
  RunSql(options.path,
         "UPDATE edges SET cost = -1 - cost, reverse_cost = -1 - reverse_cost WHERE id % 2 = 0");
  database.Follow();
  EXPECT_EQ(database.router().view().layout, layout);
  ExpectExact(database, model, 200, random);
}

TEST_F(State, ARestartTakesUpTheOrderAsNewLinksHaveLeftIt) {
  options.router.delta = 1000;
  std::vector<Vertex> nodes;
  for (int run = 0; run < 2; ++run) {
    LiveDatabase database(options);
    for (int64_t id = 5000; run == 0 && id < 5010; ++id) {
      const Model::Row& row =
          model.edges[id] = {model.AnyVertex(random), model.AnyVertex(random), 1, 1};
      database.Update(std::vector<EdgeChange>{{id, row.source, row.target, 1, 1}});
    }
    nodes.push_back(database.router().view().network->core().vertex_count());
    ExpectExact(database, model, 100, random);
  }
  EXPECT_GT(nodes[0], options.router.contraction.min_core);
  EXPECT_EQ(nodes[1], nodes[0]);
  EXPECT_EQ(Check(), "no error");
}

// With fewer edges, the next start numbers the vertices differently.
TEST_F(State, ColumnsStayInStepWithARenumberedGraph) {
  options.router = {
      .engine = EngineKind::kAlt, .policy = Policy::kClassic, .landmarks = 4, .delta = 5};
  Run(1);
  std::set<int64_t> deleted;
  for (const auto& [id, row] : model.edges) {
    if (id % 10 == 0) deleted.insert(id);
  }
  model = model.Without(deleted, {});
  RunSql(options.path, "DELETE FROM edges WHERE id % 10 = 0");
  EXPECT_TRUE(Run(100));
  EXPECT_EQ(Check(), "no error");
}

TEST_F(State, IsResumedOnlyForTheSameGraphEngineAndK) {
  EXPECT_FALSE(Run(30));
  EXPECT_TRUE(Run(30));
  options.router.landmarks = 5;
  EXPECT_FALSE(Run(30));
  options.router.engine = EngineKind::kAlt;
  EXPECT_FALSE(Run(30));
  const size_t events = Events().size();
  model = Model::RandomGraph(300, Weights::kSmall, random);
  folder.Store(model.ToTable());
  EXPECT_FALSE(Run(30));
  EXPECT_GT(Events().size(), events);
  EXPECT_EQ(Reader().SavedProgress().queries, 150);
  EXPECT_EQ(Check(), "no error");
}

TEST_F(State, WrongLabelsWithGoodChecksumsAreCorrected) {
  Run(0);
  std::string column = Reader().rocks().Get(Rocks::kLearned, records::ColumnKey(1)).value();
  std::generate(column.end() - 160, column.end(),
                [&] { return static_cast<char>(random.Below(256)); });
  Put(records::ColumnKey(1), column);
  std::string said;
  CheckDatabase(options.path, state_folder(), [&](const std::string& line) { said += line; });
  EXPECT_THAT(said, HasSubstr("of which a start lowers"));
  EXPECT_TRUE(Run(300));
}

TEST_F(State, DamageToAnyFileNeverGivesAWrongAnswer) {
  Run(100);
  const std::string pristine = folder.Path("pristine");
  fs::copy(state_folder(), pristine);
  int set_aside = 0;
  for (const fs::directory_entry& file : fs::directory_iterator(pristine)) {
    for (int harm = 0; harm < 3 && file.file_size() > 0; ++harm) {
      SCOPED_TRACE(file.path().filename().string() + std::to_string(harm));
      fs::remove_all(state_folder());
      fs::copy(pristine, state_folder());
      const fs::path victim = state_folder() / file.path().filename();
      if (harm == 0) fs::remove(victim);
      if (harm == 1) fs::resize_file(victim, file.file_size() / 2);
      if (harm == 2) {
        std::fstream bytes(victim, std::ios::in | std::ios::out | std::ios::binary);
        const auto flipped = static_cast<char>(bytes.seekg(10).get() ^ 4);
        bytes.seekp(10).put(flipped);
      }
      const bool holds_data = victim.extension() == ".sst";
      EXPECT_TRUE(!holds_data || Check() != "no error");
      Run(40);
      const bool was_set_aside = fs::remove_all(state_folder() + ".aside-1") > 1;
      EXPECT_TRUE(!holds_data || was_set_aside);
      set_aside += was_set_aside ? 1 : 0;
      EXPECT_EQ(Check(), "no error");
      EXPECT_TRUE(Run(1));
    }
  }
  EXPECT_GE(set_aside, 6);
}

TEST_F(State, HistoryOutlastsAMalformedRecord) {
  Run(100);
  const size_t events = Events().size();
  Put(records::kLayoutKey, "\xFF");
  EXPECT_FALSE(Run(0));
  EXPECT_EQ(Events().size(), events + 1);
}

TEST_F(State, ForeignStateIsSetAsideAndOtherFoldersAreLeftAlone) {
  Run(30);
  fs::remove(options.path);
  folder.Store(model.ToTable());
  EXPECT_THAT(Check(), HasSubstr("another database"));
  EXPECT_FALSE(Run(30));
  EXPECT_TRUE(fs::exists(state_folder() + ".aside-1/CURRENT"));

  options.state = folder.Path("letters");
  fs::create_directory(options.state);
  folder.Write("letters/one.txt", "dear");
  Run(30);
  EXPECT_EQ(std::distance(fs::directory_iterator(options.state), {}), 1);
}

TEST_F(State, NewerStateIsLeftByteForByte) {
  const auto files = [&] {
    std::map<std::string, std::string> contents;
    for (const fs::directory_entry& file : fs::directory_iterator(state_folder())) {
      std::ifstream in(file.path(), std::ios::binary);
      contents[file.path()].assign(std::istreambuf_iterator<char>(in), {});
    }
    return contents;
  };
  const auto add_family = [&] {
    rocksdb::DBOptions creating;
    creating.create_missing_column_families = true;
    std::vector<rocksdb::ColumnFamilyHandle*> handles;
    rocksdb::DB* db = nullptr;
    ASSERT_TRUE(rocksdb::DB::Open(creating, state_folder(), {{}, {"history", {}}, {"later", {}}},
                                  &handles, &db)
                    .ok());
    const std::unique_ptr<rocksdb::DB> owner(db);
    for (rocksdb::ColumnFamilyHandle* handle : handles)
      ASSERT_TRUE(db->DestroyColumnFamilyHandle(handle).ok());
  };
  for (const auto& [format, has_family] : {std::pair("2", false), {"2", true}, {"1", true}}) {
    fs::remove_all(state_folder());
    Run(30);
    Put(records::kFormatKey, format);
    if (has_family) add_family();
    const auto before = files();
    EXPECT_THAT(Failure([&] { Run(1); }), HasSubstr("is newer than this program's"));
    EXPECT_THAT(Check(), HasSubstr("is newer than this program's"));
    EXPECT_TRUE(files() == before);
    EXPECT_FALSE(fs::exists(state_folder() + ".aside-1"));
  }
}

TEST_F(State, NewerFormatsAreRefused) {
  Run(1);
  Put(records::kFormatKey, "2");
  EXPECT_THAT(Failure([&] { Run(1); }), HasSubstr("state format version 2 is newer"));
  EXPECT_FALSE(fs::exists(state_folder() + ".aside-1"));
  RunSql(options.path, "PRAGMA user_version = 3");
  EXPECT_THAT(Failure([&] { Run(1); }), HasSubstr("g.db: format version 3 is newer"));
  EXPECT_THAT(Failure([&] { folder.Store(model.ToTable()); }), HasSubstr("newer"));
}

TEST_F(State, ASecondOpenerReadsButDoesNotWrite) {
  EXPECT_FALSE(HasOwner(state_folder()));
  LiveDatabase owner(options);
  EXPECT_TRUE(HasOwner(state_folder()));
  ExpectExact(owner, model, 50, random);
  owner.Save();
  EXPECT_TRUE(Run(50));
  EXPECT_EQ(Reader().SavedProgress().queries, 50);
  EXPECT_EQ(Check(), "no error");
}

TEST_F(State, RunsAreFoldedAndOldEventsPruned) {
  options.kept_events = 4;
  Run(1500);
  const std::vector<Event> events = Events();
  ASSERT_EQ(events.size(), 4);
  EXPECT_LT(events.back().seq, 150);
  EXPECT_GT(std::ranges::max(events, {}, &Event::steps).steps, 5);
  EXPECT_EQ(events[0].landmarks.size(), 4);
}

TEST_F(State, AStoredIndexServesOnlyItsOwnGraph) {
  for (const EngineKind engine : {EngineKind::kCh, EngineKind::kArcFlags, EngineKind::kAllPairs}) {
    bool built = false;
    options.router = {.engine = engine, .on_progress = [&](double /*share*/) { built = true; }};
    for (const bool expected : {true, false}) {
      built = false;
      Run(100);
      EXPECT_EQ(built, expected);
    }
    LiveDatabase({.path = options.path, .state = "none"})
        .Update(std::vector{model.Change(Weights::kReal, false, random)});
    Run(100);
    EXPECT_TRUE(built);
  }
}

}  // namespace
}  // namespace cairn

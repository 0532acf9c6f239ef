#include "storage/graph/graph_store.h"

#include <glog/logging.h>

#include <algorithm>
#include <utility>

#include "src/base/error.h"
#include "src/base/free_memory.h"
#include "src/base/text.h"
#include "storage/graph/graph_loader.h"
#include "storage/graph/migration.h"
#include "storage/graph/table_diff.h"

namespace cairn {

using sqlite::Access;
using sqlite::Statement;
using sqlite::Transaction;

namespace {

// Changing the mode needs the file to itself. A reader does not wait for that: the lock may belong
// to the very statement that has called it through the SQLite extension.
void TurnOnWal(sqlite::Connection& db, bool must) {
  db.SetPatient(must);
  try {
    db.Execute("PRAGMA journal_mode = WAL");
  } catch (const Error&) {
    if (must) throw;
  }
  db.SetPatient(true);
}

sqlite::Connection OpenToServe(const std::string& path, bool sync, bool writes) {
  sqlite::Connection db = OpenGraphDatabase(path);
  // In WAL mode, FULL syncs the log at every commit. With NORMAL a power cut may lose the latest.
  db.Execute(sync ? "PRAGMA synchronous = FULL" : "PRAGMA synchronous = OFF");
  if (db.writable()) {
    TurnOnWal(db, /*must=*/writes);
    db.Execute("PRAGMA journal_size_limit = 67108864; PRAGMA temp_store = MEMORY");
  }
  return db;
}

}  // namespace

GraphStore::GraphStore(const std::string& path, bool sync, bool migrate)
    : db_(OpenToServe(path, sync, /*writes=*/migrate)),
      watch_(db_),
      stamps_(db_),
      editor_(db_),
      shift_version_(db_, "UPDATE cairn_meta SET version_offset = version_offset + ?"),
      any_junction_part_(db_, "SELECT 1 FROM junction_parts"),
      stamp_(stamps_.Read()),
      migrate_(migrate) {}

void GraphStore::TakeOver() {
  stamp_.import_id.clear();
  RestoreSchema();
  MigrateIfAllowed();
}

// Tools that replace a table whole drop its triggers and its key. Their edits leave no trace in the
// log.
void GraphStore::RestoreSchema() {
  const int64_t schema_version = stamps_.Read().schema_version;
  if (schema_version == whole_at_ || !db_.writable()) return;
  const auto has_triggers = [&] { return HoldsGraph(db_) && HasAllTriggers(db_); };
  if (const Transaction snapshot(db_, Access::kRead); has_triggers() && HasAllIndexes(db_)) {
    whole_at_ = schema_version;
    return;
  }
  Transaction transaction(db_, Access::kWrite);
  const bool unlogged = !has_triggers();  // Another process may have been quicker.
  if (unlogged) {
    CreateTriggers(db_);
    shift_version_.With(int64_t{1}).Run();
  }
  CreateMissingIndexes(db_);
  transaction.Commit();
  LOG_IF(WARNING, unlogged) << Printable(db_.path())
                            << ": the triggers that log changes were missing, and are back";
}

void GraphStore::MigrateIfAllowed() {
  if (migrate_ && db_.writable()) Migrate(db_);
}

bool GraphStore::IsStock() {
  if (stock_at_ != stamp_.schema_version) {
    stock_ = HasStockSchema(db_);
    stock_at_ = stamp_.schema_version;
    // Costs are written in the table's order, which needs few pages at a time, unless a user's
    // triggers must see them in the order of the changes. Single updates would slowly fill any
    // cache.
    db_.Execute(stock_ ? "PRAGMA cache_size = -2048" : "PRAGMA cache_size = -65536");
  }
  return stock_;
}

Graph GraphStore::Load() {
  RestoreSchema();
  MigrateIfAllowed();
  const Transaction transaction(db_, Access::kRead);
  Stamp stamp = stamps_.Read();
  Graph graph(ReadTables(), stamp.version);
  stamp_ = std::move(stamp);
  return graph;
}

EdgeTable GraphStore::ReadTables() {
  HoldsGraph(db_);                          // A newer program may have replaced it.
  db_.Execute("PRAGMA cache_size = -256");  // A scan reads each page once.
  stock_at_ = -1;                           // So the next update sizes the cache anew.
  return LoadTables(db_);
}

void GraphStore::Follow(GraphMirror& mirror) {
  watch_.Note();
  const Stamp before = stamp_;
  RestoreSchema();
  {
    const Transaction transaction(db_, Access::kRead);
    CatchUp(mirror);
  }
  RestIfIdle(stamp_ != before);
}

void GraphStore::RestIfIdle(bool changed) {
  constexpr int kLooksBeforeRest = 8;
  idle_looks_ = changed ? 0 : idle_looks_ + 1;
  if (idle_looks_ < kLooksBeforeRest) return;
  idle_looks_ = 0;
  if (!outdated()) watch_.Rest();
}

const LogTraits& GraphStore::TraitsAt(const Stamp& now) {
  if (traits_at_ != now.schema_version) {
    traits_ = LogTraits::Of(db_);
    traits_at_ = now.schema_version;
  }
  return traits_;
}

void GraphStore::CatchUp(GraphMirror& mirror) {
  Stamp now = stamps_.Read();
  const LogTraits& traits = TraitsAt(now);
  const int64_t data_version = traits.complete ? -1 : db_.DataVersion();
  // A restored backup has the same import, but its versions have been used before.
  const bool continues = now.import_id == stamp_.import_id && now.version >= stamp_.version;
  const bool same_tables = continues && now.schema_version == stamp_.schema_version;
  if (same_tables && now.log_end == stamp_.log_end && now.version == stamp_.version &&
      data_version == data_version_) {
    stamp_ = std::move(now);
    return;
  }
  std::optional<GraphDelta> delta;
  if (same_tables) delta = ReadLog(db_, traits, *mirror.Current(), stamp_, now);
  std::optional<Graph> graph;
  if (!delta) {
    EdgeTable table = ReadTables();
    if (continues) delta = DiffTables(*mirror.Current(), table, now.version);
    if (!delta) graph.emplace(std::move(table), now.version);
  }
  stamp_.import_id.clear();  // If what follows fails, the next try reloads.
  if (delta) {
    mirror.Apply(*delta);
  } else {
    mirror.Reload(std::move(*graph), now);
  }
  stamp_ = std::move(now);
  data_version_ = data_version;
}

// False if the stored position is not the previous one.
bool GraphStore::StorePosition(const StreamPosition& position, const std::string& stream) {
  Statement store(db_,
                  "UPDATE cairn_meta SET stream = ?, stream_position = ?"
                  " WHERE stream = ? AND stream_position = ?");
  store
      .With(stream, static_cast<int64_t>(position.position), position.previous_stream,
            static_cast<int64_t>(position.previous_position))
      .Run();
  return db_.Integer("SELECT changes()") > 0;
}

// In a transaction of its own, since a user's constraint may have ended the update's. After a crash
// in between, the update is refused once more.
void GraphStore::StoreRefusal(const StreamPosition& position, GraphMirror& mirror) {
  Transaction transaction(db_, Access::kWrite);
  CatchUp(mirror);
  if (!StorePosition(position, position.stream_if_refused)) return;
  transaction.Commit();
  stamp_.stream = position.stream_if_refused;
  stamp_.stream_position = position.position;
}

Updated GraphStore::Update(ChangeSource& changes, const UpdateTerms& terms, GraphMirror& mirror,
                           const std::optional<StreamPosition>& position) {
  try {
    return UpdateOnce(changes, terms, mirror, position);
  } catch (const ChangeSource::ReadAgain&) {
    return UpdateOnce(changes, terms, mirror, position);
  }
}

Updated GraphStore::UpdateOnce(ChangeSource& changes, const UpdateTerms& terms, GraphMirror& mirror,
                               const std::optional<StreamPosition>& position) {
  EdgeEditor::Edit edit;
  GraphDelta& delta = edit.delta;
  Stamp after;
  bool stock = false;
  {
    std::optional<Transaction> transaction(std::in_place, db_, Access::kWrite);
    CatchUp(mirror);
    stock = IsStock() && !any_junction_part_.With().Step();
    any_junction_part_.Reset();
    if (position && !StorePosition(*position, position->stream)) throw StreamMoved();
    try {
      edit = editor_.Apply(*mirror.Current(), changes, terms, stock, stamp_.schema_version);
    } catch (const Error& error) {
      transaction.reset();
      if (position && error.code() != ErrorCode::kStorage) StoreRefusal(*position, mirror);
      throw;
    }
    // Each logged row has counted as a version. The batch is to count as one.
    after = stamps_.Read();
    delta.version = stamp_.version + (MakesVersion(edit.changes, terms) ? 1 : 0);
    if (after.version != delta.version)
      shift_version_.With(static_cast<int64_t>(delta.version - after.version)).Run();
    after.version = delta.version;
    transaction->Commit();
  }
  if (watch_.gone()) {
    throw Error(
        ErrorCode::kStorage,
        Printable(db_.path()) + ": was replaced or removed during the update; send it again");
  }
  idle_looks_ = 0;
  watch_.Note();
  if (stock) {
    stamp_.import_id.clear();  // If what follows fails, the next try reloads.
    mirror.Apply(delta);
    stamp_ = after;
  } else {
    Follow(mirror);  // Only the log knows what the user's own triggers have done.
  }
  if (constexpr uint64_t kMany = 10'000; edit.changes + delta.weights.size() > kMany) {
    delta = {};
    ReturnFreeMemory();
  }
  return {after.version, terms.skip_unknown ? std::optional(edit.skipped) : std::nullopt};
}

}  // namespace cairn

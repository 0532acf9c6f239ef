#pragma once

#include <memory>
#include <optional>
#include <string>

#include "storage/graph/edits/edge_editor.h"
#include "storage/graph/file_watch.h"
#include "storage/graph/log_reader.h"
#include "storage/graph/schema.h"

// Keeps the graph in memory equal to the one in SQLite.
namespace cairn {

// A copy of the graph in memory, which a GraphStore keeps equal to the database.
class GraphMirror {
 public:
  virtual ~GraphMirror() = default;
  virtual std::shared_ptr<const Graph> Current() = 0;
  virtual void Apply(const GraphDelta& delta) = 0;
  virtual void Reload(Graph graph, const Stamp& stamp) = 0;
};

// An update's place in a broker's stream, and the texts for Stamp::stream.
struct StreamPosition {
  uint64_t position = 0;
  std::string stream;
  std::string stream_if_refused;

  // What the database must hold, for the update to be the next.
  uint64_t previous_position = 0;
  std::string previous_stream;
};

// The database is elsewhere in the stream: another process has applied updates, or has restored it.
class StreamMoved : public Error {
 public:
  StreamMoved() : Error(ErrorCode::kOverloaded, "the database's stream position has changed") {}
};

// The graph in SQLite, which is the truth. One thread at a time may use it.
class GraphStore {
 public:
  // Without `sync`, commits do not wait for the disk. That is for measuring the rest of their cost.
  // Without `migrate`, an older format stays as it is.
  explicit GraphStore(const std::string& path, bool sync = true, bool migrate = true);

  // Of what was last loaded, followed or written.
  const Stamp& stamp() const { return stamp_; }

  Graph Load();

  // Whether the path no longer holds what this store has open. It must then be destroyed before
  // another store opens the path.
  bool outdated() const { return db_.outdated() || watch_.gone() || watch_.overwritten(); }

  // In place of Load(), for a store that succeeds an outdated one. Its first Follow() reloads.
  void TakeOver();

  // Brings `mirror` up to date with what other connections have committed.
  void Follow(GraphMirror& mirror);

  // Makes all of `changes` or none, durably, and then in `mirror`. Returns the new version.
  // `position` is stored in the same transaction, and even if the changes are refused. Throws
  // StreamMoved, and changes nothing, if it does not follow on the stored one.
  Updated Update(ChangeSource& changes, const UpdateTerms& terms, GraphMirror& mirror,
                 const std::optional<StreamPosition>& position);

 private:
  Updated UpdateOnce(ChangeSource& changes, const UpdateTerms& terms, GraphMirror& mirror,
                     const std::optional<StreamPosition>& position);
  void RestoreSchema();
  void MigrateIfAllowed();
  bool IsStock();  // HasStockSchema(), remembered for one schema version.
  EdgeTable ReadTables();
  void CatchUp(GraphMirror& mirror);
  const LogTraits& TraitsAt(const Stamp& now);
  void RestIfIdle(bool changed);
  bool StorePosition(const StreamPosition& position, const std::string& stream);
  void StoreRefusal(const StreamPosition& position, GraphMirror& mirror);

  sqlite::Connection db_;
  FileWatch watch_;
  StampReader stamps_;
  EdgeEditor editor_;
  sqlite::Statement shift_version_;
  sqlite::Statement any_junction_part_;
  Stamp stamp_;
  const bool migrate_;

  int64_t data_version_ = -1;  // Of the last look, while the log is not complete.
  int idle_looks_ = 0;

  // The schema versions at which no trigger or index was last missing, and at which `stock_` and
  // `traits_` were found.
  int64_t whole_at_ = -1;
  int64_t stock_at_ = -1;
  int64_t traits_at_ = -1;
  bool stock_ = false;
  LogTraits traits_;
};

}  // namespace cairn

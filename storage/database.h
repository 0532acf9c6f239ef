#pragma once

#include <atomic>
#include <chrono>
#include <condition_variable>
#include <memory>
#include <mutex>
#include <thread>

#include "adaptive/queries/routers.h"
#include "storage/graph/graph_store.h"
#include "storage/state/rocks_state_store.h"

// Joins SQLite and RocksDB to the routers.
namespace cairn {

struct DatabaseOptions {
  std::string path;
  std::string state = {};  // As the --state flag.
  RouterOptions router = {};
  uint64_t kept_events = StateOptions().kept_events;
  SnapOptions snap = {};
  bool read_only = false;
  std::chrono::seconds save_interval{30};

  bool sync = true;                   // Off only to measure updates apart from the disk.
  rocksdb::Env* state_env = nullptr;  // For tests.
};

// An open database: the graph in SQLite, a router that mirrors it, and the router's state store. It
// follows other processes' edits, and saves what it learns now and then and on closing. Queries go
// through a RoutePlanner. Thread-safe.
class LiveDatabase : private GraphMirror {
 public:
  explicit LiveDatabase(DatabaseOptions options);
  ~LiveDatabase() override;

  const DatabaseOptions& options() const { return options_; }
  Routers& routers() { return *routers_; }
  Router& router() { return routers_->plain(); }

  // Returns the new version once the changes are durable and visible. Throws if they are refused.
  Updated Update(ChangeSource& changes, const UpdateTerms& terms,
                 const std::optional<StreamPosition>& position = {});
  uint64_t Update(std::span<const EdgeChange> changes) {
    ChangeList list({changes.begin(), changes.end()});
    return Update(list, {}).version;
  }

  // Takes in other processes' edits now rather than within a tenth of a second.
  void Follow();

  // Why the graph in memory may differ from the file's, while following it fails. No question may
  // be answered then. Without trouble this costs one atomic load.
  std::optional<std::string> trouble() const;
  void RequireNoTrouble() const;  // Throws it as kStorage.

  // Waits a little for the graph to reach `version`. Throws kOverloaded if it does not.
  void AwaitVersion(uint64_t version);

  void Save();
  Stamp stamp();
  std::string database_id() const;
  std::string state_folder() const { return StateFolder(options_.path, options_.state); }
  uint64_t storage_errors() const;

 private:
  std::shared_ptr<const Graph> Current() override;
  void Apply(const GraphDelta& delta) override;
  void Reload(Graph graph, const Stamp& stamp) override;

  std::unique_ptr<RocksStateStore> OpenState(const RouterOptions& router, const std::string& suffix,
                                             const Stamp& stamp) const;
  GraphStore& CurrentStore();
  void SetTrouble(std::optional<std::string> trouble);
  void Announce();
  void Repeat(std::chrono::milliseconds interval, void (LiveDatabase::*work)());

  const DatabaseOptions options_;
  std::mutex store_mutex_;
  std::unique_ptr<GraphStore> store_;  // Null while the path holds no graph.
  Stamp last_stamp_;                   // Of the last store, while `store_` is null.
  std::string import_id_;
  std::unique_ptr<RocksStateStore> plain_state_;
  std::unique_ptr<RocksStateStore> timed_state_;
  std::unique_ptr<Routers> routers_;
  std::atomic<uint64_t> graph_errors_ = 0;

  mutable std::mutex status_mutex_;  // Never held for long, unlike `store_mutex_`.
  std::string database_id_;
  std::optional<std::string> trouble_;
  std::atomic<bool> troubled_ = false;

  std::mutex news_mutex_;
  std::condition_variable version_news_;
  std::condition_variable closing_news_;
  bool closing_ = false;
  std::thread follower_;
  std::thread saver_;
};

}  // namespace cairn

#include "storage/database.h"

#include <fmt/core.h>
#include <glog/logging.h>

#include <future>
#include <utility>

#include "src/base/free_memory.h"
#include "src/base/interruption.h"
#include "src/base/text.h"

namespace cairn {
namespace {

constexpr std::chrono::milliseconds kFollowInterval{100};
constexpr std::chrono::seconds kVersionPatience{3};

}  // namespace

LiveDatabase::LiveDatabase(DatabaseOptions options)
    : options_(std::move(options)),
      store_(std::make_unique<GraphStore>(options_.path, options_.sync, !options_.read_only)),
      database_id_(store_->stamp().database_id) {
  auto state = std::async(std::launch::async, [this, stamp = store_->stamp()] {
    return OpenState(options_.router, "", stamp);
  });
  Graph graph = store_->Load();
  import_id_ = store_->stamp().import_id;
  plain_state_ = state.get();
  if (plain_state_) plain_state_->SetImport(import_id_);
  const auto open_store = [this](const RouterOptions& router, bool timed) {
    if (!timed) return plain_state_.get();
    timed_state_ =
        OpenState(router, ".timed", {.database_id = database_id(), .import_id = import_id_});
    return timed_state_.get();
  };
  routers_ =
      std::make_unique<Routers>(std::move(graph), options_.router, options_.snap, open_store);
  ReturnFreeMemory();
  follower_ = std::thread([this] { Repeat(kFollowInterval, &LiveDatabase::Follow); });
  saver_ = std::thread([this] { Repeat(options_.save_interval, &LiveDatabase::Save); });
}

LiveDatabase::~LiveDatabase() {
  {
    const std::scoped_lock lock(news_mutex_);
    closing_ = true;
  }
  closing_news_.notify_all();
  follower_.join();
  saver_.join();
  try {
    routers_->Save(/*closing=*/true);
  } catch (const std::exception& error) {
    LOG(ERROR) << "cannot save what was learned: " << error.what();
  }
}

std::unique_ptr<RocksStateStore> LiveDatabase::OpenState(const RouterOptions& router,
                                                         const std::string& suffix,
                                                         const Stamp& stamp) const {
  const std::string folder = state_folder();
  if (folder.empty() || !router.keeps_state()) return nullptr;
  return std::make_unique<RocksStateStore>(
      StateOptions{folder + suffix, options_.kept_events, options_.state_env}, stamp);
}

std::shared_ptr<const Graph> LiveDatabase::Current() {
  const View view = router().view();
  return {view.network, &view.graph()};
}

void LiveDatabase::Apply(const GraphDelta& delta) {
  routers_->Apply(delta);
  Announce();
}

void LiveDatabase::Reload(Graph graph, const Stamp& stamp) {
  const bool same_import = std::exchange(import_id_, stamp.import_id) == stamp.import_id;
  for (RocksStateStore* state : {plain_state_.get(), timed_state_.get()}) {
    if (state == nullptr) continue;
    state->SetDatabase(stamp.database_id);
    state->SetImport(import_id_);
  }
  {
    const std::scoped_lock lock(status_mutex_);
    database_id_ = stamp.database_id;
  }
  routers_->Reload(std::move(graph), same_import);
  Announce();
}

void LiveDatabase::Announce() {
  // Under the lock, a waiter has either not looked yet, or is waiting.
  const std::scoped_lock lock(news_mutex_);
  version_news_.notify_all();
}

std::string LiveDatabase::database_id() const {
  const std::scoped_lock lock(status_mutex_);
  return database_id_;
}

// The store of the file that is at the path now.
GraphStore& LiveDatabase::CurrentStore() {
  if (store_ && store_->outdated()) {
    LOG(WARNING) << Printable(options_.path)
                 << ": the file was replaced or removed; opening it anew";
    last_stamp_ = store_->stamp();
    store_.reset();
  }
  if (!store_) {
    auto store = std::make_unique<GraphStore>(options_.path, options_.sync, !options_.read_only);
    store->TakeOver();
    store_ = std::move(store);
  }
  return *store_;
}

Updated LiveDatabase::Update(ChangeSource& changes, const UpdateTerms& terms,
                             const std::optional<StreamPosition>& position) {
  const std::scoped_lock lock(store_mutex_);
  try {
    const Updated updated = CurrentStore().Update(changes, terms, *this, position);
    SetTrouble(std::nullopt);
    return updated;
  } catch (const Error& error) {
    if (error.code() == ErrorCode::kStorage) ++graph_errors_;
    throw;
  }
}

void LiveDatabase::Follow() {
  const std::scoped_lock lock(store_mutex_);
  try {
    CurrentStore().Follow(*this);
  } catch (const std::exception& error) {
    SetTrouble(std::string("cannot follow the database: ") + error.what());
    throw;
  }
  SetTrouble(std::nullopt);
}

void LiveDatabase::SetTrouble(std::optional<std::string> trouble) {
  if (!trouble && !troubled_) return;
  if (!trouble) LOG(WARNING) << "the database is followed again";
  const std::scoped_lock lock(status_mutex_);
  trouble_ = std::move(trouble);
  troubled_ = trouble_.has_value();
}

std::optional<std::string> LiveDatabase::trouble() const {
  if (!troubled_) return std::nullopt;
  const std::scoped_lock lock(status_mutex_);
  return trouble_;
}

void LiveDatabase::RequireNoTrouble() const {
  if (const std::optional<std::string> why = trouble()) throw Error(ErrorCode::kStorage, *why);
}

void LiveDatabase::AwaitVersion(uint64_t version) {
  const auto current = [&] { return router().view().graph().version(); };
  constexpr std::chrono::milliseconds kSlice{100};
  for (auto slices = kVersionPatience / kSlice; slices > 0; --slices) {
    std::unique_lock lock(news_mutex_);
    if (version_news_.wait_for(lock, kSlice, [&] { return current() >= version; })) return;
    lock.unlock();
    CheckpointNow();
  }
  RequireNoTrouble();
  throw Error(ErrorCode::kOverloaded,
              fmt::format("the graph is still at version {}, before min_version {}; try again",
                          current(), version));
}

void LiveDatabase::Save() { routers_->Save(); }

Stamp LiveDatabase::stamp() {
  const std::scoped_lock lock(store_mutex_);
  return store_ ? store_->stamp() : last_stamp_;
}

uint64_t LiveDatabase::storage_errors() const {
  return graph_errors_ + (plain_state_ ? plain_state_->failures() : 0);
}

// A failure is logged once, and tried again after a longer pause.
void LiveDatabase::Repeat(std::chrono::milliseconds interval, void (LiveDatabase::*work)()) {
  constexpr int kPausesAfterFailure = 5;
  std::string failure;
  for (;;) {
    {
      std::unique_lock lock(news_mutex_);
      if (closing_news_.wait_for(lock, interval * (failure.empty() ? 1 : kPausesAfterFailure),
                                 [&] { return closing_; })) {
        return;
      }
    }
    try {
      (this->*work)();
      failure.clear();
    } catch (const std::exception& error) {
      ++graph_errors_;
      if (std::exchange(failure, error.what()) != error.what())
        LOG(ERROR) << "storage error: " << failure;
    }
  }
}

}  // namespace cairn

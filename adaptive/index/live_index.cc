#include "adaptive/index/live_index.h"

#include <algorithm>
#include <cassert>
#include <thread>
#include <utility>

#include "adaptive/remembered/remembered.h"
#include "src/base/stopwatch.h"

namespace cairn {
namespace {

void Lower(LandmarkTable& table, std::span<const LoweredLabel> lowered) {
  for (const LoweredLabel& one : lowered)
    table.SetLabel(one.node, one.slot, one.direction, one.label);
}

}  // namespace

View LiveIndex::view() const {
  const std::scoped_lock lock(view_mutex_);
  return view_;
}

void LiveIndex::Reset(Index index, bool loose) {
  const std::scoped_lock lock(writer_mutex_);
  loosened_at_ = loose ? index.network->graph().version() : 0;
  Install(std::move(index));
}

View LiveIndex::Rebuild(const std::function<Index(const Graph&)>& build) {
  std::unique_lock lock(writer_mutex_);
  missed_.emplace();
  catching_up_ = false;
  const Graph basis = network_->graph();
  lock.unlock();
  View old;  // So that it is freed after the lock.
  try {
    Index index = build(basis);
    CatchUp(index, lock);
    old = view();
    Install(std::move(index));
  } catch (...) {
    if (!lock.owns_lock()) lock.lock();
    missed_.reset();
    throw;
  }
  missed_.reset();
  lock.unlock();
  return view();
}

// Returns with `lock` held, and `index` at the current version. Each round takes in what came
// during the one before, and only the last holds up updates. Meanwhile they run at half their rate
// at most, so that the rounds get shorter.
void LiveIndex::CatchUp(Index& index, std::unique_lock<std::mutex>& lock) {
  constexpr int kMostRounds = 24;
  constexpr size_t kFewChanges = 4;
  Dijkstra search;
  for (int round = 1; !lock.owns_lock(); ++round) {
    lock.lock();
    catching_up_ = true;
    Graph graph = network_->graph();
    std::vector<ArcChange> missed = std::exchange(*missed_, {});
    if (missed.size() > kFewChanges && round < kMostRounds) lock.unlock();
    const std::vector<ArcChange> changes =
        index.network->Follow(std::move(graph), std::move(missed));
    if (!index.landmarks) continue;
    const Digraph& core = index.network->core();
    index.landmarks->Grow(core.vertex_count());
    Repair(*index.landmarks, core, FindViolations(*index.landmarks, core, changes), search);
  }
}

void LiveIndex::Install(Index index) {
  network_ = std::move(index.network);
  landmarks_.Reset(std::move(index.landmarks));
  engine_.reset();
  remembered_.reset();
  ++layout_;
  Publish();
}

void LiveIndex::Apply(const GraphDelta& delta) {
  std::unique_lock lock(writer_mutex_);
  const Stopwatch watch;
  auto draft = std::make_shared<Network>(*network_);
  const std::vector<ArcChange> changes = draft->Apply(delta, missed_ ? &*missed_ : nullptr);
  // A raised weight leaves labels too low. Lowered ones may leave the table's unit too coarse.
  if (!changes.empty()) loosened_at_ = delta.version;
  if (landmarks_.current()) FollowChanges(draft->core(), changes);
  if (engine_) {
    const bool grew = draft->graph().vertex_count() != network_->graph().vertex_count();
    engine_ = grew ? nullptr : engine_->After(draft->graph(), changes);
  }
  if (const Node nodes = draft->core().vertex_count();
      !changes.empty() || nodes != network_->core().vertex_count()) {
    ++core_revision_;
    if (remembered_) {
      auto next = std::make_shared<Remembered>(*remembered_);
      next->rows.Follow(nodes, changes);
      remembered_ = std::move(next);
    }
  }
  network_ = std::move(draft);
  Publish();
  if (!missed_ || !catching_up_) return;
  lock.unlock();
  std::this_thread::sleep_for(std::chrono::duration<double>(watch.Seconds()));
}

// A raised weight leaves the table feasible. A lowered one may not.
void LiveIndex::FollowChanges(const Digraph& core, std::span<const ArcChange> changes) {
  const Node node_count = core.vertex_count();
  std::unique_ptr<LandmarkTable> draft;
  if (landmarks_.current()->node_count() < node_count) {
    draft = landmarks_.Draft();
    draft->Grow(node_count);
  }
  const std::vector<Violation> violations =
      FindViolations(draft ? *draft : *landmarks_.current(), core, changes);
  if (!draft && violations.empty()) return;
  if (!draft) draft = landmarks_.Draft();
  if (violations.size() > node_count) {
    RepairAll(*draft, core, repair_search_);
    landmarks_.Commit(std::move(draft), /*redo=*/nullptr);
    return;
  }
  std::vector<LoweredLabel> lowered = Repair(*draft, core, violations, repair_search_);
  landmarks_.Commit(std::move(draft),
                    [node_count, lowered = std::move(lowered)](LandmarkTable& old) {
                      old.Grow(node_count);
                      Lower(old, lowered);
                    });
}

void LiveIndex::SetLandmark(const View& basis, Slot slot, Node node, Column column) {
  const std::scoped_lock lock(writer_mutex_);
  assert(basis.layout == layout_);
  const Network& network = *network_;
  const Landmark landmark{node, basis.graph().version()};
  column.resize(network.core().vertex_count(), {kLabelCap, kLabelCap});

  std::unique_ptr<LandmarkTable> draft = landmarks_.Draft();
  draft->SetLandmark(slot, landmark, column);
  std::vector<LoweredLabel> lowered;
  if (&network != basis.network.get()) {
    lowered =
        Repair(*draft, network.core(), FindViolations(*draft, network.core()), repair_search_);
  }
  landmarks_.Commit(std::move(draft), [slot, landmark, column = std::move(column),
                                       lowered = std::move(lowered)](LandmarkTable& old) {
    old.SetLandmark(slot, landmark, column);
    Lower(old, lowered);
  });
  Publish();
}

bool LiveIndex::SetEngine(const View& basis, std::shared_ptr<const Engine> engine) {
  const std::scoped_lock lock(writer_mutex_);
  if (basis.network != network_) return false;
  engine_ = std::move(engine);
  Publish();
  return true;
}

bool LiveIndex::SetRemembered(const View& basis, std::shared_ptr<const Remembered> remembered) {
  const std::scoped_lock lock(writer_mutex_);
  if (basis.core_revision != core_revision_) return false;
  remembered_ = std::move(remembered);
  Publish(/*revises=*/false);
  return true;
}

void LiveIndex::EditRemembered(const std::function<void(Remembered&)>& edit) {
  const std::scoped_lock lock(writer_mutex_);
  auto next = std::make_shared<Remembered>(*remembered_);
  edit(*next);
  remembered_ = std::move(next);
  Publish(/*revises=*/false);
}

void LiveIndex::Publish(bool revises) {
  View next{network_,
            landmarks_.current(),
            engine_,
            remembered_,
            view_.revision + (revises ? 1 : 0),
            layout_,
            loosened_at_,
            core_revision_};
  const std::scoped_lock lock(view_mutex_);
  std::swap(view_, next);  // The old view is freed after the lock.
}

}  // namespace cairn

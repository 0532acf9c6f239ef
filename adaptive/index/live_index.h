#pragma once

#include <functional>
#include <memory>
#include <mutex>
#include <optional>

#include "adaptive/landmarks/columns.h"
#include "adaptive/search/view.h"
#include "src/base/versioned.h"

// The index that searches see, and how it changes under them.
namespace cairn {

// A network and feasible landmarks for it.
struct Index {
  std::unique_ptr<Network> network;
  std::unique_ptr<LandmarkTable> landmarks;
};

// The current view, and the only ways to change it. Each keeps the landmarks feasible, so no answer
// ever waits for background work to be right. Thread-safe: writers take turns, and readers never
// wait for them.
class LiveIndex {
 public:
  View view() const;

  // Starts over. `loose` says that the columns are not fresh.
  void Reset(Index index, bool loose);

  // Publishes the next graph version, with all of its index repaired.
  void Apply(const GraphDelta& delta);

  // Installs a column that was computed on `basis`, after making it feasible for what has changed
  // since. The layout must still be that of `basis`.
  void SetLandmark(const View& basis, Slot slot, Node node, Column column);

  // Installs an engine that was built for `basis`. Fails if the graph has changed since.
  bool SetEngine(const View& basis, std::shared_ptr<const Engine> engine);

  // Installs rows that hold for the core of `basis`. Fails if the core has changed since.
  bool SetRemembered(const View& basis, std::shared_ptr<const Remembered> remembered);

  // Changes what is remembered in a way that holds for any version of the core.
  void EditRemembered(const std::function<void(Remembered&)>& edit);

  // Replaces the index with one that `build` makes from the current graph. Updates go on meanwhile,
  // and the new index follows them before it takes over. No Reset() or other Rebuild() may overlap.
  View Rebuild(const std::function<Index(const Graph&)>& build);

 private:
  void Install(Index index);
  void CatchUp(Index& index, std::unique_lock<std::mutex>& lock);
  void FollowChanges(const Digraph& core, std::span<const ArcChange> changes);
  void Publish(bool revises = true);

  std::mutex writer_mutex_;
  std::shared_ptr<const Network> network_;
  // Set during Rebuild(): the changes that the new index has yet to follow.
  std::optional<std::vector<ArcChange>> missed_;
  bool catching_up_ = false;  // Whether that index is built, and is following them.
  Versioned<LandmarkTable> landmarks_;
  std::shared_ptr<const Engine> engine_;
  std::shared_ptr<const Remembered> remembered_;
  Dijkstra repair_search_;
  uint64_t layout_ = 0;
  uint64_t loosened_at_ = 0;
  uint64_t core_revision_ = 0;

  mutable std::mutex view_mutex_;
  View view_;
};

}  // namespace cairn

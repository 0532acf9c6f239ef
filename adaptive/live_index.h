#pragma once

#include <functional>
#include <memory>
#include <mutex>

#include "adaptive/columns.h"
#include "src/base/versioned.h"
#include "src/engines/method.h"

namespace cairn {

// One graph version with its index. Nothing in it ever changes, so searches take no locks.
struct View {
  std::shared_ptr<const Network> network;
  std::shared_ptr<const LandmarkTable> landmarks;  // Null if there are none, or none for now.

  std::shared_ptr<const Method> method;  // Likewise.

  uint64_t revision = 0;     // Grows with every new view.
  uint64_t layout = 0;       // Grows when vertices or nodes get new numbers.
  uint64_t loosened_at = 0;  // Columns from graph versions before this may be loose.

  const Graph& graph() const { return network->graph(); }
};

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

  // If the hierarchy cannot absorb `delta`, the new view has neither it nor landmarks.
  void Apply(GraphDelta delta);

  // Installs a column that was computed on `basis`, after making it feasible for what has changed
  // since. Fails if the layout has changed.
  bool SetLandmark(const View& basis, Slot slot, Node node, Column column);

  // Installs a method that was built for `basis`. Fails if the graph has changed since.
  bool SetMethod(const View& basis, std::shared_ptr<const Method> method);

  // Replaces the index with one that `build` makes from the current view, while updates wait.
  View Rebuild(const std::function<Index(const View&)>& build);

 private:
  void Install(Index index);
  void FollowChanges(const Digraph& core, std::span<const ArcChange> changes);
  void Publish();

  std::mutex writer_mutex_;
  Versioned<Network> network_;
  Versioned<LandmarkTable> landmarks_;
  std::shared_ptr<const Method> method_;
  Dijkstra repair_search_;
  uint64_t layout_ = 0;
  uint64_t loosened_at_ = 0;

  mutable std::mutex view_mutex_;
  View view_;
};

}  // namespace cairn

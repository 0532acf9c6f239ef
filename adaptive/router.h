#pragma once

#include <memory>
#include <mutex>
#include <vector>

#include "adaptive/options.h"
#include "adaptive/search/view.h"
#include "adaptive/state/learning_counters.h"

// Joins the index, its upkeep and the searches of one graph.
namespace cairn {

class LiveIndex;
class StateStore;
class Upkeep;
struct Workspace;

// Answers queries on a changing graph, and learns from them. Queries go through a SearchSession.
// Thread-safe.
class Router {
 public:
  // `store` may be null. Otherwise it outlives the router.
  Router(Graph graph, const RouterOptions& options, StateStore* store = nullptr);
  ~Router();

  const RouterOptions& options() const { return options_; }
  const LearningCounters& counters() const;
  View view() const;

  // Every session that starts after these return sees the change.
  void Apply(const GraphDelta& delta);
  // The version before goes on answering while this builds the index of `graph`.
  void Reload(Graph graph, bool keep_landmarks);

  // Writes the scores, the sets and the count of queries to the state store.
  // The last time, `closing` also has it write what changes have made of the order.
  void Save(bool closing = false);

  // Does now the rebuilding and refreshing that the background would come to.
  void CatchUp();

 private:
  friend class SearchSession;

  std::unique_ptr<Workspace> BorrowWorkspace();
  void ReturnWorkspace(std::unique_ptr<Workspace> workspace);

  const RouterOptions options_;
  const std::unique_ptr<LiveIndex> index_;
  const std::unique_ptr<Upkeep> upkeep_;
  std::mutex workspaces_mutex_;
  std::vector<std::unique_ptr<Workspace>> workspaces_;
};

}  // namespace cairn

#pragma once

#include <array>
#include <functional>
#include <memory>
#include <string>
#include <string_view>

#include "src/graph/graph.h"
#include "src/search/fifo.h"
#include "src/search/point_to_point.h"

// The engines that use no landmarks.
namespace cairn {

using Bfs = Search<VertexFifo>;

// What one thread needs to run any method.
struct Scratch {
  std::array<Dijkstra, 2> dijkstra;
  std::array<Bfs, 2> bfs;
};

// A way to find routes in one version of one graph, with whatever index it needs. Immutable, and so
// thread-safe.
class Method : public std::enable_shared_from_this<Method> {
 public:
  virtual ~Method() = default;

  // Ignores what `query` avoids.
  virtual void Find(const Graph& graph, const RouteQuery& query, Scratch& scratch,
                    Route& route) const = 0;

  // The method for `graph`, which `changes` made from this one's. Null if it must be built anew.
  virtual std::shared_ptr<const Method> After(const Graph& /*graph*/,
                                              std::span<const ArcChange> changes) const {
    return changes.empty() ? shared_from_this() : nullptr;
  }

  // What Recipe::stored takes. Empty if the index is not worth storing.
  virtual std::string Save() const { return {}; }
  virtual size_t bytes() const { return 0; }
};

struct Recipe {
  const Graph& graph;
  TwoWayOptions two_way = {};
  std::string_view stored = {};                             // From Save(), for exactly this graph.
  std::function<void(double)> on_progress = [](double) {};  // May throw to give up.
  std::function<void(const std::string&)> warn = [](const std::string&) {};
};

// Each throws kUsage if the graph does not suit it.
std::shared_ptr<const Method> MakeBidijkstra(const Recipe& recipe);
std::shared_ptr<const Method> MakeBfs(const Recipe& recipe, bool two_way);
std::shared_ptr<const Method> MakeAstar(const Recipe& recipe, bool two_way);
std::shared_ptr<const Method> MakeCh(const Recipe& recipe);
std::shared_ptr<const Method> MakeArcFlags(const Recipe& recipe);
std::shared_ptr<const Method> MakeAllPairs(const Recipe& recipe);

}  // namespace cairn

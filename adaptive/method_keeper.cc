#include "adaptive/method_keeper.h"

#include <glog/logging.h>

#include <bit>

#include "src/base/hash.h"

namespace cairn {
namespace {

// These indexes, unlike landmarks, cannot be checked cheaply. So each is tied to all that it was
// computed from: every edge, by this process's own numbers.
uint64_t Fingerprint(const Graph& graph) {
  uint64_t hash = Mix(graph.vertex_count(), graph.edge_count());
  for (EdgeIndex e = 0; e < graph.edge_count(); ++e) {
    const Edge& edge = graph.edge(e);
    hash = Mix(hash, uint64_t{edge.source} << 32U | edge.target);
    hash = Mix(Mix(hash, std::bit_cast<uint64_t>(edge.cost)),
               std::bit_cast<uint64_t>(edge.reverse_cost));
  }
  return hash;
}

std::shared_ptr<const Method> Make(Engine engine, const Recipe& recipe) {
  switch (engine) {
    case Engine::kBidijkstra:
      return MakeBidijkstra(recipe);
    case Engine::kAstar:
      return MakeAstar(recipe, /*two_way=*/false);
    case Engine::kBiastar:
      return MakeAstar(recipe, /*two_way=*/true);
    case Engine::kBfs:
      return MakeBfs(recipe, /*two_way=*/false);
    case Engine::kBibfs:
      return MakeBfs(recipe, /*two_way=*/true);
    case Engine::kCh:
      return MakeCh(recipe);
    case Engine::kArcFlags:
      return MakeArcFlags(recipe);
    case Engine::kAllPairs:
      return MakeAllPairs(recipe);
    default:
      return nullptr;
  }
}

}  // namespace

std::shared_ptr<const Method> ObtainMethod(const Graph& graph, const RouterOptions& options,
                                           Journal* journal,
                                           const std::function<void(double)>& on_progress) {
  if (!options.has_method()) return nullptr;
  const bool stores = journal != nullptr && options.keeps_state();
  const IndexKey key{std::string(Name(options.engine)), stores ? Fingerprint(graph) : 0,
                     graph.version()};
  const std::string stored = stores ? journal->RecallIndex(key) : std::string();
  std::shared_ptr<const Method> method =
      Make(options.engine, {graph, options.two_way, stored, on_progress,
                            [](const std::string& text) { LOG(WARNING) << text; }});
  if (stores && stored.empty()) journal->WriteIndex(key, method->Save());
  return method;
}

}  // namespace cairn

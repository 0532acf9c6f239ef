#include "src/engines/method.h"

namespace cairn {
namespace {

class Bidijkstra : public Method {
 public:
  explicit Bidijkstra(TwoWayOptions options) : options_(options) {}

  void Find(const Graph& graph, const RouteQuery& query, Scratch& scratch,
            Route& route) const override {
    SearchTwoWays(scratch.dijkstra, graph.digraph(), query, options_, route);
  }

  std::shared_ptr<const Method> After(const Graph& /*graph*/,
                                      std::span<const ArcChange> /*changes*/) const override {
    return shared_from_this();
  }

 private:
  TwoWayOptions options_;
};

}  // namespace

std::shared_ptr<const Method> MakeBidijkstra(const Recipe& recipe) {
  return std::make_shared<Bidijkstra>(recipe.two_way);
}

}  // namespace cairn

#include <lemon/dijkstra.h>
#include <lemon/static_graph.h>

#include <algorithm>
#include <limits>

#include "tools/benchmark/baselines.h"

namespace cairn {
namespace {

using lemon::StaticDigraph;

template <class Number>
class Lemon : public Baseline {
 public:
  Lemon(uint32_t vertex_count, std::vector<PlainArc> arcs) {
    std::sort(arcs.begin(), arcs.end(),
              [](const PlainArc& a, const PlainArc& b) { return a.tail < b.tail; });
    std::vector<std::pair<int, int>> ends;
    for (const PlainArc& arc : arcs) ends.emplace_back(arc.tail, arc.head);
    graph_.build(static_cast<int>(vertex_count), ends.begin(), ends.end());
    for (size_t i = 0; i < arcs.size(); ++i)
      weights_[StaticDigraph::arc(static_cast<int>(i))] = static_cast<Number>(arcs[i].weight);
  }

  double Distance(uint32_t source, uint32_t target) override {
    return search_.run(Node(source), Node(target)) ? static_cast<double>(search_.dist(Node(target)))
                                                   : std::numeric_limits<double>::infinity();
  }

  void FullTree(uint32_t source) override { search_.run(Node(source)); }

 private:
  using Weights = StaticDigraph::ArcMap<Number>;
  static StaticDigraph::Node Node(uint32_t v) { return StaticDigraph::node(static_cast<int>(v)); }

  StaticDigraph graph_;
  Weights weights_{graph_};
  lemon::Dijkstra<StaticDigraph, Weights> search_{graph_, weights_};
};

}  // namespace

std::unique_ptr<Baseline> MakeLemon(uint32_t vertex_count, std::vector<PlainArc> arcs, bool whole) {
  if (whole) return std::make_unique<Lemon<int>>(vertex_count, std::move(arcs));
  return std::make_unique<Lemon<double>>(vertex_count, std::move(arcs));
}

}  // namespace cairn

#include <boost/graph/compressed_sparse_row_graph.hpp>
#include <boost/graph/dijkstra_shortest_paths_no_color_map.hpp>

#include <limits>

#include "tools/benchmark/baselines.h"

namespace cairn {
namespace {

struct Length {
  int value;
};

using CsrGraph = boost::compressed_sparse_row_graph<boost::directedS, boost::no_property, Length>;

// An exception is Boost.Graph's way to stop a search.
struct Arrived {};

struct StopAt : boost::default_dijkstra_visitor {
  explicit StopAt(size_t vertex) : target(vertex) {}
  void examine_vertex(size_t v, const CsrGraph& /*graph*/) const {
    if (v == target) throw Arrived();
  }
  size_t target;
};

class Boost : public Baseline {
 public:
  Boost(uint32_t vertex_count, const std::vector<PlainArc>& arcs) : distances_(vertex_count) {
    std::vector<std::pair<size_t, size_t>> ends;
    std::vector<Length> lengths;
    for (const PlainArc& arc : arcs) {
      ends.emplace_back(arc.tail, arc.head);
      lengths.push_back({static_cast<int>(arc.weight)});
    }
    graph_ = CsrGraph(boost::edges_are_unsorted_multi_pass, ends.begin(), ends.end(),
                      lengths.begin(), vertex_count);
  }

  double Distance(uint32_t source, uint32_t target) override {
    try {
      boost::dijkstra_shortest_paths_no_color_map(graph_, source,
                                                  boost::weight_map(get(&Length::value, graph_))
                                                      .distance_map(distances_.data())
                                                      .visitor(StopAt(target)));
    } catch (const Arrived&) {
      return distances_[target];
    }
    return std::numeric_limits<double>::infinity();
  }

  void FullTree(uint32_t source) override { Distance(source, UINT32_MAX); }

 private:
  CsrGraph graph_;
  std::vector<int> distances_;
};

}  // namespace

std::unique_ptr<Baseline> MakeBoost(uint32_t vertex_count, const std::vector<PlainArc>& arcs) {
  return std::make_unique<Boost>(vertex_count, arcs);
}

}  // namespace cairn

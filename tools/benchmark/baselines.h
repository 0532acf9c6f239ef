#pragma once

#include <cstdint>
#include <memory>
#include <vector>

// Other libraries' Dijkstra, for benchmarks and as the tests' independent reference. The product
// does not link them. This header is C++17, because LEMON's are.
namespace cairn {

struct PlainArc {
  uint32_t tail;
  uint32_t head;
  double weight;
};

// One search object, reused from query to query.
class Baseline {
 public:
  virtual ~Baseline() = default;

  // Infinity if there is no route.
  virtual double Distance(uint32_t source, uint32_t target) = 0;
  virtual void FullTree(uint32_t source) = 0;
};

// On a StaticDigraph, with `int` weights if `whole` and else with `double`.
std::unique_ptr<Baseline> MakeLemon(uint32_t vertex_count, std::vector<PlainArc> arcs, bool whole);

// On a compressed_sparse_row_graph, with `int` weights.
std::unique_ptr<Baseline> MakeBoost(uint32_t vertex_count, const std::vector<PlainArc>& arcs);

}  // namespace cairn

#pragma once

#include <gtest/gtest.h>

#include <array>
#include <map>
#include <memory>
#include <set>
#include <vector>

#include "src/base/random.h"
#include "src/search/route.h"
#include "storage/graph/edits/edge_editor.h"
#include "tools/benchmark/baselines.h"

// The tests' independent reference, and random graphs for it.
namespace cairn {

enum class Weights : uint8_t {
  kSmall,
  kEqual,
  kWithZeros,
  kHuge,
  kReal,
  kMixedScales,
  kTied,
  kTenths,
  kMostlyFree,
  kExtremeScales
};
inline constexpr std::array kAllWeights = {
    Weights::kSmall,      Weights::kEqual,        Weights::kWithZeros, Weights::kHuge,
    Weights::kReal,       Weights::kMixedScales,  Weights::kTied,      Weights::kTenths,
    Weights::kMostlyFree, Weights::kExtremeScales};

Weight DrawWeight(Weights weights, Random& random);

// A graph as plainly as possible, whose distances come from LEMON.
class Model {
 public:
  struct Row {
    int64_t source;
    int64_t target;
    Weight cost;
    Weight reverse_cost;
  };

  // Mostly local edges, with one-way ones, loops, parallel ones, long ones, separate parts and
  // 64-bit ids.
  static Model RandomGraph(int vertex_count, Weights weights, Random& random);

  EdgeTable ToTable() const;

  int64_t AnyVertex(Random& random) const { return random.Pick(vertices); }
  int64_t AnyEdge(Random& random) const;
  Weight Distance(int64_t from, int64_t to) const;
  Model Without(const std::set<int64_t>& closed_edges,
                const std::set<int64_t>& closed_vertices) const;

  // To be called after `edges` has been changed directly.
  void ForgetDistances() { lemon_.reset(); }

  // Makes a random valid change, and returns it. It raises, lowers, closes or reopens, and if
  // `structural` it may also add or delete edges and vertices.
  EdgeChange Change(Weights weights, bool structural, Random& random);
  GraphDelta DeltaFor(const std::vector<EdgeChange>& changes, uint64_t version) const;

  // Gives about `share` of the edges, and at least one, new costs by their numbers in `graph`. A
  // few directions close or open.
  GraphDelta Report(const Graph& graph, double share, Weights weights, Random& random);

  // The distance is LEMON's, and any path is a real one of that length, without a cycle.
  testing::AssertionResult Agrees(const Graph& graph, int64_t from, int64_t to, const Route& route,
                                  bool path = true) const;

  std::vector<int64_t> vertices;
  std::map<int64_t, Row> edges;

 private:
  mutable std::shared_ptr<Baseline> lemon_;
  mutable std::map<int64_t, uint32_t> numbers_;
  int64_t next_id_ = 1'000'000;
};

// Whole numbers must be equal, and others within a relative 1e-9.
bool SameDistance(Weight found, Weight right);

}  // namespace cairn

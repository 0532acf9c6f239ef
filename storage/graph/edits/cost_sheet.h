#pragma once

#include <absl/container/flat_hash_map.h>

#include <vector>

#include "src/graph/graph.h"
#include "storage/graph/edits/usual_costs.h"

namespace cairn {

// The costs of the edges that one update has touched, by their numbers. However often it names an
// edge, that has one row, from which SQLite and the graph are both written.
class CostSheet {
 public:
  struct Row {
    CostPair now = {};
    CostPair usual = {};        // The same as `now`, unless it is `reported`.
    bool filled = false;        // False in the spare rows of the dense form.
    bool reported = false;      // It is to have a row in `usual_costs`.
    bool was_reported = false;  // It has one.
    bool usual_changed = false;
    bool set = false;       // The update has given it costs.
    bool restated = false;  // The update has added or deleted it.
  };

  // Both outlive it. `graph` may gain and lose edges meanwhile, of which Restate() must be told.
  CostSheet(const Graph& graph, UsualCosts& stored) : graph_(graph), stored_(stored) {}

  // For an edge that exists. It is valid until the next call.
  const Row& At(EdgeIndex e) { return Fill(e); }

  // Each direction that is given gets that cost, and unless it is `temporary`, that usual cost.
  const Row& Set(EdgeIndex e, const std::array<std::optional<Weight>, 2>& costs, bool temporary);

  // Gives all reported edges their usual costs. It comes before any other call.
  void RestoreAll();

  void Restate(EdgeIndex e);

  // Calls visit(edge, row), in the order of the edges.
  template <class Visit>
  void ForEach(const Visit& visit) const {
    for (const EdgeIndex e : SparseEdges()) visit(e, sparse_.at(e));
    for (EdgeIndex e = 0; e < dense_.size(); ++e) {
      if (dense_[e].filled) visit(e, dense_[e]);
    }
  }

  // Whether there are so many rows that `e` has a place among them, even if that is spare.
  bool HasPlaceFor(EdgeIndex e) const { return e < dense_.size(); }

  // For such an edge, or one that ForEach() visits.
  const Row& operator[](EdgeIndex e) const { return dense_.empty() ? sparse_.at(e) : dense_[e]; }

 private:
  Row& Place(EdgeIndex e);
  Row& Fill(EdgeIndex e);
  void ReadAllUsual();
  std::vector<EdgeIndex> SparseEdges() const;

  const Graph& graph_;
  UsualCosts& stored_;
  bool has_all_usual_ = false;
  absl::flat_hash_map<EdgeIndex, Row> sparse_;
  BigVector<Row> dense_;  // By edge, once there are many.
};

}  // namespace cairn

#pragma once

#include <algorithm>
#include <vector>

#include "src/hierarchy/upward_walk.h"

namespace cairn {

// Extends a potential on the core to every vertex, for searches that must use the original arcs.
//
// A shortest route climbs to a summit or into the core. So a removed vertex's bound is the least,
// over its upper neighbours, of the link's weight plus their bound; or its label in the target's
// walk. Bounds are derived when first asked for. One object serves one thread.
class LiftedPotential {
 public:
  // For a search in `direction`. `to_target` is a finished walk the opposite way.
  void Aim(const Hierarchy& hierarchy, Direction direction, const UpwardWalk& to_target) {
    direction_ = direction;
    hierarchy_ = &hierarchy;
    for (const Rank r : touched_) bounds_[r] = {};
    touched_.clear();
    bounds_.resize(std::max<size_t>(bounds_.size(), hierarchy.tree->vertex_count()));
    for (const Rank r : to_target.walked()) {
      bounds_[r].value = to_target.LabelOf(r);
      touched_.push_back(r);
    }
  }

  template <class CorePotential>
  Weight Bound(Vertex v, CorePotential& core_potential) {
    const EliminationTree& tree = *hierarchy_->tree;
    const Weight* weights = hierarchy_->metric.weights(direction_);
    const auto known = [&](Rank r) {
      if (!bounds_[r].final) Finish(r, core_potential(r - tree.first_core()));
      return bounds_[r].value;
    };
    // All upper neighbours below the core are ancestors, so those are derived first.
    for (Rank r = tree.rank(v); !tree.InCore(r) && !bounds_[r].final; r = tree.parent(r)) {
      pending_.push_back(r);
    }
    for (; !pending_.empty(); pending_.pop_back()) {
      const Rank r = pending_.back();
      Weight bound = bounds_[r].value;
      for (Link link = tree.first_link(r); link < tree.first_link(r + 1); ++link) {
        bound = std::min(bound, weights[link] + known(tree.upper(link)));
      }
      Finish(r, bound);
    }
    return known(tree.rank(v));
  }

 private:
  struct Memo {
    Weight value = kInfinity;
    bool final = false;
  };

  void Finish(Rank r, Weight bound) {
    bounds_[r] = {bound, true};
    touched_.push_back(r);
  }

  const Hierarchy* hierarchy_ = nullptr;
  Direction direction_ = kForward;
  BigVector<Memo> bounds_;
  std::vector<Rank> touched_;
  std::vector<Rank> pending_;
};

}  // namespace cairn

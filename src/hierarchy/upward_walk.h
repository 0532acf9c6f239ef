#pragma once

#include <algorithm>
#include <vector>

#include "src/hierarchy/dense_relax.h"
#include "src/hierarchy/network.h"

namespace cairn {

// The part of a search that lies below the core: from one end of a route up the elimination tree.
// Ancestors come in rank order, so each label is final when its turn comes and no heap is needed.
// One object serves one thread.
class UpwardWalk {
 public:
  // kForward measures from `v`, and kBackward towards it.
  void Start(const Hierarchy& hierarchy, Vertex v, Direction direction) {
    tree_ = hierarchy.tree.get();
    weights_ = hierarchy.metric.weights(direction);
    dense_weights_ = hierarchy.metric.dense_weights(direction);
    direction_ = direction;
    start_ = at_ = tree_->rank(v);
    walked_.clear();
    scanned_ = 0;
    if (finished()) return;
    const size_t size = InWholeLines(tree_->place(at_) + 1);
    if (labels_.size() < size) labels_.resize(size);
    std::fill_n(labels_.begin(), size, kInfinity);
    labels_[tree_->place(at_)] = 0;
  }

  bool finished() const { return tree_->InCore(at_); }

  // The next vertex, and its final label.
  Rank at() const { return at_; }
  Weight distance() const { return labels_[tree_->place(at_)]; }

  // Moves on to the parent. Relaxes the links on the way unless the label has reached `limit`.
  void Advance(Weight limit) {
    if (const Weight here = distance(); here < limit) {
      if (const uint32_t row = tree_->dense_row(at_); row != EliminationTree::kSparse) {
        dense_relax_(here, dense_weights_ + row, tree_->place(at_), labels_.data());
      } else {
        RelaxLinks(here);
      }
      ++scanned_;
    }
    walked_.push_back(at_);
    at_ = tree_->parent(at_);
  }

  void Finish() {
    while (!finished()) Advance(kInfinity);
  }

  uint32_t scanned() const { return scanned_; }

  // Once finished: the removed vertices on the way, and their labels.
  std::span<const Rank> walked() const { return walked_; }
  Weight LabelOf(Rank walked) const { return labels_[tree_->place(walked)]; }

  // Once finished: the core nodes that are nearer than `limit`.
  void CollectEntries(Weight limit, std::vector<Entry>& entries) const;

  // Once finished: appends the shortcuts between `end` and the start, those at `end` first. `end`
  // is a walked rank or that of an entry.
  void TraceBack(Rank end, std::vector<Shortcut>& shortcuts) const;

 private:
  void RelaxLinks(Weight here) {
    const uint32_t* places = tree_->upper_places();
    const Weight* weights = weights_;
    Weight* labels = labels_.data();
    const Link end = tree_->first_link(at_ + 1);
    for (Link link = tree_->first_link(at_); link < end; ++link) {
      const Weight known = labels[places[link]];
      labels[places[link]] = std::min(here + weights[link], known);
    }
  }

  DenseRelax dense_relax_ = ChooseDenseRelax();
  const EliminationTree* tree_ = nullptr;
  const Weight* dense_weights_ = nullptr;
  const Weight* weights_ = nullptr;
  Direction direction_ = kForward;
  Rank start_ = 0;
  Rank at_ = 0;
  BigVector<Weight> labels_;  // By place.
  std::vector<Rank> walked_;
  uint32_t scanned_ = 0;
};

// The best route that stays below the core.
struct Meeting {
  Weight distance = kInfinity;
  Rank summit = 0;
};

// Finishes two started walks, in step, so that a meeting spares them the work above it.
Meeting WalkUp(UpwardWalk& forward, UpwardWalk& backward);

}  // namespace cairn

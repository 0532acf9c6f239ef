#pragma once

#include <algorithm>
#include <vector>

#include "src/hierarchy/dense_relax.h"
#include "src/hierarchy/network.h"

namespace cairn {

// The part of a search that lies below the core: from one end of a route up its elimination tree.
// Ancestors come in rank order, so each label is final when its turn comes and no heap is needed.
// One object serves one thread.
class UpwardWalk {
 public:
  // Noting parents slows a walk by half, so only those that will be traced do it.
  enum Keeps : uint8_t { kLabels, kParents };
  static constexpr uint16_t kFromStart = UINT16_MAX;  // In place of a parent.

  // kForward measures from `v`, and kBackward towards it.
  void Start(const Hierarchy& hierarchy, Vertex v, Direction direction, Keeps keeps = kLabels) {
    start_ = hierarchy.position(v);
    direction_ = direction;
    keeps_ = keeps;
    walked_.clear();
    scanned_ = 0;
    at_ = kNoRank;
    terminal_ = {{v, 0}};
    if (start_.in_core()) return;
    const Cell& cell = hierarchy.cell(start_.cell);
    forest_ = cell.forest.get();
    metric_ = &cell.metric;
    at_ = start_.index;
    const size_t size = InWholeLines(forest_->place(at_) + 1);
    if (labels_.size() < size) {
      labels_.resize(size);
      parents_.resize(size);
    }
    std::fill_n(labels_.begin(), size, kInfinity);
    labels_[forest_->place(at_)] = 0;
    parents_[forest_->place(at_)] = kFromStart;
  }

  // As above, from a terminal that Network::AppendTerminals() has made.
  void Start(const Hierarchy& hierarchy, const Terminal& terminal, Direction direction,
             Keeps keeps = kLabels);

  const EliminationForest& forest() const { return *forest_; }
  CellId cell() const { return start_.cell; }
  bool finished() const { return at_ == kNoRank; }

  // The next vertex, and its final label.
  Rank at() const { return at_; }
  Weight distance() const { return labels_[forest_->place(at_)]; }

  // Moves on to the parent. Relaxes the links on the way unless the label has reached `limit`.
  void Advance(Weight limit) {
    if (const Weight here = distance(); here < limit) {
      const uint32_t row = forest_->dense_row(at_);
      if (row == EliminationForest::kSparse) {
        keeps_ == kParents ? RelaxLinks<kParents>(here) : RelaxLinks<kLabels>(here);
      } else if (keeps_ == kParents) {
        math_.relax_with_parents(here, metric_->dense_weights(row, direction_), forest_->place(at_),
                                 labels_.data(), parents_.data());
      } else {
        math_.relax(here, metric_->dense_weights(row, direction_), forest_->place(at_),
                    labels_.data());
      }
      ++scanned_;
    }
    walked_.push_back(at_);
    at_ = forest_->parent(at_);
  }

  void Finish() {
    while (!finished()) Advance(kInfinity);
  }

  // Straight after Start(), walks the stem: the vertices with two links at most, such as the bends
  // of a road. All routes then go on from at() or from the result, which is kNoRank if they need no
  // second vertex.
  Rank PassStem();

  // The label so far of at(), of the result of PassStem(), or of a walked vertex.
  Weight LabelOf(Rank r) const { return labels_[PlaceOf(r)]; }

  uint32_t scanned() const { return scanned_; }

  // The removed vertices that it has left behind.
  std::span<const Rank> walked() const { return walked_; }
  Vertex VertexOf(Rank walked) const { return forest_->vertex(walked); }

  // By place. Once finished, the first are those of the root's upper neighbours, in the order of
  // its links. A parent is the place that a finite label has come from.
  const Weight* labels() const { return labels_.data(); }
  const int64_t* parents() const { return parents_.data(); }
  uint32_t rim_size() const { return forest_->place(walked_.back()); }

  // Once finished: the nodes that are nearer than `limit`.
  void CollectEntries(Weight limit, std::vector<Entry>& entries) const;

  // With kParents: follows the route to `end` back to the terminal, and returns its vertex there.
  // `end` has a label. Unless `shortcuts` is null, those on the way are appended, the highest
  // first.
  Vertex Trace(Position end, std::vector<Shortcut>* shortcuts) const;

 private:
  uint32_t PlaceOf(Rank r) const {
    if (!forest_->OnRim(r)) return forest_->place(r);
    return forest_->upper_place(forest_->FindLink(walked_.empty() ? at_ : walked_.back(), r));
  }

  template <Keeps kKeeps>
  void RelaxLinks(Weight here) {
    Weight* labels = labels_.data();
    const int64_t parent = forest_->place(at_);
    const Link end = forest_->first_link(at_ + 1);
    for (Link link = forest_->first_link(at_); link < end; ++link) {
      const uint32_t place = forest_->upper_place(link);
      const Weight known = labels[place];
      const Weight offered = here + metric_->weight(link, direction_);
      if constexpr (kKeeps == kParents)
        parents_[place] = offered < known ? parent : parents_[place];
      labels[place] = std::min(offered, known);
    }
  }

  WalkMath math_ = WalkMath::Best();
  const EliminationForest* forest_ = nullptr;
  const Metric* metric_ = nullptr;
  Direction direction_ = kForward;
  Keeps keeps_ = kLabels;
  Terminal terminal_ = {};
  Position start_;
  Position second_;  // If the terminal forks.
  Rank at_ = kNoRank;
  BigVector<Weight> labels_;    // By place.
  BigVector<int64_t> parents_;  // As wide as labels, to share their vector lanes.
  std::vector<Rank> walked_;
  uint32_t scanned_ = 0;
};

// The best route that stays below the core.
struct Meeting {
  Weight distance = kInfinity;
  Position summit = {};
};

// The labels of a finished walk, from its root down.
struct Chain {
  CellId cell;
  std::span<const uint16_t> ranks;
  const Weight* labels;
};

// How many vertices two chains share. They are the first of both.
size_t CommonDepth(const Chain& a, const Chain& b);

// Finishes a started walk, and meets it with the other end's chain.
Meeting WalkUp(UpwardWalk& walk, const Chain& other);

// Finishes two started walks, in step, so that a meeting spares them the work above it.
Meeting WalkUp(UpwardWalk& forward, UpwardWalk& backward);

}  // namespace cairn

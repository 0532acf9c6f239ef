#include "adaptive/search/climb.h"

#include <algorithm>

namespace cairn {

void Climb::Start(const Network& network, const Terminal& terminal, Direction direction,
                  bool traced, Recall* recall) {
  hierarchy_ = network.hierarchy();
  terminal_ = terminal;
  direction_ = direction;
  traced_ = traced;
  own_ = nullptr;
  way_ = Way::kNeedless;
  if (hierarchy_ == nullptr) return;

  const bool is_vertex = !terminal.forks() && terminal.first.distance == 0;
  if (recall != nullptr && is_vertex) own_ = recall->FindWalk({terminal.first.vertex, direction});
  way_ = Way::kRemembered;
  if (own_ != nullptr) return;
  const UpwardWalk::Keeps keeps = traced ? UpwardWalk::kParents : UpwardWalk::kLabels;
  walk_.Start(*hierarchy_, terminal, direction, keeps);
  if (walk_.finished()) {
    way_ = Way::kNeedless;
  } else if (recall == nullptr || is_vertex) {
    way_ = Way::kWalked;
  } else if (!FindAnchors(*recall)) {
    way_ = Way::kWalked;
    walk_.Start(*hierarchy_, terminal, direction, keeps);
  }
}

// Returns whether all that are needed are remembered. Each that is not counts as a miss.
bool Climb::FindAnchors(Recall& recall) {
  const Rank other = walk_.PassStem();
  if (walk_.finished()) return false;
  const EliminationForest& forest = walk_.forest();
  anchors_.clear();
  bool has_all = true;
  for (const Rank r : {walk_.at(), other}) {
    if (r == kNoRank || (r == other && walk_.LabelOf(r) == kInfinity)) continue;
    if (forest.OnRim(r)) {
      anchors_.push_back({{kInCore, forest.node(r)}, walk_.LabelOf(r), nullptr});
      continue;
    }
    const RememberedWalk* walk = recall.FindWalk({forest.vertex(r), direction_});
    anchors_.push_back({{walk_.cell(), r}, walk_.LabelOf(r), walk});
    has_all &= walk != nullptr;
  }
  return has_all;
}

// The second anchor is an ancestor of the first, so its chain is a beginning of the first one's.
Chain Climb::chain() {
  if (own_ != nullptr) return own_->chain();
  const std::span<const uint16_t> above = anchors_[0].walk->ranks();
  ranks_.assign(above.begin(), above.end());
  labels_.assign(above.size(), kInfinity);
  for (const Anchor& anchor : anchors_) {
    if (anchor.walk == nullptr) continue;
    const std::span<const Weight> own = anchor.walk->labels();
    const Weight distance = anchor.distance;
    Weight* const labels = labels_.data();
    for (size_t i = 0; i < own.size(); ++i) labels[i] = std::min(distance + own[i], labels[i]);
  }
  for (size_t i = walk_.walked().size(); i-- > 0;) {
    ranks_.push_back(static_cast<uint16_t>(walk_.walked()[i]));
    labels_.push_back(walk_.LabelOf(walk_.walked()[i]));
  }
  return {walk_.cell(), ranks_, labels_.data()};
}

Meeting Climb::Meet(Climb& source, Climb& target) {
  const auto cell_of = [](const Climb& end) {
    return end.in_core() ? kInCore : end.own_ != nullptr ? end.own_->cell() : end.walk_.cell();
  };
  Meeting meeting;
  if (source.way_ == Way::kWalked && target.way_ == Way::kWalked) {
    meeting = WalkUp(source.walk_, target.walk_);
  } else if (cell_of(source) == kInCore || cell_of(source) != cell_of(target)) {
    for (Climb* end : {&source, &target}) {
      if (end->way_ == Way::kWalked) end->walk_.Finish();
    }
  } else if (source.way_ == Way::kWalked) {
    meeting = WalkUp(source.walk_, target.chain());
  } else if (target.way_ == Way::kWalked) {
    meeting = WalkUp(target.walk_, source.chain());
  } else {
    const Chain up = source.chain();
    const Chain down = target.chain();
    size_t depth = CommonDepth(up, down);
    meeting.distance = source.math_.least_sum(up.labels, down.labels, depth);
    if (source.traced_ && meeting.distance != kInfinity) {
      while (up.labels[depth - 1] + down.labels[depth - 1] != meeting.distance) --depth;
      meeting.summit = {up.cell, up.ranks[depth - 1]};
    }
  }
  source.CollectEntries(meeting.distance);
  target.CollectEntries(meeting.distance);
  return meeting;
}

void Climb::CollectEntries(Weight limit) {
  if (own_ != nullptr) {
    entries_ = own_->gates();
  } else {
    if (remembered()) {
      MergeGates();
    } else if (hierarchy_ != nullptr) {
      walk_.CollectEntries(limit, collected_);
    } else {
      collected_.assign(1, terminal_.first);
      if (terminal_.forks()) collected_.push_back(terminal_.second);
    }
    entries_ = collected_;
  }
  nearest_ = entries_.empty()       ? nullptr
             : way_ != Way::kWalked ? entries_.data()
                                    : &*std::ranges::min_element(entries_, {}, &Entry::distance);
}

// Both lists are nearest first, so a node's first mention is its best.
void Climb::MergeGates() {
  const Anchor& last = anchors_.back();
  const Entry node{last.position.index, 0};
  std::span<const Entry> first = anchors_[0].walk->gates();
  std::span<const Entry> second = last.walk != nullptr ? last.walk->gates() : std::span(&node, 1);
  if (anchors_[0].distance == kInfinity) first = {};
  if (anchors_.size() == 1) second = {};
  const Node node_count = hierarchy_->core().digraph().vertex_count();
  if (is_gate_.size() < node_count) is_gate_.resize(node_count);

  collected_.resize(first.size() + second.size());
  size_t count = 0;
  for (size_t i = 0, j = 0; i + j < collected_.size();) {
    const Weight a = i < first.size() ? anchors_[0].distance + first[i].distance : kInfinity;
    const Weight b = j < second.size() ? last.distance + second[j].distance : kInfinity;
    const Entry* const next = a <= b ? &first[i] : &second[j];
    i += a <= b ? 1 : 0;
    j += a <= b ? 0 : 1;
    collected_[count] = {next->vertex, std::min(a, b)};
    count += 1 - std::exchange(is_gate_[next->vertex], 1);
  }
  collected_.resize(count);
  for (const Entry& gate : collected_) is_gate_[gate.vertex] = 0;
}

// The anchor over which `top` is nearest.
const Climb::Anchor& Climb::AnchorFor(Position top) const {
  const auto through = [&](const Anchor& anchor) {
    if (anchor.walk == nullptr)
      return top.in_core() && top.index == anchor.position.index ? anchor.distance : kInfinity;
    if (top.in_core()) {
      const std::span<const Entry> gates = anchor.walk->gates();
      const auto gate = std::ranges::find(gates, top.index, &Entry::vertex);
      return gate != gates.end() ? anchor.distance + gate->distance : kInfinity;
    }
    const EliminationForest& forest = walk_.forest();
    const size_t depth = forest.place(top.index) - forest.place(anchor.walk->ranks()[0]);
    const std::span<const Weight> labels = anchor.walk->labels();
    return depth < labels.size() ? anchor.distance + labels[depth] : kInfinity;
  };
  return through(anchors_[0]) <= through(anchors_.back()) ? anchors_[0] : anchors_.back();
}

Vertex Climb::Trace(Position top, std::vector<PathPiece>* pieces) {
  if (hierarchy_ == nullptr) return top.index;
  std::vector<Shortcut>* const shortcuts = pieces != nullptr ? &shortcuts_ : nullptr;
  shortcuts_.clear();
  const CellId cell = own_ != nullptr ? own_->cell() : walk_.cell();
  Vertex start = terminal_.first.vertex;
  if (own_ != nullptr) {
    if (shortcuts != nullptr) own_->Trace(*hierarchy_->cell(cell).forest, top, shortcuts_);
  } else {
    if (remembered() && (top.in_core() || top.index >= walk_.at())) {
      const Anchor& anchor = AnchorFor(top);
      if (shortcuts != nullptr && anchor.walk != nullptr)
        anchor.walk->Trace(walk_.forest(), top, shortcuts_);
      top = anchor.position;
    }
    start = walk_.Trace(top, shortcuts);
  }
  if (direction_ == kForward) std::ranges::reverse(shortcuts_);
  for (const Shortcut shortcut : shortcuts_) pieces->push_back({{cell, shortcut}});
  return start;
}

}  // namespace cairn

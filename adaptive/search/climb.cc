#include "adaptive/search/climb.h"

#include <algorithm>

namespace cairn {
namespace {

template <class T>
void PrefetchAll(std::span<const T> values) {
  for (size_t i = 0; i < values.size(); i += 64 / sizeof(T)) __builtin_prefetch(&values[i]);
}

}  // namespace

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
  for (const Rank r : {walk_.at(), other}) {
    if (r != kNoRank && !forest.OnRim(r)) recall.Prefetch({forest.vertex(r), direction_});
  }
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
    if (walk != nullptr) PrefetchAll(walk->gates());
  }
  return has_all;
}

// The second anchor is an ancestor of the first, so its chain is a beginning of the first one's.
Chain Climb::chain() {
  if (own_ != nullptr) return own_->chain();
  for (const Anchor& anchor : anchors_) {
    if (anchor.walk != nullptr) PrefetchAll(anchor.walk->labels());
  }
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
      MergeGates(limit);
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

// Both lists are nearest first, so a node's first mention is its best. Gates at `limit` or beyond
// are of no use.
void Climb::MergeGates(Weight limit) {
  const Anchor& last = anchors_.back();
  const Entry node{last.position.index, 0};
  const std::span<const Entry> first = anchors_[0].walk->gates();
  std::span<const Entry> second = last.walk != nullptr ? last.walk->gates() : std::span(&node, 1);
  if (anchors_.size() == 1) second = {};
  const Node node_count = hierarchy_->core().digraph().vertex_count();
  if (is_gate_.size() < node_count) is_gate_.resize(node_count);

  // The loop keeps to locals, since a store to a byte might change any member.
  collected_.resize(first.size() + second.size());
  Entry* out = collected_.data();
  uint8_t* const is_gate = is_gate_.data();
  const auto take = [&](Node gate, Weight distance) {
    *out = {gate, distance};
    out += 1 - std::exchange(is_gate[gate], 1);
  };
  const Weight to_first = anchors_[0].distance;
  const Weight to_second = last.distance;
  size_t i = 0;
  size_t j = 0;
  while (i < first.size() && j < second.size()) {
    const Weight a = to_first + first[i].distance;
    const Weight b = to_second + second[j].distance;
    if (std::min(a, b) >= limit) break;
    const auto is_second = static_cast<uint32_t>(b < a);  // As a branch it would be a coin's toss.
    take(first[i].vertex + is_second * (second[j].vertex - first[i].vertex), std::min(a, b));
    i += 1 - is_second;
    j += is_second;
  }
  for (; i < first.size() && to_first + first[i].distance < limit; ++i)
    take(first[i].vertex, to_first + first[i].distance);
  for (; j < second.size() && to_second + second[j].distance < limit; ++j)
    take(second[j].vertex, to_second + second[j].distance);
  collected_.resize(out - collected_.data());
  for (const Entry& gate : collected_) is_gate[gate.vertex] = 0;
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

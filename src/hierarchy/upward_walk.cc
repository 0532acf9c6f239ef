#include "src/hierarchy/upward_walk.h"

#include <cassert>

namespace cairn {

// The second vertex is an upper neighbour of the first, so it has a label in the same walk.
void UpwardWalk::Start(const Hierarchy& hierarchy, const Terminal& terminal, Direction direction,
                       Keeps keeps) {
  Start(hierarchy, terminal.first.vertex, direction, keeps);
  terminal_ = terminal;
  if (terminal.forks()) second_ = hierarchy.position(terminal.second.vertex);
  if (start_.in_core()) return;
  labels_[forest_->place(at_)] = terminal.first.distance;
  if (!terminal.forks()) return;
  const uint32_t place = PlaceOf(forest_->RankOf(second_));
  labels_[place] = terminal.second.distance;
  parents_[place] = kFromStart;
}

// Whatever has a label and is not walked yet is an upper neighbour of the vertex last walked.
Rank UpwardWalk::PassStem() {
  Rank other = terminal_.forks() && !finished() ? forest_->RankOf(second_) : kNoRank;
  while (!finished()) {
    const Link first = forest_->first_link(at_);
    const Link count = forest_->first_link(at_ + 1) - first;
    if (count > 2) break;
    other = count == 2 ? forest_->upper(first + 1) : kNoRank;
    Advance(kInfinity);
  }
  return other;
}

void UpwardWalk::CollectEntries(Weight limit, std::vector<Entry>& entries) const {
  if (start_.in_core()) {
    entries.assign(1, {start_.index, terminal_.first.distance});
    if (terminal_.forks()) entries.push_back({second_.index, terminal_.second.distance});
    return;
  }
  const Rank root = walked_.back();
  const Link first = forest_->first_link(root);
  entries.resize(forest_->place(root));
  size_t count = 0;
  for (uint32_t place = 0; place < entries.size(); ++place) {
    entries[count] = {forest_->node(forest_->upper(first + place)), labels_[place]};
    count += labels_[place] < limit ? 1 : 0;
  }
  entries.resize(count);
}

Vertex UpwardWalk::Trace(Position end, std::vector<Shortcut>* shortcuts) const {
  if (start_.in_core())
    return (end.index == start_.index ? terminal_.first : terminal_.second).vertex;
  assert(keeps_ == kParents);
  const uint32_t lowest = forest_->place(start_.index);
  Rank at = forest_->RankOf(end);
  for (int64_t place = parents_[PlaceOf(at)]; place != kFromStart; place = parents_[place]) {
    const Rank below = walked_[lowest - place];
    if (shortcuts != nullptr)
      shortcuts->push_back(ShortcutOf(forest_->FindLink(below, at), direction_));
    at = below;
  }
  return (at == start_.index ? terminal_.first : terminal_.second).vertex;
}

// Ranks are a postorder. So the ancestors that the lower start shares with the other are those
// that do not rank below that other.
size_t CommonDepth(const Chain& a, const Chain& b) {
  if (a.cell != b.cell) return 0;
  const bool a_is_lower = a.ranks.back() <= b.ranks.back();
  const uint16_t* const ranks = (a_is_lower ? a : b).ranks.data();
  const uint16_t least = (a_is_lower ? b : a).ranks.back();
  size_t common = 0;
  for (size_t left = std::min(a.ranks.size(), b.ranks.size()); left > 0;) {
    const size_t half = (left + 1) / 2;
    common += ranks[common + half - 1] >= least ? half : 0;
    left -= half;
  }
  return common;
}

Meeting WalkUp(UpwardWalk& walk, const Chain& other) {
  Meeting best;
  size_t above = other.cell == walk.cell() ? other.ranks.size() : 0;
  for (; !walk.finished(); walk.Advance(best.distance)) {
    while (above > 0 && other.ranks[above - 1] < walk.at()) --above;
    if (above == 0 || other.ranks[above - 1] != walk.at()) continue;
    const Weight through = other.labels[above - 1] + walk.distance();
    if (through < best.distance) best = {through, {other.cell, walk.at()}};
  }
  return best;
}

[[gnu::flatten]] Meeting WalkUp(UpwardWalk& forward, UpwardWalk& backward) {
  Meeting best;
  if (forward.cell() != backward.cell()) {
    // Taking turns lets their cache misses overlap.
    while (!forward.finished() && !backward.finished()) {
      forward.Advance(kInfinity);
      backward.Advance(kInfinity);
    }
  }
  while (!forward.finished() || !backward.finished()) {
    if (forward.at() < backward.at()) {
      forward.Advance(kInfinity);
    } else if (backward.at() < forward.at()) {
      backward.Advance(kInfinity);
    } else {
      const Weight through = forward.distance() + backward.distance();
      if (through < best.distance) best = {through, {forward.cell(), forward.at()}};
      forward.Advance(best.distance);
      backward.Advance(best.distance);
    }
  }
  return best;
}

}  // namespace cairn

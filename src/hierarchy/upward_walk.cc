#include "src/hierarchy/upward_walk.h"

#include <cassert>

namespace cairn {

void UpwardWalk::CollectEntries(Weight limit, std::vector<Entry>& entries) const {
  if (walked_.empty()) {
    entries.assign(1, {start_ - tree_->first_core(), 0});
    return;
  }
  const Rank root = walked_.back();
  const Link first = tree_->first_link(root);
  entries.resize(tree_->place(root));
  size_t count = 0;
  for (uint32_t place = 0; place < entries.size(); ++place) {
    entries[count] = {tree_->upper(first + place) - tree_->first_core(), labels_[place]};
    count += labels_[place] < limit ? 1 : 0;
  }
  entries.resize(count);
}

// The walk keeps no parents, which would slow every query. A vertex's parent is found again as a
// walked vertex whose label and link add up to its own label.
void UpwardWalk::TraceBack(Rank end, std::vector<Shortcut>& shortcuts) const {
  if (end == start_) return;
  const Rank root = walked_.back();
  Weight label = tree_->InCore(end) ? labels_[tree_->FindLink(root, end) - tree_->first_link(root)]
                                    : LabelOf(end);
  for (size_t i = walked_.size(); i-- > 0 && end != start_;) {
    const Rank below = walked_[i];
    if (below >= end || LabelOf(below) > label) continue;
    const Link link = tree_->FindLink(below, end);
    if (link == kNoLink || LabelOf(below) + weights_[link] != label) continue;
    shortcuts.push_back(ShortcutOf(link, direction_));
    end = below;
    label = LabelOf(below);
  }
  assert(end == start_);
}

Meeting WalkUp(UpwardWalk& forward, UpwardWalk& backward) {
  Meeting best;
  while (!forward.finished() || !backward.finished()) {
    if (forward.at() < backward.at()) {
      forward.Advance(kInfinity);
    } else if (backward.at() < forward.at()) {
      backward.Advance(kInfinity);
    } else {
      const Weight through = forward.distance() + backward.distance();
      if (through < best.distance) best = {through, forward.at()};
      forward.Advance(best.distance);
      backward.Advance(best.distance);
    }
  }
  return best;
}

}  // namespace cairn

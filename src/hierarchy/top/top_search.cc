#include "src/hierarchy/top/top_search.h"

#include <algorithm>

namespace cairn {

void TopSearch::Scan(const Top& top, Direction side, TopRank r) {
  const TopLinks& links = top.links(side);
  Weight* const labels = labels_[side].data();
  const Weight here = labels[r];
  for (uint32_t i = links.first[r]; i < links.first[r + 1]; ++i) {
    const Weight known = labels[links.uppers[i]];
    labels[links.uppers[i]] = std::min(here + links.weights[i], known);
  }
  ++scanned_;
}

bool TopSearch::Find(const Top& top, std::array<std::span<const Entry>, 2> entries, Weight& best) {
  const TopTree& tree = top.tree();
  const Weight before = best;
  scanned_ = 0;
  for (const Direction side : {kForward, kBackward}) {
    Ancestry& climbed = climbed_[side];
    BigVector<Weight>& labels = labels_[side];
    if (labels.size() < tree.size()) labels.resize(tree.size());
    climbed.Clear(tree);
    for (const Entry& entry : entries[side]) climbed.Add(tree, tree.rank(entry.vertex));
    for (const TopRank r : climbed.ranks()) labels[r] = kInfinity;
    for (const Entry& entry : entries[side]) labels[tree.rank(entry.vertex)] = entry.distance;

    for (size_t left = climbed.ranks().size(); left-- > 0;) {
      const TopRank r = climbed.ranks()[left];
      if (side == kBackward && climbed_[kForward].Has(r) &&
          labels_[kForward][r] + labels[r] < best) {
        best = labels_[kForward][r] + labels[r];
        summit_ = r;
      }
      if (labels[r] < best) Scan(top, side, r);
    }
  }
  return best < before;
}

// The climb keeps no parents. Going down it, each is found again as a rank whose label and link add
// up to the label above.
Node TopSearch::EndOf(const Top& top, Direction side, std::span<const Entry> entries) const {
  const TopLinks& links = top.links(side);
  const BigVector<Weight>& labels = labels_[side];
  TopRank at = summit_;
  const auto is_end = [&] {
    const auto entry = std::ranges::find(entries, top.tree().node(at), &Entry::vertex);
    return entry != entries.end() && entry->distance == labels[at];
  };
  bool done = is_end();
  for (auto r = climbed_[side].ranks().begin(); !done; ++r) {
    for (uint32_t i = links.first[*r]; i < links.first[*r + 1]; ++i) {
      if (links.uppers[i] != at || labels[*r] + links.weights[i] != labels[at]) continue;
      at = *r;
      done = is_end();
    }
  }
  return top.tree().node(at);
}

}  // namespace cairn

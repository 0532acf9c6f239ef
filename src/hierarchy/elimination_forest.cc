#include "src/hierarchy/elimination_forest.h"

#include <algorithm>
#include <cassert>
#include <numeric>
#include <utility>

#include "src/hierarchy/dense_relax.h"
#include "src/hierarchy/look_ahead.h"

namespace cairn {

EliminationForest::EliminationForest(const Digraph& graph, const Positions& positions,
                                     std::span<const Vertex> vertices,
                                     std::span<const Rank> parents, uint32_t most_links)
    : first_rim_(static_cast<Rank>(vertices.size())), vertex_(vertices.begin(), vertices.end()) {
  const std::vector<Rank> neighbours = ListNeighbours(graph, positions);
  nodes_.resize(size_t{rank_count()} + 1);
  for (Rank r = 0; r < first_rim_; ++r) nodes_[r].parent = static_cast<uint16_t>(parents[r]);
  if (rank_count() >= kNoRank) {
    // Ranks have 16 bits. Without its roots, such a cell falls into trees with smaller rims.
    for (Rank r = 0; r < first_rim_; ++r) {
      if (parent(r) == kNoRank) overfull_.push_back(r);
    }
    return;
  }
  CreateLinks(neighbours, most_links);
  if (!overfull_.empty()) return;
  AssignPlaces();
  AssignDenseRows();
  IndexLinksFromBelow();
}

Rank EliminationForest::RimRank(Node node) const {
  const auto found = std::ranges::lower_bound(rim_, node);
  if (found == rim_.end() || *found != node) return kNoRank;
  return first_rim_ + static_cast<Rank>(found - rim_.begin());
}

// Finds the rim. Returns the upper ends of each removed rank's arcs, with kNoRank after each list.
std::vector<Rank> EliminationForest::ListNeighbours(const Digraph& graph,
                                                    const Positions& positions) {
  struct RimEnd {
    Node node;
    Vertex vertex;
    size_t listed_at;
  };
  std::vector<RimEnd> rim_ends;
  std::vector<Rank> neighbours;
  neighbours.reserve(size_t{5} * first_rim_);
  for (Rank r = 0; r < first_rim_; ++r) {
    LookAhead(graph, positions, vertex_, r);
    for (const Direction direction : {kForward, kBackward}) {
      for (const Arc& arc : graph.arcs(direction)[vertex_[r]]) {
        const Position other = positions[arc.head];
        if (other.in_core()) rim_ends.push_back({other.index, arc.head, neighbours.size()});
        if (other.in_core() || other.index > r) neighbours.push_back(other.index);
      }
    }
    neighbours.push_back(kNoRank);
  }
  std::ranges::sort(rim_ends, {}, &RimEnd::node);
  for (const RimEnd& end : rim_ends) {
    if (rim_.empty() || rim_.back() != end.node) {
      rim_.push_back(end.node);
      vertex_.push_back(end.vertex);
    }
    neighbours[end.listed_at] = rank_count() - 1;
  }
  vertex_.shrink_to_fit();
  return neighbours;
}

// A rank is linked to its own upper neighbours, and to those of the ranks that hand theirs on to
// it: its children, or for a rim rank the roots next to it.
void EliminationForest::CreateLinks(std::span<const Rank> neighbours, uint32_t most_links) {
  std::vector<Rank> orphans;  // Finished ranks whose parent is still to come.
  std::vector<std::vector<Rank>> adjacent_roots(rim_.size());
  std::vector<Rank> linked_to(rank_count(), kNoRank);
  std::vector<bool> is_overfull(first_rim_);
  std::vector<uint16_t> uppers;
  uppers.reserve(2 * neighbours.size());

  auto neighbour = neighbours.begin();
  for (Rank r = 0; r < rank_count(); ++r) {
    const Link first = first_link(r);
    const auto link_to = [&](Rank other) {
      if (other > r && std::exchange(linked_to[other], r) != r)
        uppers.push_back(static_cast<uint16_t>(other));
    };
    const auto inherit = [&](Rank from) {
      for (Link link = first_link(from); link < first_link(from + 1); ++link) link_to(uppers[link]);
    };
    if (OnRim(r)) {
      for (const Rank root : adjacent_roots[r - first_rim_]) inherit(root);
    } else {
      for (Rank other = *neighbour++; other != kNoRank; other = *neighbour++) link_to(other);
      for (; !orphans.empty() && parent(orphans.back()) == r; orphans.pop_back())
        inherit(orphans.back());
      if (is_overfull[r] || uppers.size() - first > most_links) {
        uppers.resize(first);
        overfull_.push_back(r);
        if (parent(r) != kNoRank) is_overfull[parent(r)] = true;
      } else if (parent(r) != kNoRank) {
        orphans.push_back(r);
      } else {
        for (Link link = first; link < uppers.size(); ++link)
          adjacent_roots[uppers[link] - first_rim_].push_back(r);
      }
    }
    std::sort(uppers.begin() + first, uppers.end());
    nodes_[r + 1].first_link = static_cast<Link>(uppers.size());
  }
  upper_.assign(uppers.begin(), uppers.end());
  lower_.resize(upper_.size());
  for (Rank r = 0; r < rank_count(); ++r)
    std::fill(lower_.begin() + first_link(r), lower_.begin() + first_link(r + 1), r);
}

void EliminationForest::AssignPlaces() {
  upper_place_.resize(first_rim_link());
  // Going down a postorder finishes each tree before the next, so rim places can be reused.
  for (Rank r = first_rim_; r-- > 0;) {
    const Link first = first_link(r);
    const Link end = first_link(r + 1);
    if (parent(r) == kNoRank) {
      for (Link link = first; link < end; ++link) nodes_[upper_[link]].place = link - first;
      nodes_[r].place = end - first;
    } else {
      nodes_[r].place = place(parent(r)) + 1;
    }
    for (Link link = first; link < end; ++link) upper_place_[link] = place(upper_[link]);
  }
}

void EliminationForest::AssignDenseRows() {
  constexpr uint32_t kLeastLinks = 8;
  constexpr uint32_t kMostPlacesPerLink = 4;
  for (Rank r = 0; r < first_rim_; ++r) {
    const uint32_t links = first_link(r + 1) - first_link(r);
    if (links < kLeastLinks || place(r) > std::min(kMostPlacesPerLink * links, kDensePage))
      continue;
    const auto size = static_cast<uint32_t>(InWholeLines(place(r)));
    if (const uint32_t left = kDensePage - dense_size_ % kDensePage; left < size)
      dense_size_ += left;
    nodes_[r].dense_row = dense_size_;
    dense_size_ += size;
  }
}

void EliminationForest::IndexLinksFromBelow() {
  const Link count = first_rim_link();
  first_from_below_.assign(size_t{rank_count()} + 1, 0);
  for (Link link = 0; link < count; ++link) ++first_from_below_[upper_[link]];
  std::partial_sum(first_from_below_.begin(), first_from_below_.end(), first_from_below_.begin());
  from_below_.resize(count);
  for (Link link = count; link-- > 0;) from_below_[--first_from_below_[upper_[link]]] = link;
}

// Which half holds the link cannot be predicted, so the search does not branch on it.
Link EliminationForest::FindLink(Rank a, Rank b) const {
  const Rank low = std::min(a, b);
  const Rank high = std::max(a, b);
  assert(low != kNoRank);
  Link link = first_link(low);
  Link left = first_link(low + 1) - link;
  if (left == 0) return kNoLink;
  for (; left > 1; left -= left / 2) link += upper_[link + left / 2] <= high ? left / 2 : 0;
  return upper_[link] == high ? link : kNoLink;
}

size_t EliminationForest::bytes() const {
  return BytesOf(vertex_, rim_, nodes_, lower_, upper_, upper_place_, first_from_below_,
                 from_below_);
}

}  // namespace cairn

#include "src/hierarchy/metric.h"

#include <algorithm>
#include <array>
#include <functional>
#include <queue>

#include "src/hierarchy/look_ahead.h"

namespace cairn {

// The shortest of the routes that have been offered for a link, by direction.
struct Metric::Best {
  std::array<Weight, 2> weights = {kInfinity, kInfinity};
  std::array<Parts, 2> parts = {};

  void Offer(Direction direction, Weight weight, Parts of) {
    if (weight < weights[direction]) {
      weights[direction] = weight;
      parts[direction] = of;
    }
  }

  // `arc` is in the list of the link's lower end for `direction`.
  void OfferArc(Direction direction, Vertex lower, const Arc& arc) {
    Offer(direction, arc.weight, {arc.edge | kArcBit, direction == kForward ? arc.head : lower});
  }

  // The two links climb from the triangle's bottom to the lower end and to the upper one.
  void OfferTriangle(Link to_lower, std::array<Weight, 2> lower, Link to_upper,
                     std::array<Weight, 2> upper) {
    Offer(kForward, lower[kBackward] + upper[kForward],
          {ShortcutOf(to_lower, kBackward), ShortcutOf(to_upper, kForward)});
    Offer(kBackward, upper[kBackward] + lower[kForward],
          {ShortcutOf(to_upper, kBackward), ShortcutOf(to_lower, kForward)});
  }
};

inline void Metric::Store(const EliminationForest& forest, Link link, const Best& best) {
  Page& page = pages_[link / kPage].Edit();
  const uint32_t row = forest.dense_row(forest.lower(link));
  for (const Direction direction : {kForward, kBackward}) {
    page.weights[direction][link % kPage] = best.weights[direction];
    page.parts[ShortcutOf(link % kPage, direction)] = best.parts[direction];
    if (row == EliminationForest::kSparse) continue;
    const uint32_t place = forest.upper_place(link);
    if (dense_weights(row, direction)[place] == best.weights[direction]) continue;
    dense_[2 * (row / kDensePage) + direction].Edit().weights[row % kDensePage + place] =
        best.weights[direction];
  }
}

Metric::Metric(const EliminationForest& forest, const Digraph& graph, const Positions& positions)
    : pages_((forest.link_count() + kPage - 1) / kPage),
      dense_(size_t{2} * ((forest.dense_size() + kDensePage - 1) / kDensePage)) {
  for (Shared<DensePage>& page : dense_) page.Edit();
  std::vector<Best> best;                           // For the links of the rank at hand.
  std::vector<uint32_t> slot(forest.rank_count());  // In `best`, by upper end.
  for (Rank r = 0; r < forest.rank_count(); ++r) {
    LookAhead(graph, positions, forest.removed(), r);
    const Link first = forest.first_link(r);
    best.assign(forest.first_link(r + 1) - first, {});
    for (uint32_t i = 0; i < best.size(); ++i) slot[forest.upper(first + i)] = i;

    for (const Direction direction : {kForward, kBackward}) {
      if (forest.OnRim(r)) break;
      for (const Arc& arc : graph.arcs(direction)[forest.vertex(r)]) {
        if (const Rank other = forest.RankOf(positions[arc.head]); other > r)
          best[slot[other]].OfferArc(direction, forest.vertex(r), arc);
      }
    }
    for (const Link below : forest.links_from_below(r)) {
      const std::array<Weight, 2> to_here = weights(below);
      const Link end = forest.first_link(forest.lower(below) + 1);
      for (Link side = below + 1; side < end; ++side)
        best[slot[forest.upper(side)]].OfferTriangle(below, to_here, side, weights(side));
    }
    for (uint32_t i = 0; i < best.size(); ++i) Store(forest, first + i, best[i]);
  }
}

Metric::Best Metric::Evaluate(const EliminationForest& forest, const Digraph& graph,
                              Link link) const {
  Best best;
  const Vertex lower = forest.vertex(forest.lower(link));
  const Vertex upper = forest.vertex(forest.upper(link));
  for (const Direction direction : {kForward, kBackward}) {
    if (forest.OnRim(forest.lower(link))) break;
    for (const Arc& arc : graph.arcs(direction)[lower]) {
      if (arc.head == upper) best.OfferArc(direction, lower, arc);
    }
  }
  // Both lists are sorted by their lower ends, and the common ones are the triangles' bottoms.
  const std::span<const Link> to_upper = forest.links_from_below(forest.upper(link));
  auto side = to_upper.begin();
  for (const Link below : forest.links_from_below(forest.lower(link))) {
    while (side != to_upper.end() && *side < below) ++side;
    if (side == to_upper.end()) break;
    if (forest.lower(*side) == forest.lower(below))
      best.OfferTriangle(below, weights(below), *side, weights(*side));
  }
  return best;
}

// Visits the links above `link` whose best triangle ran, or now runs, over it.
template <class Visit>
void Metric::ForEachAffected(const EliminationForest& forest, Link link,
                             std::array<Weight, 2> before, const Visit& visit) const {
  const Rank bottom = forest.lower(link);
  const std::array<Weight, 2> after = weights(link);
  for (Link side = forest.first_link(bottom); side < forest.first_link(bottom + 1); ++side) {
    if (side == link) continue;
    const Link top = forest.FindLink(forest.upper(link), forest.upper(side));
    for (const Direction direction : {kForward, kBackward}) {
      if (before[direction] == after[direction]) continue;
      // A route that climbs `link` has descended `side`, and ends at the upper end of `link`.
      const Weight other = weight(side, Opposite(direction));
      const Weight best = weight(top, side < link ? direction : Opposite(direction));
      if (other != kInfinity && other + std::min(before[direction], after[direction]) <= best) {
        visit(top);
        break;
      }
    }
  }
}

std::vector<Link> Metric::Update(const EliminationForest& forest, const Digraph& graph,
                                 const Positions& positions, std::span<const Link> changed) {
  std::vector<Link> on_rim;
  if (WeighsAnew(forest, changed.size())) {
    Metric fresh(forest, graph, positions);
    for (Link link = forest.first_rim_link(); link < forest.link_count(); ++link) {
      if (fresh.weights(link) != weights(link)) on_rim.push_back(link);
    }
    *this = std::move(fresh);
    return on_rim;
  }

  // A link depends only on links before it, so each is evaluated once.
  std::priority_queue<Link, std::vector<Link>, std::greater<>> queue(changed.begin(),
                                                                     changed.end());
  while (!queue.empty()) {
    const Link link = queue.top();
    while (!queue.empty() && queue.top() == link) queue.pop();
    const std::array<Weight, 2> before = weights(link);
    const Best best = Evaluate(forest, graph, link);
    const std::array old_parts = {parts(ShortcutOf(link, kForward)),
                                  parts(ShortcutOf(link, kBackward))};
    if (best.weights != before || best.parts != old_parts) Store(forest, link, best);
    if (best.weights == before) continue;
    if (link >= forest.first_rim_link()) {
      on_rim.push_back(link);
    } else {
      ForEachAffected(forest, link, before, [&](Link top) { queue.push(top); });
    }
  }
  return on_rim;
}

void Metric::Unpack(std::vector<Shortcut>& stack, std::vector<Step>& steps) const {
  while (!stack.empty()) {
    Parts of = parts(stack.back());
    stack.pop_back();
    for (; (of.first & kArcBit) == 0; of = parts(of.first)) {
      __builtin_prefetch(&parts(of.second));
      stack.push_back(of.second);
    }
    steps.push_back({of.first & ~kArcBit, of.second});
  }
}

}  // namespace cairn

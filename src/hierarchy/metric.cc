#include "src/hierarchy/metric.h"

#include <algorithm>
#include <array>
#include <queue>
#include <utility>

#include "src/hierarchy/look_ahead.h"

namespace cairn {

namespace {

// Both directions side by side, in one vector register.
using BothWeights [[gnu::vector_size(16)]] = Weight;
using BothParts [[gnu::vector_size(16)]] = uint64_t;

}  // namespace

// The shortest of the routes that have been offered for a link, by direction. Which offer wins
// cannot be predicted, so none is branched on.
struct Metric::Best {
  BothWeights weights = {kInfinity, kInfinity};
  BothParts parts = {};

  static uint64_t Pack(uint32_t first, uint32_t second) { return uint64_t{second} << 32U | first; }
  Parts PartsFor(Direction direction) const {
    const uint64_t packed = parts[int{direction}];
    return {static_cast<uint32_t>(packed), static_cast<uint32_t>(packed >> 32U)};
  }

  void Offer(const Best& other) {
    parts = other.weights < weights ? other.parts : parts;
    weights = other.weights < weights ? other.weights : weights;
  }

  // `arc` is in the list of the link's lower end for `direction`.
  void OfferArc(Direction direction, Vertex lower, const Arc& arc) {
    if (direction == kForward) {
      Offer({BothWeights{arc.weight, kInfinity}, BothParts{Pack(arc.edge | kArcBit, arc.head), 0}});
    } else {
      Offer({BothWeights{kInfinity, arc.weight}, BothParts{0, Pack(arc.edge | kArcBit, lower)}});
    }
  }

  // The two links climb from the triangle's bottom to the lower end and to the upper one.
  static BothParts PartsOfTriangle(Link to_lower, Link to_upper) {
    return BothParts{Pack(ShortcutOf(to_lower, kBackward), ShortcutOf(to_upper, kForward)),
                     Pack(ShortcutOf(to_upper, kBackward), ShortcutOf(to_lower, kForward))};
  }
};

// A link to look at again. With `to_lower` and `to_upper`, only their triangle has changed, and it
// has not become longer.
struct Metric::Due {
  Link link;
  Link to_lower = kNoLink;
  Link to_upper = kNoLink;

  // Of one link's, those without a triangle come first.
  bool operator<(const Due& other) const {
    return link != other.link ? link > other.link : to_lower < other.to_lower;
  }
};

Metric::Best Metric::Stored(Link link) const {
  const Parts up = parts(ShortcutOf(link, kForward));
  const Parts down = parts(ShortcutOf(link, kBackward));
  return {BothWeights{weight(link, kForward), weight(link, kBackward)},
          BothParts{Best::Pack(up.first, up.second), Best::Pack(down.first, down.second)}};
}

inline Metric::Best Metric::Triangle(Link to_lower, Link to_upper) const {
  return {BothWeights{weight(to_lower, kBackward) + weight(to_upper, kForward),
                      weight(to_lower, kForward) + weight(to_upper, kBackward)},
          Best::PartsOfTriangle(to_lower, to_upper)};
}

inline void Metric::Store(Page& page, Link link, const Best& best) {
  for (const Direction direction : {kForward, kBackward}) {
    page.weights[direction][link % kPage] = best.weights[int{direction}];
    page.parts[ShortcutOf(link % kPage, direction)] = best.PartsFor(direction);
  }
}

Weight* Metric::EditDense(uint32_t row, Direction direction) {
  return &dense_.Edit(2 * (row / kDensePage) + direction).weights[row % kDensePage];
}

Metric::Metric(const EliminationForest& forest, const Digraph& graph, const Positions& positions)
    : pages_((forest.link_count() + kPage - 1) / kPage),
      dense_(size_t{2} * ((forest.dense_size() + kDensePage - 1) / kDensePage)) {
  for (size_t i = 0; i < dense_.size(); ++i) dense_.Edit(i);
  const BothParts next_side = Best::PartsOfTriangle(0, 1) - Best::PartsOfTriangle(0, 0);
  BigVector<Best> bests(forest.rank_count());  // For the links of the rank at hand, by upper end.
  BigVector<BothWeights> weighed(forest.link_count());
  Best* const best = bests.data();
  Page* page = nullptr;
  for (Rank r = 0; r < forest.rank_count(); ++r) {
    LookAhead(graph, positions, forest.removed(), r);
    for (const Direction direction : {kForward, kBackward}) {
      if (forest.OnRim(r)) break;
      // What is offered to a rank that is not above this one is never read.
      for (const Arc& arc : graph.arcs(direction)[forest.vertex(r)])
        best[forest.RankOf(positions[arc.head])].OfferArc(direction, forest.vertex(r), arc);
    }
    for (const Link below : forest.links_from_below(r)) {
      const BothWeights from_here = {weighed[below][1], weighed[below][0]};
      const Link end = forest.first_link(forest.lower(below) + 1);
      BothParts parts = Best::PartsOfTriangle(below, below + 1);
      for (Link side = below + 1; side < end; ++side, parts += next_side)
        best[forest.upper(side)].Offer({from_here + weighed[side], parts});
    }
    const Link end = forest.first_link(r + 1);
    for (Link link = forest.first_link(r); link < end; ++link) {
      const Best found = std::exchange(best[forest.upper(link)], {});
      weighed[link] = found.weights;
      if (link % kPage == 0) page = &pages_.Edit(link / kPage);
      Store(*page, link, found);
    }
    if (forest.dense_row(r) == EliminationForest::kSparse) continue;
    for (const Direction direction : {kForward, kBackward}) {
      Weight* const row = EditDense(forest.dense_row(r), direction);
      for (Link link = forest.first_link(r); link < end; ++link)
        row[forest.upper_place(link)] = weighed[link][int{direction}];
    }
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
  const std::span<const Link> to_lower = forest.links_from_below(forest.lower(link));
  const std::span<const Link> to_upper = forest.links_from_below(forest.upper(link));
  if (to_lower.empty()) return best;
  auto side = std::ranges::lower_bound(to_upper, to_lower.front());
  for (const Link below : to_lower) {
    while (side != to_upper.end() && *side < below) ++side;
    if (side == to_upper.end()) break;
    if (forest.lower(*side) == forest.lower(below)) best.Offer(Triangle(below, *side));
  }
  return best;
}

// As Store(), but it keeps the dense row in step, and edits no page in vain.
void Metric::Revise(const EliminationForest& forest, Link link, const Best& best) {
  const Best old = Stored(link);
  const uint32_t row = forest.dense_row(forest.lower(link));
  bool differs = false;
  for (const Direction direction : {kForward, kBackward}) {
    const int lane = direction;
    differs |= best.weights[lane] != old.weights[lane] || best.parts[lane] != old.parts[lane];
    if (best.weights[lane] != old.weights[lane] && row != EliminationForest::kSparse)
      EditDense(row, direction)[forest.upper_place(link)] = best.weights[lane];
  }
  if (differs) Store(pages_.Edit(link / kPage), link, best);
}

// Calls visit(due) for the links above `link` whose best triangle ran, or now runs, over it.
template <class Visit>
void Metric::ForEachAffected(const EliminationForest& forest, Link link,
                             std::array<Weight, 2> before, const Visit& visit) const {
  const Rank bottom = forest.lower(link);
  const std::array<Weight, 2> after = weights(link);
  Link onward = forest.first_link(forest.upper(link));  // The later sides' tops come in order.
  for (Link side = forest.first_link(bottom); side < forest.first_link(bottom + 1); ++side) {
    if (side == link) continue;
    while (side > link && forest.upper(onward) != forest.upper(side)) ++onward;
    const Link top = side > link ? onward : forest.FindLink(forest.upper(link), forest.upper(side));
    for (const Direction direction : {kForward, kBackward}) {
      if (before[direction] == after[direction]) continue;
      // A route that climbs `link` has descended `side`, and ends at the upper end of `link`.
      const Weight other = weight(side, Opposite(direction));
      const Weight best = weight(top, side < link ? direction : Opposite(direction));
      if (other == kInfinity || other + std::min(before[direction], after[direction]) > best)
        continue;
      visit(after[direction] > before[direction]
                ? Due{top}
                : Due{top, std::min(link, side), std::max(link, side)});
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
  std::priority_queue<Due> queue;
  for (const Link link : changed) queue.push({link});
  while (!queue.empty()) {
    const Link link = queue.top().link;
    const std::array<Weight, 2> before = weights(link);
    Best best = queue.top().to_lower == kNoLink ? Evaluate(forest, graph, link) : Stored(link);
    for (; !queue.empty() && queue.top().link == link; queue.pop()) {
      if (const Due& due = queue.top(); due.to_lower != kNoLink)
        best.Offer(Triangle(due.to_lower, due.to_upper));
    }
    Revise(forest, link, best);
    if (weights(link) == before) continue;
    if (link >= forest.first_rim_link()) {
      on_rim.push_back(link);
    } else {
      ForEachAffected(forest, link, before, [&](const Due& due) { queue.push(due); });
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

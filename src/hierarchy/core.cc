#include "src/hierarchy/core.h"

#include <algorithm>
#include <utility>

namespace cairn {
namespace {

// Looking for detours takes the square of the degree, so none is sought at or through a hub.
constexpr size_t kHubDegree = 384;

template <class Visit>
void ForBothShortcuts(const EliminationTree& tree, const Metric& metric, Link link,
                      const Visit& visit) {
  const Vertex lower = tree.lower(link) - tree.first_core();
  const Vertex upper = tree.upper(link) - tree.first_core();
  visit(lower, Arc{upper, ShortcutOf(link, kForward), metric.weights(kForward)[link]});
  visit(upper, Arc{lower, ShortcutOf(link, kBackward), metric.weights(kBackward)[link]});
}

Digraph AllShortcuts(const EliminationTree& tree, const Metric& metric) {
  return {tree.vertex_count() - tree.first_core(), [&](const auto& add) {
            for (Link link = tree.first_link(tree.first_core()); link < tree.link_count(); ++link) {
              ForBothShortcuts(tree, metric, link, add);
            }
          }};
}

}  // namespace

bool Core::IsHub(Vertex v) const { return all_.arcs(kForward)[v].size() > kHubDegree; }

// Calls visit(arc, useful) for each arc of `v`. An arc gets the same verdict from both its ends.
template <class Visit>
void Core::JudgeArcs(Vertex v, Direction direction, const Visit& visit) {
  const Adjacency& arcs = all_.arcs(direction);
  for (const Arc& arc : arcs[v]) detour_[arc.head] = kInfinity;
  if (!IsHub(v)) {
    for (const Arc& first : arcs[v]) {
      if (first.weight == kInfinity || IsHub(first.head)) continue;
      const Weight so_far = first.weight;
      for (const Arc& second : arcs[first.head]) {
        const Weight known = detour_[second.head];
        detour_[second.head] = std::min(so_far + second.weight, known);
      }
    }
  }
  for (const Arc& arc : arcs[v]) {
    visit(arc, arc.weight != kInfinity && (arc.weight <= detour_[arc.head] || IsHub(arc.head)));
  }
}

Core::Core(const EliminationTree& tree, const Metric& metric)
    : all_(AllShortcuts(tree, metric)), detour_(all_.vertex_count()), shown_(all_.vertex_count()) {
  std::vector<std::pair<Vertex, Arc>> kept;
  for (Vertex v = 0; v < all_.vertex_count(); ++v) {
    JudgeArcs(v, kForward, [&](const Arc& arc, bool useful) {
      if (useful) kept.emplace_back(v, arc);
    });
  }
  useful_ = Digraph(all_.vertex_count(), [&](const auto& add) {
    for (const auto& [tail, arc] : kept) add(tail, arc);
  });
}

// Brings the useful arcs of `v` in line with all of its arcs.
void Core::Review(Vertex v, Direction direction, std::vector<ArcChange>& changes) {
  for (const Arc& arc : all_.arcs(direction)[v]) shown_[arc.head] = kInfinity;
  for (const Arc& arc : useful_.arcs(direction)[v]) shown_[arc.head] = arc.weight;
  JudgeArcs(v, direction, [&](const Arc& listed, bool useful) {
    const Weight before = shown_[listed.head];
    const Weight after = useful ? listed.weight : kInfinity;
    if (before == after) return;
    const Vertex tail = direction == kForward ? v : listed.head;
    const Arc arc{direction == kForward ? listed.head : v, listed.edge, after};
    if (before == kInfinity) {
      useful_.Insert(tail, arc);
    } else if (after == kInfinity) {
      useful_.Erase(tail, arc);
    } else {
      useful_.Reweigh(tail, arc);
    }
    changes.push_back({tail, arc.head, before, after});
  });
}

std::vector<ArcChange> Core::Update(const EliminationTree& tree, const Metric& metric,
                                    std::span<const Link> changed) {
  std::vector<ArcChange> changes;
  if (changed.size() > all_.arc_count() / 16) {
    all_ = AllShortcuts(tree, metric);
    for (Vertex v = 0; v < all_.vertex_count(); ++v) Review(v, kForward, changes);
    return changes;
  }

  // An arc is the first half of detours from its tail, and the second half of detours to its head.
  std::vector<std::pair<Vertex, Direction>> reviews;
  for (const Link link : changed) {
    ForBothShortcuts(tree, metric, link, [&](Vertex tail, const Arc& arc) {
      if (all_.Reweigh(tail, arc) == arc.weight) return;
      reviews.emplace_back(tail, kForward);
      reviews.emplace_back(arc.head, kBackward);
    });
  }
  std::ranges::sort(reviews);
  reviews.erase(std::unique(reviews.begin(), reviews.end()), reviews.end());
  for (const auto& [v, direction] : reviews) Review(v, direction, changes);
  return changes;
}

}  // namespace cairn

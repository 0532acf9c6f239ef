#include "src/graph/turns/junctions.h"

#include <algorithm>

#include "src/base/sorting.h"

namespace cairn {

Vertex Junctions::AfterStop(Vertex state) const {
  const Junction* junction = at(Whole(state));
  if (junction == nullptr) return state;
  // Of the states that differ only in their phase, kLeaving comes first.
  auto found = std::ranges::find(junction->states, state, &Junction::State::vertex);
  while (found->phase != Phase::kLeaving) --found;
  return found->vertex;
}

void Junctions::AppendParts(Vertex v, std::vector<Vertex>& out) const {
  out.push_back(v);
  if (const Junction* junction = at(v))
    out.insert(out.end(), junction->copies.begin(), junction->copies.end());
}

void Junctions::AppendPassages(EdgeIndex e, Vertex tail, Vertex head, bool local,
                               std::vector<Passage>& out) const {
  const Junction::State plain{tail};
  const Junction* from = at(tail);
  const Junction* to = at(head);
  for (const Junction::State& state :
       from != nullptr ? std::span(from->states) : std::span(&plain, 1)) {
    const Junction::Turn turn = state.TurnOnto(e);
    if (turn.cost == kInfinity || (!local && state.phase == Phase::kArriving)) continue;
    const Phase phase = !local                           ? Phase::kThrough
                        : state.phase == Phase::kLeaving ? Phase::kLeaving
                                                         : Phase::kArriving;
    out.push_back({state.vertex, turn.cost, turn.copy,
                   to != nullptr ? to->After(state, e, phase).vertex : head});
  }
}

Junction& Junctions::Edit(Vertex v) {
  by_vertex_.Grow(size_t{v} + 1);
  return by_vertex_.Edit(v).Edit();
}

void Junctions::AddCopy(Vertex copy, Vertex whole) {
  whole_.Grow(size_t{copy} + 1, kNoVertex);
  whole_.Edit(copy) = whole;
  ++copy_count_;
}

void Junctions::List(const SharedRule& rule) {
  for (const EdgeIndex e : rule->edges) {
    rules_.Grow(size_t{e} + 1);
    if (rules_[e].empty() || rules_[e].back() != rule) rules_.Edit(e).push_back(rule);
  }
  ++rule_count_;
}

void Junctions::Unlist(std::vector<SharedRule> rules) {
  std::vector<EdgeIndex> edges;
  for (const SharedRule& rule : rules)
    edges.insert(edges.end(), rule->edges.begin(), rule->edges.end());
  SortOutRepeats(edges);
  std::ranges::sort(rules);
  for (const EdgeIndex e : edges)
    std::erase_if(rules_.Edit(e),
                  [&](const SharedRule& rule) { return std::ranges::binary_search(rules, rule); });
  rule_count_ -= rules.size();
}

}  // namespace cairn

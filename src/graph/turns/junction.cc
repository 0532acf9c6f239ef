#include "src/graph/turns/junction.h"

#include <algorithm>
#include <map>

namespace cairn {
namespace {

using Edges = std::span<const EdgeIndex>;

// The order of states.
struct ShorterFirst {
  bool operator()(Edges a, Edges b) const {
    return a.size() != b.size() ? a.size() < b.size() : std::ranges::lexicographical_compare(a, b);
  }
};

// By what a route has followed: the rules that then lack only their last edge, and cost something.
using Unfinished = std::map<Edges, std::vector<const NumberedRule*>, ShorterFirst>;

// What rules charge a route that has followed `behind`, for each next edge.
std::map<EdgeIndex, Weight> TurnCosts(const Unfinished& unfinished, Edges behind) {
  std::map<EdgeIndex, Weight> costs;
  for (size_t length = 1; length <= behind.size(); ++length) {
    const auto found = unfinished.find(behind.last(length));
    if (found == unfinished.end()) continue;
    for (const NumberedRule* rule : found->second) costs[rule->edges.back()] += rule->row.cost;
  }
  return costs;
}

}  // namespace

Junction::Turn Junction::State::TurnOnto(EdgeIndex e) const {
  const auto found = std::ranges::lower_bound(turns, e, {}, &Turn::onto);
  return found != turns.end() && found->onto == e ? *found : Turn{e, 0, vertex};
}

void Junction::LayOut(Vertex whole, bool has_public_edge, const std::function<Vertex()>& new_copy) {
  Unfinished unfinished = {{Edges(), {}}};
  for (const Mark& mark : marks) {
    std::vector<const NumberedRule*>& ending = unfinished[mark.behind()];
    if (mark.done + 1 == mark.rule->edges.size() && mark.rule->row.cost > 0)
      ending.push_back(mark.rule.get());
  }
  std::vector<Phase> phases = {Phase::kLeaving};
  if (local_edges > 0) phases.push_back(Phase::kArriving);
  if (local_edges > 0 && has_public_edge) phases.push_back(Phase::kThrough);

  size_t used = 1;  // The first is the arrival.
  const auto next_copy = [&] {
    while (copies.size() <= used) copies.push_back(new_copy());
    return copies[used++];
  };
  states.clear();
  for (const auto& [behind, ending] : unfinished) {
    const std::map<EdgeIndex, Weight> costs = TurnCosts(unfinished, behind);
    for (const Phase phase : phases) {
      State state{states.empty() ? whole : next_copy(), {behind.begin(), behind.end()}, phase};
      for (const auto& [onto, cost] : costs)
        state.turns.push_back({onto, cost, cost == kInfinity ? kNoVertex : next_copy()});
      states.push_back(std::move(state));
    }
  }
}

const Junction::State& Junction::After(const State& before, EdgeIndex e, Phase phase) const {
  thread_local std::vector<EdgeIndex> followed;
  followed.assign(before.behind.begin(), before.behind.end());
  followed.push_back(e);
  // The longest end of that which has a state. The empty one always has.
  for (Edges end = followed;; end = end.subspan(1)) {
    const auto alike = std::ranges::equal_range(
        states, end, ShorterFirst(), [](const State& state) { return Edges(state.behind); });
    if (alike.empty()) continue;
    return local_edges == 0 ? alike.back() : *std::ranges::find(alike, phase, &State::phase);
  }
}

}  // namespace cairn

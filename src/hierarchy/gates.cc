#include "src/hierarchy/gates.h"

#include <algorithm>

namespace cairn {

// The nearest entry that is left is a gate, and rules out those that it beats. So only the gates'
// own links are read.
void FindGates(const Cell& cell, const UpwardWalk& walk, Direction direction,
               std::vector<uint32_t>& places) {
  const EliminationForest& forest = *cell.forest;
  const Link first = forest.first_link(walk.walked().back());
  const Weight* const labels = walk.labels();
  places.clear();
  for (uint32_t place = 0; place < walk.rim_size(); ++place) {
    if (labels[place] != kInfinity) places.push_back(place);
  }
  // A rim is a clique. Where it is the whole cell's, its links need not be searched for.
  const bool is_whole_rim = walk.rim_size() == forest.rank_count() - forest.first_rim();
  const auto link_of = [&](uint32_t low, uint32_t high) {
    return is_whole_rim ? forest.first_link(forest.first_rim() + low) + (high - low - 1)
                        : forest.FindLink(forest.upper(first + low), forest.upper(first + high));
  };
  for (size_t found = 0; found < places.size(); ++found) {
    const auto rest = places.begin() + static_cast<ptrdiff_t>(found);
    std::iter_swap(rest, std::min_element(rest, places.end(), [&](uint32_t a, uint32_t b) {
                     return labels[a] < labels[b];
                   }));
    const uint32_t gate = *rest;
    size_t kept = found + 1;
    // Which of two entries wins cannot be predicted, so nothing here branches on it.
    for (size_t i = kept; i < places.size(); ++i) {
      const uint32_t other = places[kept] = places[i];
      const auto way = static_cast<Direction>(direction ^ static_cast<int>(other < gate));
      const Weight across =
          cell.metric.weight(link_of(std::min(gate, other), std::max(gate, other)), way);
      kept += labels[gate] + across > labels[other] ? 1 : 0;
    }
    places.resize(kept);
  }
}

}  // namespace cairn

#include "src/hierarchy/gates.h"

#include <algorithm>

namespace cairn {

// Ties go to the lower rank, so that two entries never drop each other.
void FindGates(const Cell& cell, const UpwardWalk& walk, Direction direction,
               std::vector<uint32_t>& places) {
  const EliminationForest& forest = *cell.forest;
  const Link first = forest.first_link(walk.walked().back());
  const Weight* const labels = walk.labels();
  const uint32_t size = walk.rim_size();
  places.assign(size, 0);  // At first, by place: whether a lower one beats it.
  uint32_t* const beaten = places.data();
  size_t count = 0;
  for (uint32_t i = 0; i < size; ++i) {
    const Weight lower = labels[i];
    Weight from_above = kInfinity;
    Link link = forest.first_link(forest.upper(first + i));
    // Which of two entries wins cannot be predicted, so nothing here branches on it.
    for (uint32_t j = i + 1; j < size; ++j, ++link) {
      while (forest.upper(link) != forest.upper(first + j)) ++link;  // A rim is a clique.
      beaten[j] |= static_cast<uint32_t>(lower + cell.metric.weight(link, direction) <= labels[j]);
      from_above = std::min(from_above, labels[j] + cell.metric.weight(link, Opposite(direction)));
    }
    if (beaten[i] == 0 && lower != kInfinity && lower <= from_above) places[count++] = i;
  }
  places.resize(count);
  std::ranges::sort(places, {}, [&](uint32_t place) { return labels[place]; });
}

}  // namespace cairn

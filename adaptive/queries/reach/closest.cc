#include "adaptive/queries/reach/closest.h"

#include <absl/container/flat_hash_map.h>
#include <absl/container/inlined_vector.h>

#include <algorithm>
#include <set>

#include "adaptive/queries/reach/spread.h"
#include "adaptive/search/workspace.h"

namespace cairn {
namespace {

// So many vertices cost about as much to settle as one stop does to reach through the index.
constexpr size_t kSettledPerStop = 8;
constexpr size_t kSettledAtLeast = 2000;

// Vertices share the upper parts of their walks, so most cost only a few links each.
void LowerThroughIndex(const Setting& setting, const Stop& centre, Direction direction,
                       std::span<const std::vector<Crossing>> others,
                       std::vector<Weight>& distances) {
  const Direction back = Opposite(direction);
  ArcSearch& exact = setting.session.workspace().arcs;
  for (const Entry& entry : setting.EntriesOf(centre, direction)) {
    exact.Aim({.network = *setting.session.view().network, .exact = true}, back, entry.vertex);
    for (size_t i = 0; i < others.size(); ++i) {
      for (const Crossing& end : others[i])
        distances[i] =
            std::min(distances[i], entry.distance + exact.Bound(end.End(back)) + end.Cost(back));
    }
  }
}

}  // namespace

// Near stops are found soonest by spreading out from the centre, and far ones through the index.
std::vector<Weight> DistancesToClosest(const Setting& setting, const Stop& centre,
                                       Direction direction, std::span<const Stop> others,
                                       size_t count) {
  const Terms& terms = setting.terms;
  const Direction back = Opposite(direction);
  std::vector<std::vector<Crossing>> ends;
  absl::flat_hash_map<Vertex, absl::InlinedVector<uint32_t, 2>> waiting;
  Spread spread(setting, direction, terms.time());
  spread.Start({&centre, 1});
  std::vector<Weight> distances(others.size(), kInfinity);
  std::multiset<Weight> best;  // The `count` least of those.
  const auto look_at = [&](uint32_t i) {
    const Weight distance = spread.Known(ends[i]).distance;
    if (!(distance < distances[i])) return;
    if (const auto old = best.find(distances[i]); old != best.end()) best.erase(old);
    best.insert(distances[i] = distance);
    if (best.size() > count) best.erase(std::prev(best.end()));
  };
  for (uint32_t i = 0; i < others.size(); ++i) {
    ends.push_back(setting.CrossingsOf(others[i], back));
    for (const Crossing& end : ends.back()) waiting[end.End(back)].push_back(i);
    if (!others[i].at_vertex()) look_at(i);
  }

  const bool has_index = setting.session.view().network->hierarchy() != nullptr && !terms.timed() &&
                         !setting.avoided.avoids();
  const size_t most_settled =
      has_index ? kSettledAtLeast + kSettledPerStop * others.size() : SIZE_MAX;
  while (!waiting.empty() && spread.reach() != kInfinity &&
         (best.size() < count || spread.reach() <= *best.rbegin())) {
    if (spread.settled_count() >= most_settled) {
      LowerThroughIndex(setting, centre, direction, ends, distances);
      break;
    }
    if (const auto reached = waiting.extract(spread.Settle()))
      std::ranges::for_each(reached.mapped(), look_at);
  }
  return distances;
}

}  // namespace cairn

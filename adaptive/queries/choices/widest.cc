// The bottleneck search: Dijkstra's algorithm with the least in place of the sum.
#include <algorithm>
#include <queue>

#include "adaptive/queries/choices/choices.h"
#include "src/base/interruption.h"

namespace cairn {

std::optional<double> GreatestWidth(const Setting& setting, const Stop& from, const Stop& to,
                                    const Quantity* quantity) {
  constexpr double kShut = -kInfinity;
  const auto width_of = [&](EdgeIndex e, Weight cost) {
    if (e == kNoEdge || e == kInnerEdge) return kInfinity;
    const double width = quantity != nullptr ? quantity->Width(e) : cost;
    return std::isnan(width) ? kShut : width;
  };
  const std::vector<Crossing> ends = setting.CrossingsOf(to, kBackward);
  std::priority_queue<std::pair<double, Vertex>> queue;
  double best = kShut;
  for (const Crossing& out : setting.CrossingsOf(from, kForward)) {
    if (!setting.avoided.Avoids(out.head)) queue.emplace(width_of(out.edge, out.cost), out.head);
    for (const Crossing& in : ends) {
      if (LeadsStraightTo(out, in)) best = std::max(best, width_of(out.edge, out.cost));
    }
  }
  std::vector<bool> settled(setting.graph().vertex_count());
  while (!queue.empty() && queue.top().first > best) {
    Checkpoint();
    const auto [width, v] = queue.top();
    queue.pop();
    if (settled[v]) continue;
    settled[v] = true;
    for (const Crossing& in : ends) {
      if (in.tail == v) best = std::max(best, std::min(width, width_of(in.edge, in.cost)));
    }
    for (const Arc& arc : setting.graph().digraph().arcs(kForward)[v]) {
      if (!settled[arc.head] && !setting.avoided.Avoids(arc))
        queue.emplace(std::min(width, width_of(arc.edge, arc.weight)), arc.head);
    }
  }
  return best == kShut ? std::nullopt : std::optional(best);
}

}  // namespace cairn

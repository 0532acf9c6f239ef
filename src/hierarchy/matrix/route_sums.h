#pragma once

#include <functional>
#include <optional>
#include <vector>

#include "src/hierarchy/network.h"
#include "src/hierarchy/top/top.h"

// What a second quantity, such as a length or a toll, adds up to along shortcuts.
namespace cairn {

// Stands for a sum that is not worked out yet. NaN cannot: it is the sum of a route with an edge
// whose value is not known.
inline constexpr double kNotSummed = kInfinity;

// The sums of one quantity on one version of a network. No route is unpacked: each shortcut's sum
// is worked out once, from its two halves. It may be used again after an interruption. One object
// serves one thread.
class RouteSums {
 public:
  // `network` has a hierarchy, and outlives all calls.
  RouteSums(const Network& network, std::function<double(EdgeIndex)> value_of);

  double OfPart(EdgeIndex e, double share) const { return share == 0 ? 0 : share * value_of_(e); }
  double OfShortcut(CellId cell, Shortcut shortcut);
  double OfCoreArc(EdgeIndex arc);

  // Notes searches that OfTop() would spare, and returns whether it should be used by now.
  bool Await(Work work);

  // The hierarchy's top is ready.
  const TopSums& OfTop();

  // Forgets the shortcuts' sums if they have come to take much memory.
  void Trim();

 private:
  // A matrix needs few of a cell's shortcuts, so their sums lie in small pages, made on demand.
  static constexpr uint32_t kPage = 16;
  static constexpr uint32_t kNoPage = UINT32_MAX;

  size_t SlotOf(CellId cell, Shortcut shortcut);
  bool CountsOnFreeArcs();

  const Graph* graph_;
  const Hierarchy* hierarchy_;
  std::function<double(EdgeIndex)> value_of_;
  std::vector<std::vector<uint32_t>> pages_;  // By cell, then by shortcut / kPage: its number.
  BigVector<double> in_cells_;
  std::vector<double> in_core_;
  std::optional<TopSums> in_top_;
  std::optional<bool> counts_on_free_arcs_;
  Work awaited_ = 0;
};

}  // namespace cairn

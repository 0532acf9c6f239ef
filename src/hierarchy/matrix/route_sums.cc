#include "src/hierarchy/matrix/route_sums.h"

#include <utility>

#include "src/hierarchy/top/lazy_top.h"

namespace cairn {

RouteSums::RouteSums(const Network& network, std::function<double(EdgeIndex)> value_of)
    : graph_(&network.graph()),
      hierarchy_(network.hierarchy()),
      value_of_(std::move(value_of)),
      pages_(hierarchy_->cells().size()),
      in_core_(2 * hierarchy_->core().link_count(), kNotSummed) {}

inline size_t RouteSums::SlotOf(CellId cell, Shortcut shortcut) {
  std::vector<uint32_t>& pages = pages_[cell];
  if (pages.empty())
    pages.assign(2 * hierarchy_->cell(cell).forest->link_count() / kPage + 1, kNoPage);
  uint32_t& page = pages[shortcut / kPage];
  if (page == kNoPage) {
    in_cells_.resize(in_cells_.size() + kPage, kNotSummed);
    page = static_cast<uint32_t>(in_cells_.size() / kPage - 1);
  }
  return size_t{page} * kPage + shortcut % kPage;
}

double RouteSums::OfShortcut(CellId cell, Shortcut shortcut) {
  const size_t slot = SlotOf(cell, shortcut);
  if (in_cells_[slot] != kNotSummed) return in_cells_[slot];
  const Metric& metric = hierarchy_->cell(cell).metric;
  if (const std::optional<EdgeIndex> edge = metric.EdgeOf(shortcut))
    return in_cells_[slot] = value_of_(*edge);
  const auto [first, second] = metric.HalvesOf(shortcut);
  const double sum = OfShortcut(cell, first) + OfShortcut(cell, second);
  return in_cells_[slot] = sum;
}

double RouteSums::OfCoreArc(EdgeIndex arc) {
  if (in_core_[arc] != kNotSummed) return in_core_[arc];
  const ArcOrigin origin = hierarchy_->core().origin(arc);
  return in_core_[arc] =
             origin.cell == kInCore ? value_of_(origin.id) : OfShortcut(origin.cell, origin.id);
}

bool RouteSums::Await(Work work) {
  constexpr Work kOfAnArc = 1300;  // With its share of the shortcuts below it.
  const Top* top = hierarchy_->top().ready();
  const auto arcs = static_cast<Work>(hierarchy_->core().digraph().arc_count());
  awaited_ += work;
  const Work price = kOfAnArc * arcs + (top != nullptr ? top->weighing() : 0);
  return in_top_ || (awaited_ > price && !CountsOnFreeArcs());
}

// Of links that tie, a top keeps any, so its routes may run in circles that weigh nothing. Those
// must add nothing to a sum either.
bool RouteSums::CountsOnFreeArcs() {
  if (counts_on_free_arcs_) return *counts_on_free_arcs_;
  bool counts = false;
  for (EdgeIndex e = 0; graph_->least_weight() == 0 && e < graph_->edge_count() && !counts; ++e) {
    const Edge& edge = graph_->edge(e);
    counts = (edge.cost == 0 || edge.reverse_cost == 0) && value_of_(e) != 0;
  }
  return counts_on_free_arcs_.emplace(counts);
}

const TopSums& RouteSums::OfTop() {
  if (!in_top_) {
    in_top_ = hierarchy_->top().ready()->SumLinks(hierarchy_->core().digraph(),
                                                  [&](EdgeIndex arc) { return OfCoreArc(arc); });
  }
  return *in_top_;
}

void RouteSums::Trim() {
  constexpr size_t kMostKeptBytes = size_t{32} << 20U;
  if (BytesOf(in_cells_) <= kMostKeptBytes) return;
  pages_ = decltype(pages_)(pages_.size());
  in_cells_ = BigVector<double>();
}

}  // namespace cairn

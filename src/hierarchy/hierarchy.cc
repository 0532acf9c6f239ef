// Building a hierarchy, and deriving its core from its cells.
#include "src/hierarchy/hierarchy.h"

#include <algorithm>

#include "src/hierarchy/top/lazy_top.h"

namespace cairn {

Hierarchy::Hierarchy(const Digraph& graph, std::span<const Vertex> order, const CellLimits& limits,
                     std::span<const Vertex> first_nodes)
    : limits_(limits) {
  positions_.Grow(graph.vertex_count());
  CellBuilder builder(graph, limits_, positions_, nodes_, cells_);
  std::vector<bool> is_placed(graph.vertex_count());
  for (const Vertex v : order) is_placed[v] = true;
  for (const Vertex v : first_nodes) {
    is_placed[v] = true;
    builder.MoveToCore(v);
  }
  for (Vertex v = 0; v < graph.vertex_count(); ++v) {
    if (!is_placed[v]) builder.MoveToCore(v);
  }
  const std::vector<CellId> made = builder.Contract(order);
  rim_spots_.Grow(nodes_.size());
  for (const CellId id : made) ListCell(id, /*listed=*/true);
  core_ = BuildCore(graph);
  top_ = std::make_shared<LazyTop>(core_, /*before=*/nullptr);
}

void Hierarchy::ListCell(CellId id, bool listed) {
  const EliminationForest& forest = *cell(id).forest;
  cell_links_ = listed ? cell_links_ + forest.link_count() : cell_links_ - forest.link_count();
  for (Rank r = forest.first_rim(); r < forest.rank_count(); ++r) {
    std::vector<RimSpot>& spots = rim_spots_.Edit(forest.node(r));
    const auto at = std::ranges::lower_bound(spots, id, {}, &RimSpot::cell);
    listed ? spots.insert(at, {id, r}) : spots.erase(at);
  }
}

// A rim is ranked in the order of its nodes, so a link climbs from the lower node.
void Hierarchy::OfferRimLink(CellId id, Link link, CoreLink& best) const {
  for (const Direction direction : {kForward, kBackward}) {
    best.Offer(direction, cell(id).metric.weight(link, direction),
               {id, ShortcutOf(link, direction)});
  }
}

// It reads the lists of whichever end has the shorter ones, so a hub costs no more than others.
CoreLink Hierarchy::BestLink(const Digraph& graph, NodePair pair) const {
  CoreLink best{pair.first, pair.second};
  const Vertex lower = nodes_[pair.first];
  const Vertex upper = nodes_[pair.second];
  for (const Direction direction : {kForward, kBackward}) {
    const std::span<const Arc> up = graph.arcs(direction)[lower];
    const std::span<const Arc> down = graph.arcs(Opposite(direction))[upper];
    const Vertex far = up.size() <= down.size() ? upper : lower;
    for (const Arc& arc : far == upper ? up : down) {
      if (arc.head == far) best.Offer(direction, arc.weight, {kInCore, arc.edge});
    }
  }
  std::span<const RimSpot> few = rim_spots_[pair.first];
  std::span<const RimSpot> many = rim_spots_[pair.second];
  if (few.size() > many.size()) std::swap(few, many);
  for (const auto& [id, rank] : few) {
    const auto other = std::ranges::lower_bound(many, id, {}, &RimSpot::cell);
    if (other == many.end() || other->cell != id) continue;
    if (const Link link = cell(id).forest->FindLink(rank, other->rank); link != kNoLink)
      OfferRimLink(id, link, best);
  }
  return best;
}

Core Hierarchy::BuildCore(const Digraph& graph) const {
  const auto node_count = static_cast<Node>(nodes_.size());
  BigVector<CoreLink> links;
  links.reserve(core_.link_count());
  std::vector<size_t> latest(node_count, SIZE_MAX);  // By upper end: its last link so far.
  for (Node lower = 0; lower < node_count; ++lower) {
    const auto link_to = [&](Node upper) -> CoreLink& {
      if (latest[upper] == SIZE_MAX || links[latest[upper]].lower != lower) {
        latest[upper] = links.size();
        links.push_back({lower, upper});
      }
      return links[latest[upper]];
    };
    for (const Direction direction : {kForward, kBackward}) {
      for (const Arc& arc : graph.arcs(direction)[nodes_[lower]]) {
        if (const Position other = positions_[arc.head]; other.in_core() && other.index > lower)
          link_to(other.index).Offer(direction, arc.weight, {kInCore, arc.edge});
      }
    }
    for (const auto& [id, rank] : rim_spots_[lower]) {
      const EliminationForest& forest = *cell(id).forest;
      for (Link link = forest.first_link(rank); link < forest.first_link(rank + 1); ++link)
        OfferRimLink(id, link, link_to(forest.node(forest.upper(link))));
    }
  }
  return {node_count, links};
}

std::vector<Vertex> Hierarchy::Order() const {
  std::vector<Vertex> order;
  order.reserve(vertex_count() - nodes_.size());
  for (const Shared<Cell>& one : cells_) {
    if (one)
      order.insert(order.end(), one->forest->removed().begin(), one->forest->removed().end());
  }
  return order;
}

size_t Hierarchy::bytes() const {
  size_t total = BytesOf(positions_, nodes_, rim_spots_) + core_.bytes();
  for (const Shared<Cell>& one : cells_)
    total += one ? one->forest->bytes() + one->metric.bytes() : 0;
  return total;
}

}  // namespace cairn

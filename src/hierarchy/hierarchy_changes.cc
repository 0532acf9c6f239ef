// How a hierarchy follows the changes of its graph.
//
//   a changed weight               reweighs the links above it, in its one cell
//   a new link within a cell,      relinks that cell in its old order
//     or from a cell to the core
//   a new link between two cells   moves one end up into the core, and relinks both
//   a new vertex                   joins the cell of its first neighbour, at the bottom
#include <algorithm>
#include <utility>

#include "src/base/parallel.h"
#include "src/base/sorting.h"
#include "src/hierarchy/hierarchy.h"
#include "src/hierarchy/top/lazy_top.h"

namespace cairn {
namespace {

// The cell of a new vertex that has no neighbour in one yet.
constexpr CellId kNoCellYet = kInCore - 1;

// With fewer changes than this, another thread costs more than it saves.
constexpr size_t kLeastChangesShared = 64;

}  // namespace

// What has to be mended.
struct Hierarchy::Damage {
  std::vector<std::vector<Link>> changed;  // By cell.
  std::vector<bool> lacks_links;           // By cell.
  std::vector<NodePair> pairs;             // Whose core links may have changed.
  size_t change_count = 0;
};

// Takes in a change of an arc between `a` and `b`. A new vertex has kNoRank.
void Hierarchy::Assess(Vertex a, Vertex b, bool open, CellBuilder& builder, Damage& damage) {
  Position at_a = positions_[a];
  Position at_b = positions_[b];
  if (at_a.in_core() && at_b.in_core()) {
    damage.pairs.emplace_back(std::minmax(at_a.index, at_b.index));
    return;
  }
  const auto is_new = [](Position at) { return !at.in_core() && at.index == kNoRank; };
  if (at_a.in_core() || at_b.cell == kNoCellYet || (is_new(at_b) && !is_new(at_a))) {
    std::swap(a, b);
    std::swap(at_a, at_b);
  }
  if (!is_new(at_a) && (at_b.in_core() || at_b.cell == at_a.cell)) {
    const EliminationForest& forest = *cell(at_a.cell).forest;
    if (const Link link = forest.FindLink(at_a.index, forest.RankOf(at_b)); link != kNoLink) {
      damage.changed[at_a.cell].push_back(link);
      return;
    }
  }
  if (!open) return;  // It came and went.

  for (const CellId id : {at_a.cell, at_b.cell}) {
    if (id < kNoCellYet) damage.lacks_links[id] = true;
  }
  if (at_b.cell >= kNoCellYet || at_b.cell == at_a.cell) return;
  if (at_a.cell == kNoCellYet) {
    positions_.Edit(a) = {at_b.cell, kNoRank};
  } else {
    builder.MoveToCore(a);
  }
}

void Hierarchy::AppendRimPairs(CellId id, std::vector<NodePair>& pairs) const {
  const EliminationForest& forest = *cell(id).forest;
  for (Link link = forest.first_rim_link(); link < forest.link_count(); ++link)
    pairs.emplace_back(forest.node(forest.lower(link)), forest.node(forest.upper(link)));
}

void Hierarchy::Relink(Vertex first_new, CellBuilder& builder, Damage& damage) {
  std::vector<Vertex> order;
  bool needs_room = false;
  for (Vertex v = first_new; v < vertex_count(); ++v) {
    if (!positions_[v].in_core()) order.push_back(v);
    needs_room |= positions_[v].cell == kNoCellYet;
  }
  for (CellId id = 0; id < damage.lacks_links.size(); ++id) {
    if (!cells_[id] || !(damage.lacks_links[id] || needs_room)) continue;
    const std::span<const Vertex> removed = cell(id).forest->removed();
    if (!damage.lacks_links[id]) {  // Vertices that join no cell share a small one.
      if (removed.size() >= limits_.shared_below) continue;
      needs_room = false;
    }
    std::ranges::copy_if(removed, std::back_inserter(order),
                         [&](Vertex v) { return !positions_[v].in_core(); });
    AppendRimPairs(id, damage.pairs);
    ListCell(id, /*listed=*/false);
    cells_[id] = {};
    damage.changed[id].clear();
  }
  const std::vector<CellId> made = builder.Contract(order);
  rim_spots_.Grow(nodes_.size());
  for (const CellId id : made) {
    ListCell(id, /*listed=*/true);
    AppendRimPairs(id, damage.pairs);
  }
}

void Hierarchy::Reweigh(const Digraph& graph, Damage& damage) {
  std::vector<CellId> touched;
  for (CellId id = 0; id < damage.changed.size(); ++id) {
    if (!damage.changed[id].empty()) touched.push_back(id);
  }
  const auto reweigh = [&](size_t i) {
    Cell& own = cells_[touched[i]].Edit();
    own.stamp = Cell::NewStamp();
    std::vector<Link>& links = damage.changed[touched[i]];
    links = own.metric.Update(*own.forest, graph, positions_, links);
  };
  if (damage.change_count >= kLeastChangesShared) {
    ForEachInParallel(touched.size(), reweigh);
  } else {
    for (size_t i = 0; i < touched.size(); ++i) reweigh(i);
  }
  for (const CellId id : touched) {
    const EliminationForest& forest = *cell(id).forest;
    for (const Link link : damage.changed[id])
      damage.pairs.emplace_back(forest.node(forest.lower(link)), forest.node(forest.upper(link)));
  }
}

ChangeSieve Hierarchy::Sieve() const {
  return [this, passed = std::vector<size_t>(cells_.size())](Vertex tail) mutable {
    const CellId id = tail < vertex_count() ? positions_[tail].cell : kInCore;
    if (id == kInCore) return true;
    if (Metric::WeighsAnew(*cell(id).forest, passed[id])) return false;
    ++passed[id];
    return true;
  };
}

std::vector<ArcChange> Hierarchy::Apply(const Digraph& graph, std::span<const ArcChange> changes) {
  const Vertex first_new = vertex_count();
  const auto first_new_node = static_cast<Node>(nodes_.size());
  positions_.Grow(graph.vertex_count(), {kNoCellYet, kNoRank});
  CellBuilder builder(graph, limits_, positions_, nodes_, cells_);
  Damage damage{std::vector<std::vector<Link>>(cells_.size()),
                std::vector<bool>(cells_.size()),
                {},
                changes.size()};
  for (const ArcChange& change : changes) {
    if (change.tail == change.head) continue;
    // An arc that was there has its link, and a cell that is weighed anew needs no more of them.
    const CellId id = positions_[change.tail].cell;
    if (change.before != kInfinity && id < kNoCellYet &&
        Metric::WeighsAnew(*cell(id).forest, damage.changed[id].size())) {
      continue;
    }
    Assess(change.tail, change.head, change.after != kInfinity, builder, damage);
  }
  Relink(first_new, builder, damage);
  Reweigh(graph, damage);

  // A new node's arcs to other nodes have left its cell.
  const auto node_count = static_cast<Node>(nodes_.size());
  for (Node node = first_new_node; node < node_count; ++node) {
    for (const Direction direction : {kForward, kBackward}) {
      for (const Arc& arc : graph.arcs(direction)[nodes_[node]]) {
        if (const Position other = positions_[arc.head]; other.in_core() && other.index < node)
          damage.pairs.emplace_back(other.index, node);
      }
    }
  }

  std::vector<ArcChange> in_core = MendCore(graph, std::move(damage.pairs));
  if (!in_core.empty() || node_count != first_new_node)
    top_ = std::make_shared<LazyTop>(core_, top_.get());
  return in_core;
}

std::vector<ArcChange> Hierarchy::MendCore(const Digraph& graph, std::vector<NodePair> pairs) {
  if (pairs.size() > 16 + core_.link_count() / 3) {
    const Core before = std::exchange(core_, BuildCore(graph));
    return core_.ChangesSince(before);
  }
  SortOutRepeats(pairs);
  std::vector<CoreLink> links;
  for (const NodePair& pair : pairs) links.push_back(BestLink(graph, pair));
  return core_.Update(static_cast<Node>(nodes_.size()), links);
}

}  // namespace cairn

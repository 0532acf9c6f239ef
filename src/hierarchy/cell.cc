#include "src/hierarchy/cell.h"

#include <algorithm>
#include <atomic>
#include <utility>

#include "src/base/parallel.h"
#include "src/hierarchy/elimination_tree.h"
#include "src/hierarchy/look_ahead.h"

namespace cairn {

uint64_t Cell::NewStamp() {
  static std::atomic<uint64_t> last = 0;
  return ++last;
}

void CellBuilder::MoveToCore(Vertex v) {
  positions_.Edit(v) = {kInCore, static_cast<Node>(nodes_.size())};
  nodes_.push_back(v);
}

CellId CellBuilder::FreeId() {
  while (next_id_ < cells_.size() && cells_[next_id_]) ++next_id_;
  if (next_id_ == cells_.size()) cells_.emplace_back();
  return next_id_++;
}

// The parent of each index of `order`. Meanwhile the positions hold those indexes.
BigVector<uint32_t> CellBuilder::Parents(std::span<const Vertex> order) {
  const auto count = static_cast<uint32_t>(order.size());
  for (uint32_t i = 0; i < count; ++i) positions_.Edit(order[i]) = {0, i};
  return EliminationParents(count, [&](uint32_t i, const auto& visit) {
    LookAhead(graph_, positions_, order, i);
    for (const Direction direction : {kForward, kBackward}) {
      for (const Arc& arc : graph_.arcs(direction)[order[i]]) {
        if (const Position other = positions_[arc.head]; !other.in_core()) visit(other.index);
      }
    }
  });
}

// Ranks are a postorder of the trees. That gives the same links as `order`, and puts a walk's
// vertices close together in memory. A postorder is ranked as it stands.
std::vector<CellBuilder::Draft> CellBuilder::DraftCells(std::span<const Vertex> order) {
  BigVector<uint32_t> parent = Parents(order);
  BigVector<uint32_t> size(order.size(), 1);  // Of each subtree.
  for (uint32_t i = 0; i < order.size(); ++i) {
    if (parent[i] != kNoParent) size[parent[i]] += size[i];
  }
  const auto is_cut = [&](uint32_t i) { return size[i] > limits_.most_vertices; };

  struct Seat {
    uint32_t draft;
    Rank rank;
    Rank free_end;  // Of the ranks that are left for its children.
  };
  BigVector<Seat> seats(order.size());
  std::vector<Draft> drafts;
  size_t shared = SIZE_MAX;  // The draft that small trees join.
  for (uint32_t i = 0; i < order.size(); ++i) {
    if (is_cut(i)) {
      MoveToCore(order[i]);
    } else if (parent[i] == kNoParent || is_cut(parent[i])) {
      parent[i] = kNoParent;
      const bool small = size[i] < limits_.shared_below;
      size_t draft = shared;
      if (!small || shared == SIZE_MAX || drafts[shared].vertices.size() >= limits_.shared_below) {
        draft = drafts.size();
        drafts.push_back({FreeId()});
        if (small) shared = draft;
      }
      drafts[draft].vertices.resize(drafts[draft].vertices.size() + size[i]);
      seats[i] = {static_cast<uint32_t>(draft),
                  static_cast<Rank>(drafts[draft].vertices.size() - 1), 0};
    }
  }

  for (Draft& draft : drafts) draft.parents.assign(draft.vertices.size(), kNoRank);
  for (auto i = static_cast<uint32_t>(order.size()); i-- > 0;) {
    if (is_cut(i)) continue;
    Seat& seat = seats[i];
    if (parent[i] != kNoParent) {
      Seat& above = seats[parent[i]];
      seat = {above.draft, above.free_end - 1, 0};
      above.free_end -= size[i];
      drafts[seat.draft].parents[seat.rank] = above.rank;
    }
    seat.free_end = seat.rank;
    drafts[seat.draft].vertices[seat.rank] = order[i];
    positions_.Edit(order[i]) = {drafts[seat.draft].id, seat.rank};
  }
  return drafts;
}

std::vector<CellId> CellBuilder::Contract(std::span<const Vertex> order) {
  std::vector<CellId> made;
  std::vector<Vertex> again;
  for (; !order.empty(); order = again) {
    next_id_ = 0;
    std::vector<Draft> drafts = DraftCells(order);
    ForEachInParallel(drafts.size(), [&](size_t i) {
      Draft& draft = drafts[i];
      const auto forest = std::make_shared<const EliminationForest>(
          graph_, positions_, draft.vertices, draft.parents, limits_.most_links);
      draft.overfull = forest->overfull();
      if (!draft.overfull.empty()) return;
      cells_[draft.id] = Shared<Cell>::Make(forest, Metric(*forest, graph_, positions_));
      draft = {draft.id};  // Its lists would add to the peak of memory.
    });

    // What lies under overfull vertices is contracted again, with them on its rim.
    again.clear();
    for (const Draft& draft : drafts) {
      if (draft.overfull.empty()) {
        made.push_back(draft.id);
        continue;
      }
      for (const Rank r : draft.overfull) MoveToCore(draft.vertices[r]);
      std::ranges::copy_if(draft.vertices, std::back_inserter(again),
                           [&](Vertex v) { return !positions_[v].in_core(); });
    }
  }
  return made;
}

}  // namespace cairn

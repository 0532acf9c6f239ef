#include "adaptive/remembered/remembered_walk.h"

#include <algorithm>
#include <new>
#include <vector>

#include "src/hierarchy/gates.h"

namespace cairn {

void RememberedWalk::Deleter::operator()(const RememberedWalk* walk) const {
  FreeBig(const_cast<RememberedWalk*>(walk), walk->bytes());
}

RememberedWalk::Pointer RememberedWalk::Compute(const Hierarchy& hierarchy, TripEnd end,
                                                UpwardWalk& walk) {
  walk.Start(hierarchy, end.vertex, end.direction, UpwardWalk::kParents);
  walk.Finish();
  const Cell& cell = hierarchy.cell(walk.cell());
  thread_local std::vector<uint32_t> places;
  FindGates(cell, walk, end.direction, places);

  const std::span<const Rank> walked = walk.walked();
  auto* made = new (AllocateBig(Bytes(places.size(), walked.size()))) RememberedWalk;
  made->stamp_ = cell.stamp;
  made->end_ = end;
  made->cell_ = walk.cell();
  made->gate_count_ = static_cast<uint16_t>(places.size());
  made->depth_ = static_cast<uint16_t>(walked.size());
  const uint32_t rim = walk.rim_size();
  std::ranges::reverse_copy(walked, const_cast<uint16_t*>(made->ranks().data()));
  std::copy_n(walk.labels() + rim, walked.size(), const_cast<Weight*>(made->labels().data()));

  auto* parent = const_cast<uint16_t*>(made->parents());
  for (size_t i = 0; i < walked.size(); ++i)
    *parent++ = static_cast<uint16_t>(walk.parents()[rim + i] - rim);
  const EliminationForest& forest = *cell.forest;
  auto* gate = const_cast<Entry*>(made->gates().data());
  for (const uint32_t place : places) {
    *gate++ = {forest.node(forest.upper(forest.first_link(walked.back()) + place)),
               walk.labels()[place]};
    *parent++ = static_cast<uint16_t>(walk.parents()[place] - rim);
  }
  return Pointer(made);
}

void RememberedWalk::Trace(const EliminationForest& forest, Position top,
                           std::vector<Shortcut>& shortcuts) const {
  Rank at = forest.RankOf(top);
  size_t i =
      top.in_core()
          ? depth_ + (std::ranges::find(gates(), top.index, &Entry::vertex) - gates().begin())
          : forest.place(at) - forest.place(ranks()[0]);
  while (i + 1 != depth_) {
    i = parents()[i];
    shortcuts.push_back(ShortcutOf(forest.FindLink(ranks()[i], at), end_.direction));
    at = ranks()[i];
  }
}

}  // namespace cairn

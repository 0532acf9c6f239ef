#pragma once

#include <array>
#include <span>
#include <vector>

#include "adaptive/remembered/recall.h"
#include "src/hierarchy/upward_walk.h"

namespace cairn {

// One end of a route, on its way up to the core: by a walk, or by what is remembered.
//
// A vertex has its own remembered walk. A place along an edge has none, since it seldom comes
// twice. It walks its stem, which on a map leads over the bends to the junctions at the road's two
// ends, and merges the walks of those two anchors. One object serves one thread.
class Climb {
 public:
  // `recall` may be null. With `traced`, Trace() may be called later.
  void Start(const Network& network, const Terminal& terminal, Direction direction, bool traced,
             Recall* recall);

  // After both have started: the best route that stays below the core. Its summit is known only if
  // they are traced. Afterwards each has its entries.
  static Meeting Meet(Climb& source, Climb& target);

  bool in_core() const { return way_ == Way::kNeedless; }
  bool remembered() const { return way_ == Way::kRemembered; }

  // Null if it needed no walk, or none but its stem.
  const UpwardWalk* walk() const { return way_ == Way::kWalked ? &walk_ : nullptr; }

  // Into the core. They are nearest first, unless there was a walk.
  std::span<const Entry> entries() const { return entries_; }
  const Entry* nearest() const { return nearest_; }  // Null if there are none.

  // The terminal's vertex from which the route to `top`, an entry or the summit, starts. Unless
  // `pieces` is null, that route is appended, in travel order.
  Vertex Trace(Position top, std::vector<PathPiece>* pieces);

 private:
  enum class Way : uint8_t { kNeedless, kWalked, kRemembered };

  struct Anchor {
    Position position;
    Weight distance;
    const RememberedWalk* walk;  // Null for a node.
  };

  bool FindAnchors(Recall& recall);
  Chain chain();
  void MergeGates(Weight limit);
  void CollectEntries(Weight limit);
  const Anchor& AnchorFor(Position top) const;

  const Hierarchy* hierarchy_ = nullptr;
  Terminal terminal_ = {};
  Direction direction_ = kForward;
  bool traced_ = false;
  Way way_ = Way::kNeedless;
  UpwardWalk walk_;
  const RememberedWalk* own_ = nullptr;  // If it is remembered, and has no anchors.
  std::vector<Anchor> anchors_;          // Two at most, the lower first. The first is no node.

  std::span<const Entry> entries_;
  const Entry* nearest_ = nullptr;
  std::vector<Entry> collected_;
  std::vector<uint16_t> ranks_;  // Of a merged chain.
  std::vector<Weight> labels_;
  std::vector<Shortcut> shortcuts_;
  std::vector<uint8_t> is_gate_;  // By node. All 0 between calls.
  WalkMath math_ = WalkMath::Best();
};

}  // namespace cairn

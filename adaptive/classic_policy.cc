#include "adaptive/policy.h"

namespace cairn {
namespace {

// A mean as a fraction, so that ties are exact. No terms at all is infinitely far.
struct MeanDistance {
  int64_t sum = 0;
  int64_t count = 0;

  std::strong_ordering operator<=>(const MeanDistance& other) const {
    if (count == 0 || other.count == 0) return (count == 0) <=> (other.count == 0);
    return sum * other.count <=> other.sum * count;
  }
};

MeanDistance FromOthers(const LandmarkTable& table, Node v, Slot leaving) {
  MeanDistance mean;
  for (Slot slot = 0; slot < table.slot_count(); ++slot) {
    const Label distance = table.label(v, slot, kForward);
    if (slot == leaving || distance == kLabelCap) continue;
    mean.sum += distance;
    ++mean.count;
  }
  return mean;
}

}  // namespace

Decision DecideClassic(const Situation& situation) {
  const Slot weakest = situation.usage.SlotsByScore().front();
  const std::optional<Node> candidate =
      FarthestFromOthers(situation, situation.usage.Members(Usage::Set::kSpace), weakest);
  if (!candidate) return {.kind = EventKind::kSkip, .reason = "Space holds no candidate"};
  return {.kind = EventKind::kSwap,
          .reason = "it had the fewest points",
          .slot = weakest,
          .candidate = *candidate,
          .origin = "space",
          .column = situation.ColumnFor(*candidate)};
}

std::optional<Node> FarthestFromOthers(const Situation& situation, std::span<const Node> candidates,
                                       Slot leaving) {
  const Network& network = situation.network();
  std::optional<Node> farthest;
  MeanDistance greatest;
  for (const Node v : candidates) {
    const MeanDistance mean = FromOthers(situation.table(), v, leaving);
    if (farthest) {
      const std::strong_ordering order = mean <=> greatest;
      if (std::is_lt(order) || (std::is_eq(order) && network.IdOf(v) > network.IdOf(*farthest)))
        continue;
    }
    if (situation.table().IsLandmark(v)) continue;
    farthest = v;
    greatest = mean;
  }
  return farthest;
}

}  // namespace cairn

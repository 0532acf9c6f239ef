#include "adaptive/alt_adapt.h"

#include <algorithm>
#include <utility>

#include "adaptive/policy/replay.h"
#include "src/base/stopwatch.h"

namespace cairn {
namespace {

// Under the guarded policy, Space and Passed describe the queries of this many steps.
constexpr uint8_t kSetLifetime = 3;

}  // namespace

bool AltAdapt::LearnsFrom(const View& view) const { return options_.adapts() && view.landmarks; }

// Stat, Space and Passed: steps 2 and 3 of the loop.
void AltAdapt::Observe(const View& view, const RouteSearch& search) {
  using enum SearchStats::Set;
  if (!LearnsFrom(view)) return;
  SearchStats& stats = learned_.stats;
  for (const Node v : search.core_search().reached()) {
    if (const std::optional<Slot> best = search.potential().BestSlot(v)) ++stats.scores()[*best];
    if (!search.core_search().IsTemporary(v)) {
      stats.Assign(v, {kPassed});
    } else if (stats.membership(v).set != kPassed) {
      stats.Assign(v, {kSpace});
    }
  }
}

// A step is due after every Δ queries. One that comes late stands for all that it has missed.
void AltAdapt::ScheduleAfter(uint64_t queries) {
  next_step_ = (queries / options_.delta + 1) * options_.delta;
}

// The swap: steps 4 and 5.
double AltAdapt::Step(const View& view) {
  ScheduleAfter(learned_.queries);
  if (!LearnsFrom(view)) return 0;
  const Stopwatch watch;
  Decision decision = Decide(view);
  const bool swap = decision.kind == EventKind::kSwap;
  if (swap) index_.SetLandmark(view, decision.slot, decision.candidate, std::move(decision.column));
  saver_.RecordStep(swap ? index_.view() : view, view.graph().version(), decision, watch);
  TakeStock(decision);
  return swap ? decision.gain.value_or(0) : 0;
}

Decision AltAdapt::Decide(const View& view) {
  Random random(options_.seed + learned_.queries);
  const PolicyInput input{view,   learned_.stats, learned_.recent, learned_.failures,
                          random, routes_,        trees_};
  const size_t fresh_trips = std::exchange(learned_.fresh_trips, 0);
  if (options_.policy == Policy::kClassic) return DecideClassic(input);

  // Searches keep statistics only where steps run inline. Otherwise the latest are run again.
  const size_t unobserved =
      options_.adapts_inline()
          ? 0
          : std::min<size_t>({fresh_trips, options_.delta, input.recent.size()});
  for (Trip& trip : input.recent.last(unobserved)) {
    Replay(input, trip);
    Observe(view, routes_);
  }
  return DecideGuarded(input);
}

// Step 6. The article clears the scores. The guarded policy lets them fade, and the sets too.
void AltAdapt::TakeStock(const Decision& decision) {
  const bool swap = decision.kind == EventKind::kSwap;
  learned_.failures = swap ? 0 : learned_.failures + 1;
  std::vector<uint64_t>& scores = learned_.stats.scores();
  if (options_.policy == Policy::kClassic) {
    std::ranges::fill(scores, 0);
    return;
  }
  // A newcomer gets a head start, and has to earn its place as that fades.
  if (swap) scores[decision.slot] = std::ranges::max(scores) / 3;
  learned_.stats.Age(kSetLifetime);
}

}  // namespace cairn

#include "adaptive/upkeep/upkeep.h"

#include <glog/logging.h>

#include <algorithm>
#include <utility>

#include "adaptive/index/engine_builder.h"
#include "adaptive/state/milestones.h"
#include "src/base/error.h"
#include "src/hierarchy/top/lazy_top.h"

namespace cairn {
namespace {

bool TopIsDue(const View& view) {
  const Hierarchy* hierarchy = view.network->hierarchy();
  return hierarchy != nullptr && hierarchy->top().IsDue();
}

}  // namespace

Upkeep::Upkeep(Graph graph, const RouterOptions& options, LiveIndex& index, StateStore* store)
    : options_(options), index_(index), store_(store) {
  keeper_.Start(std::move(graph));
  const View first = index_.view();
  index_.SetEngine(first, ObtainEngine(first.graph(), options_, store_, [&](double share) {
                     if (options_.on_progress) options_.on_progress(share);
                   }));
  queries_ = learned_.queries;
  alt_adapt_.ScheduleAfter(queries_);
  if (!options_.adapts_inline()) background_.Start([this] { return RunInBackground(); });
}

bool Upkeep::IsDue(Job job) const {
  const View view = index_.view();
  switch (job) {
    case Job::kNewOrder:
      return keeper_.IsWorn(view);
    case Job::kTop:
      return TopIsDue(view) && budget_.MayRemember();
    case Job::kRemember:
      return rememberer_.IsDue(view);
    case Job::kEngine:
      return options_.has_own_engine() && !view.engine && view.revision != unsuited_revision_;
    case Job::kColumn:
      return IndexKeeper::LoosestSlot(view).has_value();
    case Job::kStep:
      return alt_adapt_.IsDue(queries_);
  }
  return false;
}

void Upkeep::Do(Job job) {
  const View view = HearTraffic();
  const Hierarchy* hierarchy = view.network->hierarchy();
  switch (job) {
    case Job::kNewOrder:
      return keeper_.Rebuild();
    case Job::kTop:
      return budget_.ChargeRemembering(hierarchy->top().WeighIfDue(hierarchy->core()));
    case Job::kRemember:
      return rememberer_.Step();
    case Job::kEngine:
      return RebuildEngine();
    case Job::kColumn:
      return keeper_.Refresh();
    case Job::kStep:
      gain_ = alt_adapt_.Step(view);
  }
}

// Returns whether any was.
bool Upkeep::DoIfDue(std::initializer_list<Job> jobs) {
  bool any = false;
  for (const Job job : jobs) {
    if (!IsDue(job)) continue;
    Do(job);
    any = true;
  }
  return any;
}

void Upkeep::RunInline() {
  HearTraffic();
  DoIfDue({Job::kNewOrder, Job::kTop, Job::kRemember, Job::kColumn, Job::kStep});
}

void Upkeep::CatchUp() {
  const std::scoped_lock lock(mutex_);
  HearTraffic();
  while (DoIfDue({Job::kNewOrder, Job::kTop, Job::kRemember, Job::kEngine, Job::kColumn})) continue;
}

// A new order needs no budget, because every search pays for a worn one. Returns the time to sleep.
double Upkeep::RunInBackground() {
  constexpr double kBreathSeconds = 5e-4;  // Between slices of work, others get the lock.
  constexpr double kFailureSeconds = 1;    // What fails is likely to fail again.
  const std::scoped_lock lock(mutex_);
  landmarks_idle_ = false;
  try {
    HearTraffic();
    DoIfDue({Job::kNewOrder, Job::kTop, Job::kRemember});
    if (budget_.LandmarksWait(clock_.Seconds()) == 0) RunLandmarksOnBudget();
    if (PassesMilestone(learned_.queries, learned_.window.queries))
      saver_.CloseWindow(index_.view());
  } catch (const std::exception& error) {
    LOG(ERROR) << "background work failed; answers stay exact: " << error.what();
    budget_.ChargeLandmarks(kFailureSeconds, 0);
    return budget_.LandmarksWait(clock_.Seconds());
  }
  if (IsDue(Job::kRemember)) return kBreathSeconds;
  if (const double wait = budget_.LandmarksWait(clock_.Seconds()); wait > 0) return wait;
  landmarks_idle_ = true;
  return LandmarksHaveWork() ? kBreathSeconds : BackgroundThread::kUntilWoken;
}

void Upkeep::RunLandmarksOnBudget() {
  // An engine that is missing costs every query a search, so its rebuilding pauses only briefly.
  const double longest_pause = options_.has_own_engine() ? 1 : 600;
  const Stopwatch watch;
  gain_ = 0;
  if (!DoIfDue({Job::kEngine, Job::kColumn, Job::kStep})) return;
  const double seconds = std::min(watch.Seconds(), options_.budget * longest_pause);
  // Rows soon answer most of the queries that a swap on a core helps. There it earns no time, and
  // gets a quarter of the share, of which remembering takes half.
  if (options_.remembers() && index_.view().network->hierarchy() != nullptr) {
    budget_.ChargeLandmarks(4 * seconds, 0);
  } else {
    budget_.ChargeLandmarks(seconds, gain_);
  }
}

bool Upkeep::LandmarksHaveWork() const {
  return IsDue(Job::kEngine) || IsDue(Job::kColumn) || IsDue(Job::kStep);
}

void Upkeep::Report(const View& view, const Tally& tally, std::span<const Trip> trips,
                    const Wishes& wishes) {
  const bool has_wishes = traffic_.Report(view.layout, tally, trips, wishes);
  const uint64_t before = queries_.fetch_add(tally.queries);
  saver_.counters().unsearched += tally.unsearched;
  // Wishes are granted after every Δ queries. A matrix counts as none, but has wishes all the same.
  const bool ends_period =
      tally.queries == 0 || before / options_.delta != (before + tally.queries) / options_.delta;
  if (ends_period && (has_wishes || TopIsDue(view) || landmarks_idle_)) background_.Wake();
}

void Upkeep::NoteChange() {
  if (landmarks_idle_ || keeper_.IsWorn(index_.view())) background_.Wake();
}

// Moves what searches have reported into the learning state, and returns the view that it fits.
View Upkeep::HearTraffic() {
  View now = index_.view();
  learned_.Hear(traffic_, now);
  budget_.Earn(std::exchange(learned_.wishes.spent, 0), std::exchange(learned_.wishes.saved, 0));
  return now;
}

void Upkeep::Reload(Graph graph, bool keep_landmarks) {
  const Stopwatch watch;
  Index index = keeper_.BuildFor(std::move(graph), keep_landmarks);
  if (options_.has_landmarks()) {
    const std::scoped_lock lock(mutex_);
    HearTraffic();
    keeper_.Replace(std::move(index), watch.Seconds());
  } else {
    index_.Reset(std::move(index), /*loose=*/false);
  }
  background_.Wake();
}

void Upkeep::Save(bool closing) {
  // Without landmarks nothing is learned, and a rebuild may hold the lock for long.
  if (!options_.has_landmarks()) return;
  const std::scoped_lock lock(mutex_);
  const View now = HearTraffic();
  rememberer_.NoteBusy();
  if (closing) keeper_.SaveLayoutIfChanged();
  saver_.CloseWindow(now);
  saver_.Save(now);
}

// Until this succeeds, Dijkstra's algorithm answers. It gives up as soon as the graph changes
// again.
void Upkeep::RebuildEngine() {
  const View basis = index_.view();
  const auto keep_going = [&](double /*share*/) {
    if (background_.stopping() || index_.view().revision != basis.revision)
      throw Error(ErrorCode::kOverloaded, "outdated");
  };
  try {
    index_.SetEngine(basis, ObtainEngine(basis.graph(), options_, store_, keep_going));
  } catch (const Error& error) {
    if (error.code() == ErrorCode::kOverloaded) return;
    if (unsuited_revision_.exchange(basis.revision) == 0)
      LOG(WARNING) << "Dijkstra's algorithm answers from now on: " << error.what();
  }
}

}  // namespace cairn

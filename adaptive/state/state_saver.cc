#include "adaptive/state/state_saver.h"

#include <chrono>
#include <utility>

#include "adaptive/policy/policy.h"
#include "adaptive/state/milestones.h"

namespace cairn {
namespace {

bool Suits(const LandmarkSetup& setup, const RouterOptions& options) {
  return setup.engine == Name(options.engine) && setup.landmarks == options.requested_landmarks() &&
         (!options.placement || setup.placement == Name(*options.placement));
}

// Steps in the background are few, and their budget pays. Inline ones would slow the stream.
bool ShowsTraffic(const RouterOptions& options, const Event& event) {
  if (event.kind == EventKind::kSwap) return true;
  return options.policy == Policy::kGuarded &&
         (!options.adapts_inline() || PassesMilestone(event.queries, event.window_queries));
}

}  // namespace

StateSaver::StateSaver(const RouterOptions& options, LearningState& learned, StateStore* store)
    : options_(options),
      learned_(learned),
      store_(options.has_landmarks() ? store : nullptr),
      setup_{std::string(Name(options.engine)), options.requested_landmarks(),
             std::string(Name(options.effective_placement()))} {}

StateSaver::Recalled StateSaver::Recall(const Graph& graph) {
  Recalled recalled{store_ != nullptr ? store_->Recall(graph) : SavedState{}};
  SavedState& saved = recalled.saved;
  recalled.had_landmarks = !saved.landmarks.empty();
  counters_.resumed = recalled.had_landmarks && Suits(saved.setup, options_);
  if (counters_.resumed) {
    setup_ = saved.setup;
  } else {
    saved = {.progress = {.queries = saved.progress.queries}};
  }
  return recalled;
}

Event StateSaver::NewEvent(const View& view, EventKind kind, std::string_view reason) {
  Event event;
  event.kind = kind;
  event.time_ms = event.last_time_ms =
      std::chrono::system_clock::now().time_since_epoch() / std::chrono::milliseconds(1);
  event.queries = event.last_queries = learned_.queries;
  event.graph_version = view.graph().version();
  event.reason = reason;
  event.landmarks = learned_.landmarks;
  event.scores = learned_.stats.scores();
  counters_.space = event.space = learned_.stats.size(SearchStats::Set::kSpace);
  counters_.passed = event.passed = learned_.stats.size(SearchStats::Set::kPassed);
  const Tally window = std::exchange(learned_.window, {});
  event.window_queries = window.queries;
  event.window_settled = window.settled;
  event.window_seconds = window.seconds;
  event.window_unsearched = window.unsearched;
  event.walks = counters_.walks;
  event.rows = counters_.rows;
  event.remembered_bytes = counters_.remembered_bytes;
  return event;
}

void StateSaver::Record(const View& view, const StateBatch& entry) {
  if (entry.event != nullptr)
    counters_.events[static_cast<size_t>(entry.event->kind)] += entry.event->steps;
  if (store_ == nullptr) return;
  const bool written = store_->Write(view, entry);
  if (!written || entry.setup != nullptr) layout_written_ = written;
}

void StateSaver::RecordStep(const View& view, uint64_t version, const Decision& decision,
                            const Stopwatch& watch) {
  Event event = NewEvent(view, decision.kind, decision.reason);
  event.graph_version = version;
  StateBatch batch{.event = &event};
  if (decision.kind != EventKind::kSkip) {
    event.slot = decision.slot;
    event.removed = event.landmarks[decision.slot];
    event.added = view.network->IdOf(decision.candidate);
    event.origin = decision.origin;
    event.gain = decision.gain;
  }
  if (decision.kind == EventKind::kSwap) {
    learned_.landmarks[decision.slot] = event.landmarks[decision.slot] = *event.added;
    batch.slot = decision.slot;
  }
  std::optional<TrafficSample> sample;
  if (ShowsTraffic(options_, event))
    batch.sample = &sample.emplace(learned_.SampleTraffic(*view.network));
  event.adapt_seconds = watch.Seconds();
  Record(view, batch);
  counters_.seconds += watch.Seconds();
}

void StateSaver::RecordLayout(const View& view, const std::vector<Id>& before, std::string_view why,
                              double seconds) {
  if (!view.landmarks) return;
  std::optional<Event> event;
  if (learned_.landmarks != before) {
    event = NewEvent(view, EventKind::kPlace, why);
    event->origin = Name(options_.effective_placement());
    event->adapt_seconds = seconds;
  }
  const Progress progress = CurrentProgress(view);
  Record(view, {.setup = &setup_,
                .fresh_size = learned_.fresh_size,
                .progress = &progress,
                .event = event ? &*event : nullptr});
}

void StateSaver::CloseWindow(const View& view) {
  if (options_.policy != Policy::kGuarded || !view.landmarks || learned_.window.queries == 0)
    return;
  Event event = NewEvent(view, EventKind::kSkip, "no step was taken");
  event.steps = 0;
  const TrafficSample sample = learned_.SampleTraffic(*view.network);
  Record(view, {.event = &event, .sample = &sample});
}

void StateSaver::Save(const View& view) {
  if (store_ == nullptr) return;
  // After a failed write the state store may lack a swap, so all of the index is written again.
  if (!layout_written_ && view.landmarks) {
    RecordLayout(view, {}, "recorded anew after a storage error", 0);
    return;
  }
  const Progress progress = CurrentProgress(view);
  Record(view, {.progress = &progress});
}

Progress StateSaver::CurrentProgress(const View& view) const {
  Progress progress = learned_.AsProgress(view);
  progress.policy = Name(options_.policy);
  return progress;
}

}  // namespace cairn

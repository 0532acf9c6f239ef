#include "adaptive/learner.h"

#include <algorithm>
#include <chrono>
#include <utility>

#include "adaptive/index_builder.h"
#include "adaptive/replay.h"
#include "src/base/stopwatch.h"

namespace cairn {
namespace {

// Under the guarded policy, Space and Passed describe the queries of this many steps.
constexpr uint8_t kSetLifetime = 3;

// Labels that are this many times too coarse or too fine are worth a rebuild.
constexpr Weight kUnitDrift = 8;

template <class Item, class ToId>
std::vector<Id> EvenSample(const std::vector<Item>& items, size_t most, const ToId& to_id) {
  std::vector<Id> ids;
  const size_t count = std::min(most, items.size());
  for (size_t i = 0; i < count; ++i) ids.push_back(to_id(items[i * items.size() / count]));
  return ids;
}

Glimpse TakeGlimpse(const Network& network, const Usage& usage, const std::vector<Trip>& recent) {
  constexpr size_t kTrips = 60;
  constexpr size_t kMembers = 200;
  const IdMap& ids = network.graph().vertex_ids();
  const auto id_of = [&](Node v) { return network.IdOf(v); };
  Glimpse glimpse{.sources = {},
                  .targets = {},
                  .space = EvenSample(usage.Members(Usage::Set::kSpace), kMembers, id_of),
                  .passed = EvenSample(usage.Members(Usage::Set::kPassed), kMembers, id_of)};
  for (const Trip& trip : std::span(recent).last(std::min(kTrips, recent.size()))) {
    glimpse.sources.push_back(ids[trip.source]);
    glimpse.targets.push_back(ids[trip.target]);
  }
  return glimpse;
}

}  // namespace

Learner::Learner(const RouterOptions& options, LiveIndex& index, Traffic& traffic, Journal* journal)
    : options_(options),
      index_(index),
      traffic_(traffic),
      journal_(options.has_landmarks() ? journal : nullptr),
      setup_{std::string(Name(options.engine)), options.requested_landmarks(),
             std::string(Name(options.effective_placement()))} {}

void Learner::Start(Graph graph) {
  const Stopwatch watch;
  const Memory memory = journal_ != nullptr ? journal_->Recall(graph) : Memory{};
  earlier_queries_ = queries_ = memory.progress.queries;
  const bool suits = Suits(memory, options_);
  std::vector<Vertex> landmarks;
  std::vector<Id> before;
  if (suits) {
    setup_ = memory.setup;
    for (const Memory::StoredLandmark& stored : memory.landmarks) {
      landmarks.push_back(stored.vertex);
      if (stored.vertex != kNoVertex) before.push_back(graph.vertex_ids()[stored.vertex]);
    }
  }

  const bool restored = suits && Covers(memory, graph);
  if (restored) {
    index_.Reset(RestoreIndex(std::move(graph), memory), /*loose=*/true);
  } else {
    const std::vector<Vertex> order = OrderFor(graph, options_, landmarks);
    index_.Reset(BuildIndex(std::move(graph), options_, order, landmarks), /*loose=*/false);
  }
  const View view = index_.view();
  Adopt(view);
  if (suits && memory.progress.policy == Name(options_.policy)) Resume(view, memory.progress);
  stats_.resumed = suits;
  if (restored) return;
  RecordLayout(view, before,
               suits                      ? "the graph has changed"
               : memory.landmarks.empty() ? "first start on this graph"
                                          : "the engine, K or the placement has changed",
               watch.Seconds());
}

// Turns to the nodes of a new layout. The landmarks and their scores carry over.
void Learner::Adopt(const View& view) {
  layout_ = view.layout;
  vertices_at_layout_ = view.graph().vertex_count();
  recent_.clear();
  unobserved_ = 0;
  landmark_ids_.clear();
  if (!view.landmarks) return;
  for (const Landmark& landmark : view.landmarks->landmarks()) {
    landmark_ids_.push_back(view.network->IdOf(landmark.node));
  }
  usage_.Reshape(view.landmarks->node_count(), view.landmarks->slot_count());
}

void Learner::Resume(const View& view, const Progress& progress) {
  failures_ = progress.failures;
  if (progress.scores.size() == usage_.scores().size()) usage_.scores() = progress.scores;
  for (const auto& [vertex, membership] : progress.members) {
    if (vertex == kNoVertex) continue;
    if (const std::optional<Node> node = view.network->NodeOf(vertex))
      usage_.Assign(*node, membership);
  }
  recent_ = progress.recent;
  std::erase_if(recent_, [](const Trip& trip) {
    return trip.source == kNoVertex || trip.target == kNoVertex;
  });
}

void Learner::Observe(const View& view, const RouteSearch& search) {
  if (view.layout == layout_ && view.landmarks && options_.policy != Policy::kStatic)
    usage_.Observe(search);
}

void Learner::TakeTraffic(const View& view) {
  const Traffic::Intake intake = traffic_.Take(layout_);
  queries_ += intake.tally.queries;
  window_ += intake.tally;
  Traffic::Append(intake.trips, Traffic::kRemembered, recent_);
  // An update may have created an end of a trip since `view` was taken.
  std::erase_if(recent_, [&](const Trip& trip) {
    return std::max(trip.source, trip.target) >= view.graph().vertex_count();
  });
  if (!options_.adapts_inline()) unobserved_ += intake.trips.size();
}

Decision Learner::Decide(const View& view, size_t unobserved) {
  Random random(options_.seed + queries_);
  const Situation situation{view, usage_, recent_, failures_, random, routes_, trees_};
  if (options_.policy == Policy::kClassic) return DecideClassic(situation);

  // Searches in the background mode keep no statistics. The latest are run again to be watched.
  for (Trip& trip :
       situation.recent.last(std::min<size_t>({unobserved, options_.delta, recent_.size()}))) {
    Replay(situation, trip);
    usage_.Observe(routes_);
  }
  return DecideGuarded(situation);
}

double Learner::Step() {
  const Stopwatch watch;
  const View view = index_.view();
  TakeTraffic(view);
  if (view.layout != layout_ || !view.landmarks || options_.policy == Policy::kStatic) return 0;

  Decision decision = Decide(view, std::exchange(unobserved_, 0));
  const bool swap = decision.kind == EventKind::kSwap;
  if (swap &&
      !index_.SetLandmark(view, decision.slot, decision.candidate, std::move(decision.column))) {
    return 0;  // The index is about to be rebuilt.
  }
  Event event = NewEvent(view, decision.kind, decision.reason);
  if (decision.kind != EventKind::kSkip) {
    event.slot = decision.slot;
    event.removed = landmark_ids_[decision.slot];
    event.added = view.network->IdOf(decision.candidate);
    event.origin = decision.origin;
    event.gain = decision.gain;
    if (swap) event.landmarks[decision.slot] = landmark_ids_[decision.slot] = *event.added;
  }
  const Glimpse glimpse = swap ? TakeGlimpse(*view.network, usage_, recent_) : Glimpse{};

  failures_ = swap ? 0 : failures_ + 1;
  std::vector<uint64_t>& scores = usage_.scores();
  if (options_.policy == Policy::kClassic) {
    std::ranges::fill(scores, 0);
  } else {
    // A newcomer gets a head start, and has to earn its place as that fades.
    if (swap) scores[decision.slot] = std::ranges::max(scores) / 3;
    usage_.Age(kSetLifetime);
  }

  event.adapt_seconds = watch.Seconds();
  if (const View after = index_.view(); swap && after.layout == layout_) {
    Record(after, {.slot = decision.slot, .event = &event, .glimpse = &glimpse});
  } else {
    Record(view, {.event = &event});
  }
  stats_.seconds = stats_.seconds + watch.Seconds();
  return swap ? decision.gain.value_or(0) : 0;
}

bool Learner::NeedsRebuild(const View& view) const {
  return options_.has_landmarks() &&
         (view.layout != layout_ || view.graph().vertex_count() > 2 * vertices_at_layout_);
}

std::vector<Vertex> Learner::LandmarkVertices(const Graph& graph) const {
  std::vector<Vertex> vertices;
  for (const Id& id : landmark_ids_) vertices.push_back(graph.FindVertex(id).value_or(kNoVertex));
  return vertices;
}

void Learner::Rebuild() {
  const Stopwatch watch;
  const std::vector<Id> before = landmark_ids_;
  // Ordering is the slow part, and holds up no update. Vertices that are added meanwhile join the
  // core.
  View basis = index_.view();
  const uint64_t ordered_layout = basis.layout;
  std::vector<Vertex> order = OrderFor(basis.graph(), options_, LandmarkVertices(basis.graph()));
  basis = {};
  const View view = index_.Rebuild([&](const View& now) {
    const std::vector<Vertex> landmarks = LandmarkVertices(now.graph());
    if (now.layout != ordered_layout) order = OrderFor(now.graph(), options_, landmarks);
    return BuildIndex(now.graph(), options_, order, landmarks);
  });
  TakeTraffic(view);
  Adopt(view);
  ++stats_.rebuilds;
  RecordLayout(view, before, before.empty() ? "first start on this graph" : "the graph has changed",
               watch.Seconds());
}

std::optional<Slot> Learner::LoosestSlot(const View& view) {
  if (!view.landmarks) return std::nullopt;
  const std::vector<Landmark>& landmarks = view.landmarks->landmarks();
  const auto oldest = std::ranges::min_element(landmarks, {}, &Landmark::version);
  if (oldest->version >= view.loosened_at) return std::nullopt;
  return static_cast<Slot>(oldest - landmarks.begin());
}

void Learner::Refresh() {
  const View view = index_.view();
  const std::optional<Slot> slot = LoosestSlot(view);
  if (!slot || view.layout != layout_) return;
  const Digraph& core = view.network->core();
  const LandmarkTable& table = *view.landmarks;
  if (refreshes_++ % table.slot_count() == 0) {
    const Weight drift = ChooseUnit(core, trees_) / table.unit();
    if (drift > kUnitDrift || drift < 1 / kUnitDrift) {
      Rebuild();
      return;
    }
  }
  const Node node = table.landmarks()[*slot].node;
  index_.SetLandmark(view, *slot, node, ComputeColumn(core, node, table.unit(), trees_));
  if (const View after = index_.view(); after.layout == layout_) Record(after, {.slot = slot});
}

void Learner::Save() {
  const View view = index_.view();
  TakeTraffic(view);
  if (journal_ == nullptr) return;
  // After a failed write the journal may lack a swap, so all of the index is written again.
  if (!layout_written_ && view.layout == layout_ && view.landmarks) {
    RecordLayout(view, {}, "recorded anew after a storage error", 0);
    return;
  }
  const Progress progress = CurrentProgress(view);
  Record(view, {.progress = &progress});
}

Event Learner::NewEvent(const View& view, EventKind kind, std::string_view reason) {
  using std::chrono::system_clock;
  Event event;
  event.kind = kind;
  event.time_ms = event.last_time_ms =
      system_clock::now().time_since_epoch() / std::chrono::milliseconds(1);
  event.queries = event.last_queries = queries_;
  event.graph_version = view.graph().version();
  event.reason = reason;
  event.landmarks = landmark_ids_;
  event.scores = usage_.scores();
  stats_.space = event.space = usage_.size(Usage::Set::kSpace);
  stats_.passed = event.passed = usage_.size(Usage::Set::kPassed);
  const Tally window = std::exchange(window_, {});
  event.window_queries = window.queries;
  event.window_settled = window.settled;
  event.window_seconds = window.seconds;
  ++stats_.events[static_cast<size_t>(kind)];
  return event;
}

// Writes the whole index, with a `place` event if its landmarks are not those of `before`.
void Learner::RecordLayout(const View& view, const std::vector<Id>& before, std::string_view why,
                           double seconds) {
  if (!view.landmarks) return;
  std::optional<Event> event;
  if (landmark_ids_ != before) {
    event = NewEvent(view, EventKind::kPlace, why);
    event->origin = Name(options_.effective_placement());
    event->adapt_seconds = seconds;
  }
  const Progress progress = CurrentProgress(view);
  Record(view, {.setup = &setup_, .progress = &progress, .event = event ? &*event : nullptr});
}

void Learner::Record(const View& view, JournalEntry entry) {
  if (journal_ == nullptr) return;

  const bool written = journal_->Write(view, entry);
  if (!written || entry.setup != nullptr) layout_written_ = written;
}

Progress Learner::CurrentProgress(const View& view) const {
  Progress progress{
      std::string(Name(options_.policy)), queries_, failures_, usage_.scores(), {}, {}};
  if (view.layout != layout_) return progress;
  progress.recent = recent_;
  for (const Usage::Set set : {Usage::Set::kSpace, Usage::Set::kPassed}) {
    for (const Node v : usage_.Members(set)) {
      progress.members.push_back({view.network->VertexOf(v), usage_.membership(v)});
    }
  }
  return progress;
}

}  // namespace cairn

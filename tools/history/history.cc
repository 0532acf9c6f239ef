#include "tools/history/history.h"

#include <fmt/core.h>

#include <algorithm>
#include <array>

#include "src/base/interruption.h"
#include "src/base/text.h"
#include "src/text/fields.h"
#include "tools/history/clock.h"

namespace cairn {
namespace {

int64_t RequireMoment(const std::string& text) {
  if (const std::optional<int64_t> time = ParseMoment(text, NowMs())) return *time;
  throw Error(
      ErrorCode::kUsage,
      Quoted(text) +
          " is no moment; give an event's number, 17:00, 2026-03-01T17:00, or an age such as 10m");
}

std::optional<uint64_t> AsSeq(const std::string& text) {
  const std::optional<int64_t> number = ParseInteger(text);
  return number && *number >= 0 ? std::optional<uint64_t>(*number) : std::nullopt;
}

std::array<bool, kEventNames.size()> ChosenKinds(const std::string& list) {
  std::array<bool, kEventNames.size()> chosen{};
  chosen.fill(list.empty());
  Fields names;
  if (!list.empty()) names.Split(list, ',');
  for (const std::string_view name : names.cells()) {
    const auto* found = std::ranges::find(kEventNames, name);
    if (found == kEventNames.end()) {
      throw Error(ErrorCode::kUsage,
                  "no kind of event " + Quoted(name) + "; there are place, swap, reject and skip");
    }
    chosen[found - kEventNames.begin()] = true;
  }
  return chosen;
}

}  // namespace

History::History(const std::string& folder, const std::string& database_id)
    : state_(StateReader::Open(folder, database_id)) {
  if (!state_) return;
  oldest_ = state_->Oldest().value_or(Event{}).seq;
  latest_ = state_->Latest().value_or(Event{}).seq;
}

Event History::At(uint64_t seq) const {
  if (latest_ == 0) {
    throw Error(ErrorCode::kBadRequest,
                "the history is empty; `cairn query` and `cairnd` write it");
  }
  if (const std::optional<Event> event = state_->FindEvent(seq, seq)) return *event;
  const std::string pruned = oldest_ > 1 ? "; older ones were pruned (--keep_events)" : "";
  throw Error(ErrorCode::kBadRequest,
              seq < oldest_
                  ? fmt::format("no event is that early; the history starts with event {}, at {}{}",
                                oldest_, LocalText(At(oldest_).time_ms), pruned)
                  : fmt::format("no event {}; the history holds {} to {}", seq, oldest_, latest_));
}

// Events are in time order, unless the clock was set back.
uint64_t History::FirstAfter(int64_t time_ms) const {
  uint64_t low = std::max<uint64_t>(oldest_, 1);
  for (uint64_t high = latest_ + 1; low < high;) {
    const uint64_t middle = low + (high - low) / 2;
    if (At(middle).time_ms > time_ms) {
      high = middle;
    } else {
      low = middle + 1;
    }
  }
  return low;
}

uint64_t History::Resolve(const std::string& moment) const {
  if (const std::optional<uint64_t> seq = AsSeq(moment)) return *seq;
  return FirstAfter(RequireMoment(moment)) - 1;
}

uint64_t History::FirstSince(const std::string& moment) const {
  if (const std::optional<uint64_t> seq = AsSeq(moment)) return *seq;
  return FirstAfter(RequireMoment(moment) - 1);
}

void History::ForEach(const EventFilter& filter, const std::function<void(const Event&)>& visit,
                      uint64_t after) const {
  const auto kinds = ChosenKinds(filter.kinds);
  uint64_t first = std::max(after + 1, filter.since.empty() ? 0 : FirstSince(filter.since));
  const uint64_t last = filter.until.empty() ? latest_ : Resolve(filter.until);
  if (!state_ || first > last) return;
  constexpr uint64_t kStepsOfAnEvent = 20;
  const auto matches = [&](const Event& event) {
    Checkpoint(kStepsOfAnEvent);
    return kinds[static_cast<size_t>(event.kind)] &&
           (!filter.slot || (event.added && event.slot == *filter.slot));
  };
  if (uint64_t left = filter.last; left > 0) {
    state_->ForEachEvent(last, first, [&](const Event& event) {
      if (matches(event) && --left == 0) first = event.seq;
      return left > 0;
    });
  }
  state_->ForEachEvent(first, last, [&](const Event& event) {
    if (matches(event)) visit(event);
    return true;
  });
}

Event History::Freshest(uint64_t seq) const {
  Event event = At(seq);
  if (seq == oldest_) return event;
  const std::optional<Event> before = state_->FindEvent(seq - 1, seq - 1);
  const bool side_by_side = event.kind == EventKind::kReject || event.kind == EventKind::kSkip;
  return side_by_side && before && before->last_queries > event.last_queries ? *before : event;
}

TrafficSample History::TrafficUpTo(uint64_t seq) const {
  constexpr uint64_t kFarthestBack = 8;
  if (auto sample = state_->TrafficSampleAt(Freshest(seq).seq)) return *std::move(sample);
  for (uint64_t back = 0; back < std::min(seq, kFarthestBack); ++back) {
    if (auto sample = state_->TrafficSampleAt(seq - back)) return *std::move(sample);
  }
  return {};
}

std::vector<SlotState> History::Landmarks(std::optional<uint64_t> seq) const {
  if (!seq && latest_ == 0) return {};
  Event event = seq ? At(*seq) : Freshest(latest_);
  if (event.kind == EventKind::kSwap)
    event.scores[event.slot] = 0;  // Those were the points of the one that left.
  if (!seq && state_) {
    const Progress saved = state_->SavedProgress();
    if (saved.queries >= event.last_queries && saved.scores.size() == event.scores.size())
      event.scores = saved.scores;
  }
  std::vector<SlotState> slots;
  for (Slot slot = 0; slot < event.landmarks.size(); ++slot)
    slots.push_back({slot, event.landmarks[slot], event.scores[slot]});
  return slots;
}

}  // namespace cairn

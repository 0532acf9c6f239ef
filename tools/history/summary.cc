#include "tools/history/summary.h"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <map>

#include "tools/cli/display.h"
#include "tools/history/clock.h"
#include "tools/history/digest.h"
#include "tools/history/event_output.h"

namespace cairn {
namespace {

constexpr size_t kPeriods = 12;

constexpr size_t kBusiestShown = 5;
constexpr size_t kLandmarksShown = 16;

// A stretch of the stream of queries: one row of the trend.
struct TrendPeriod {
  int64_t time_ms = 0;
  uint64_t last_query = 0;
  Tally tally;
  uint64_t swaps = 0;

  double settled() const {
    return static_cast<double>(tally.settled) / static_cast<double>(tally.queries);
  }
  double seconds() const { return tally.seconds / static_cast<double>(tally.queries); }
  double unsearched() const {
    return static_cast<double>(tally.unsearched) / static_cast<double>(tally.queries);
  }
};

// When a landmark took its slot.
struct Arrival {
  Id vertex;
  int64_t time_ms;
  uint64_t queries;
};

struct BusyVertex {
  Id vertex;
  uint64_t ends;  // Of the sampled trips.
};

std::vector<BusyVertex> Busiest(const TrafficSample& sample) {
  std::map<Id, uint64_t> ends;
  for (const Id& id : sample.sources) ++ends[id];
  for (const Id& id : sample.targets) ++ends[id];
  std::vector<BusyVertex> busiest;
  for (const auto& [vertex, count] : ends) busiest.push_back({vertex, count});
  std::ranges::sort(busiest, [](const BusyVertex& a, const BusyVertex& b) {
    return a.ends != b.ends ? a.ends > b.ends : a.vertex < b.vertex;
  });
  return busiest;
}

// One pass over the events, in constant memory.
struct Summary {
  Summary(const History& history, const EventFilter& filter) {
    EventFilter newest = filter;
    newest.last = 1;
    history.ForEach(newest, [&](const Event& event) { last = event; });
    if (last.seq > 0) {
      now = history.Freshest(last.seq);
      const TrafficSample sample = history.TrafficUpTo(last.seq);
      sampled_trips = sample.sources.size();
      busiest = Busiest(sample);
    }
    history.ForEach(filter, [&](const Event& event) { Add(event); });
    std::erase_if(periods, [](const TrendPeriod& period) { return period.tally.queries == 0; });
    if (events > 0) {
      slots =
          history.Landmarks(last.seq == history.latest() ? std::nullopt : std::optional(last.seq));
    }
    for (const SlotState& slot : slots) total_score += slot.score;
  }

  void Add(const Event& event) {
    if (events++ == 0) first = event;
    steps[static_cast<size_t>(event.kind)] += event.steps;
    if (event.kind != EventKind::kPlace) adapt_seconds += event.adapt_seconds;
    TrendPeriod& period = periods[PeriodOf(event)];
    if (period.time_ms == 0) period.time_ms = event.time_ms;
    period.last_query = std::max(period.last_query, event.last_queries);
    period.tally += WindowOf(event);
    period.swaps += event.kind == EventKind::kSwap ? 1 : 0;
    arrivals.resize(event.landmarks.size(), {Id(std::string()), 0, 0});
    for (Slot slot = 0; slot < arrivals.size(); ++slot) {
      if (arrivals[slot].vertex != event.landmarks[slot])
        arrivals[slot] = {event.landmarks[slot], event.time_ms, event.queries};
    }
  }

  // Walks and rows pay within the first few queries, so with them the early periods are shorter.
  size_t PeriodOf(const Event& event) const {
    const uint64_t span = std::max(now.last_queries, first.queries) - first.queries + 1;
    const uint64_t done = std::max(event.queries, first.queries) - first.queries;
    if (!Remembers(now)) return std::min(kPeriods - 1, done * kPeriods / span);
    const double part = std::cbrt(static_cast<double>(done) / static_cast<double>(span));
    return std::min(kPeriods - 1, static_cast<size_t>(part * kPeriods));
  }

  uint64_t count(EventKind kind) const { return steps[static_cast<size_t>(kind)]; }
  uint64_t Age(Slot slot) const {
    return now.last_queries - std::min(now.last_queries, arrivals[slot].queries);
  }
  double Share(const SlotState& slot) const {
    return total_score == 0 ? 0
                            : static_cast<double>(slot.score) / static_cast<double>(total_score);
  }

  uint64_t events = 0;
  Event first;
  Event last;
  Event now;  // The freshest.
  size_t sampled_trips = 0;
  std::vector<BusyVertex> busiest;
  std::array<uint64_t, kEventNames.size()> steps{};
  double adapt_seconds = 0;
  std::vector<TrendPeriod> periods = std::vector<TrendPeriod>(kPeriods);
  std::vector<Arrival> arrivals;
  std::vector<SlotState> slots;
  uint64_t total_score = 0;
};

std::string AsJson(const Summary& summary) {
  std::string out;
  JsonWriter json(out);
  json.Open('{')
      .Field("events", summary.events)
      .Field("queries", summary.now.last_queries)
      .Field("swaps", summary.count(EventKind::kSwap));
  json.Field("rejects", summary.count(EventKind::kReject))
      .Field("skips", summary.count(EventKind::kSkip))
      .Field("adapt_seconds", summary.adapt_seconds);
  json.Field("space", summary.now.space).Field("passed", summary.now.passed);
  json.Field("walks", summary.now.walks)
      .Field("rows", summary.now.rows)
      .Field("remembered_bytes", summary.now.remembered_bytes);
  json.Field("sampled_trips", summary.sampled_trips).Key("busiest").Open('[');
  for (size_t i = 0; i < std::min(kBusiestShown, summary.busiest.size()); ++i) {
    const auto& [vertex, ends] = summary.busiest[i];
    json.Open('{').Field("vertex", vertex).Field("ends", ends).Close('}');
  }
  json.Close(']').Key("trend").Open('[');
  for (const TrendPeriod& period : summary.periods) {
    json.Open('{')
        .Field("time", UtcText(period.time_ms))
        .Field("queries", period.last_query)
        .Field("mean_settled", period.settled());
    json.Field("mean_seconds", period.seconds())
        .Field("unsearched_share", period.unsearched())
        .Field("swaps", period.swaps)
        .Close('}');
  }
  json.Close(']').Key("landmarks").Open('[');
  for (const SlotState& slot : summary.slots) {
    json.Open('{')
        .Field("slot", slot.slot)
        .Field("vertex", slot.vertex)
        .Field("since", UtcText(summary.arrivals[slot.slot].time_ms));
    json.Field("age_queries", summary.Age(slot.slot))
        .Field("share", summary.Share(slot))
        .Close('}');
  }
  return out + "]}\n";
}

std::string Percent(double share) { return fmt::format("{:.1f}%", 100 * share); }

std::string WhereTheTrafficIs(const Summary& summary) {
  if (summary.busiest.empty()) return "";
  std::string out = fmt::format("Traffic:     the latest {} trips had {} different ends",
                                summary.sampled_trips, summary.busiest.size());
  for (size_t i = 0; i < std::min(kBusiestShown, summary.busiest.size()); ++i) {
    const auto& [vertex, ends] = summary.busiest[i];
    if (ends > 1)
      out += fmt::format("{} {} ({})", i == 0 ? "; most often" : ",", Shown(vertex), ends);
  }
  return out + ".\n";
}

std::string Learned(const Summary& summary, const Digest& digest) {
  const Event& now = summary.now;
  std::string out = fmt::format("Learned from {} queries\n", Grouped(now.last_queries));
  if (!digest.samples.empty()) {
    const TrendPeriod early{.tally = digest.AtFirst()};
    const TrendPeriod late{.tally = digest.Lately(now.last_queries)};
    const auto change = [&](const std::string& before, const std::string& after) {
      return digest.samples.size() == 1 ? after
                                        : fmt::format("{} lately, {} at first", after, before);
    };
    out += fmt::format("A query:     {}.\n",
                       change(Duration(early.seconds()), Duration(late.seconds())));
    out += fmt::format("Settled:     {}.\n", change(Grouped(std::llround(early.settled())),
                                                    Grouped(std::llround(late.settled()))));
    if (Remembers(now))
      out += fmt::format("No search:   {}.\n",
                         change(Percent(early.unsearched()), Percent(late.unsearched())));
  }
  if (Remembers(now)) out += fmt::format("Remembered:  {}.\n", RememberedText(now));
  out += fmt::format("Sets:        Space holds {} vertices, and Passed {}.\n", Grouped(now.space),
                     Grouped(now.passed));
  return out + WhereTheTrafficIs(summary);
}

// The bars show time where walks and rows save it, and otherwise the size of a search.
std::string Trend(const Summary& summary) {
  constexpr double kLongestBar = 30;
  if (summary.periods.empty()) return "";
  const auto cost = [&](const TrendPeriod& period) {
    return Remembers(summary.now) ? period.seconds() : period.settled();
  };
  const double most = std::max(1e-9, cost(std::ranges::max(summary.periods, {}, cost)));
  std::vector<std::vector<std::string>> rows = {
      {"from", "up to query", "swaps", "no search", "latency", "settled", ""}};
  for (const TrendPeriod& period : summary.periods) {
    rows.push_back({LocalText(period.time_ms), Grouped(period.last_query), Grouped(period.swaps),
                    Percent(period.unsearched()), Duration(period.seconds()),
                    Grouped(std::llround(period.settled())),
                    std::string(std::lround(kLongestBar * cost(period) / most), '#')});
  }
  return "\n" + AlignedTable(rows);
}

std::string BestLandmarks(const Summary& summary) {
  std::vector<SlotState> best = summary.slots;
  std::ranges::sort(best, [](const SlotState& a, const SlotState& b) {
    return a.score != b.score ? a.score > b.score : a.slot < b.slot;
  });
  std::vector<std::vector<std::string>> rows = {
      {"slot", "vertex", "since", "age in queries", "share of score"}};
  const size_t shown = best.size() <= kLandmarksShown ? best.size() : kLandmarksShown / 2;
  for (const SlotState& slot : std::span(best).first(shown)) {
    rows.push_back({std::to_string(slot.slot), Shown(slot.vertex),
                    LocalText(summary.arrivals[slot.slot].time_ms), Grouped(summary.Age(slot.slot)),
                    Percent(summary.Share(slot))});
  }
  if (shown == best.size()) return AlignedTable(rows);
  return AlignedTable(rows) +
         fmt::format("These are the best {} of {} landmarks. `landmarks` lists all.\n", shown,
                     best.size());
}

}  // namespace

std::string Summarize(const History& history, const EventFilter& filter, bool json) {
  const Summary summary(history, filter);
  if (json) return AsJson(summary);
  if (summary.events == 0 && !(filter.since + filter.until).empty())
    return "No events in that period.\n";
  if (summary.events == 0)
    return "No events yet. `cairn query` and `cairnd` write them as they answer.\n";

  const std::string steps = fmt::format(
      "\n{} events from {} to {}, up to query {}.\nSwaps: {} kept, {} rejected, {} steps skipped. "
      "Time spent adapting: {}.\n\n",
      Grouped(summary.events), LocalText(summary.first.time_ms),
      LocalText(summary.now.last_time_ms), Grouped(summary.now.last_queries),
      Grouped(summary.count(EventKind::kSwap)), Grouped(summary.count(EventKind::kReject)),
      Grouped(summary.count(EventKind::kSkip)), Duration(summary.adapt_seconds));
  const Digest digest = ReadDigest(history, summary.first.seq, summary.last.seq);
  return Learned(summary, digest) + Trend(summary) + steps + BestLandmarks(summary);
}

}  // namespace cairn

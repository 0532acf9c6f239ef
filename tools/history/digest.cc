#include "tools/history/digest.h"

#include <algorithm>

#include "src/base/interruption.h"
#include "tools/history/event_output.h"

namespace cairn {
namespace {

constexpr uint64_t kMostSamples = 600;

// A longer history is sampled, a few events from each of its stretches.
constexpr uint64_t kMostEventsRead = 6000;

}  // namespace

Tally Digest::Lately(uint64_t queries) const {
  Tally lately;
  Tally newest = AtFirst();
  for (const auto& [last_query, tally] : samples) {
    if (last_query >= queries + tally.queries) break;
    newest = tally;
    if (last_query > queries - queries / 10) lately += tally;
  }
  return lately.queries > 0 ? lately : newest;
}

Digest ReadDigest(const History& history, uint64_t oldest, uint64_t latest) {
  Digest digest;
  if (latest == 0) return digest;
  const uint64_t count = latest - oldest + 1;
  const uint64_t stretches = std::min(count, kMostSamples);
  for (uint64_t i = 0; i < stretches; ++i) {
    CheckpointNow();
    const uint64_t end = oldest + count * (i + 1) / stretches;
    const uint64_t first = std::max(oldest + count * i / stretches,
                                    end - std::min(end, kMostEventsRead / kMostSamples));
    Digest::Sample sample;
    uint64_t start = UINT64_MAX;
    history.state()->ForEachEvent(first, end - 1, [&](const Event& event) {
      if (event.kind == EventKind::kSwap || event.kind == EventKind::kPlace)
        digest.moves.push_back(event.seq);
      start = std::min(start, event.queries);
      sample.last_query = std::max(sample.last_query, event.last_queries);
      sample.tally += WindowOf(event);
      return true;
    });
    if (sample.tally.queries == 0) continue;
    // A run of rejects and one of skips may share a stretch of the stream.
    if (!digest.samples.empty() && start < digest.samples.back().last_query) {
      digest.samples.back().last_query =
          std::max(digest.samples.back().last_query, sample.last_query);
      digest.samples.back().tally += sample.tally;
    } else {
      digest.samples.push_back(sample);
    }
  }
  return digest;
}

}  // namespace cairn

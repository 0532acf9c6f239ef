#pragma once

#include <vector>

#include "tools/history/history.h"

// A history of any length in a few hundred samples, and the figures that head the page and the
// summary.
namespace cairn {

struct Digest {
  struct Sample {
    uint64_t last_query = 0;
    Tally tally;  // Of at least one query.
  };

  // These two need a sample. The last one may hold only a query or two, so "lately" takes in all
  // that reach into the last tenth of the stream, as that stood after so many `queries`.
  Tally AtFirst() const { return samples.front().tally; }
  Tally Lately(uint64_t queries) const;

  std::vector<uint64_t> moves;  // The events that changed the landmarks.
  std::vector<Sample> samples;
};

// Of the events from `oldest` to `latest`. There are none if `latest` is 0.
Digest ReadDigest(const History& history, uint64_t oldest, uint64_t latest);

}  // namespace cairn

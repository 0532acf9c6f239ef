#pragma once

#include <string>

#include "tools/history/event_output.h"

// The history in plain words. With `json`, each gives one line of JSON instead.
namespace cairn {

// One decision: why that landmark, why that candidate, and what came of it.
std::string Explain(const Event& event);

std::string Compare(const Event& before, const Event& after, bool json);
std::string Summarize(const History& history, const EventFilter& filter, bool json);

}  // namespace cairn

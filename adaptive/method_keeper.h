#pragma once

#include <functional>

#include "adaptive/journal.h"
#include "adaptive/options.h"

namespace cairn {

// The method of an engine without landmarks, from the journal if that has it for exactly this
// graph, and otherwise built and stored. Null for an engine that RouteSearch serves. `on_progress`
// may throw to give up. Throws kUsage if the graph does not suit the engine.
std::shared_ptr<const Method> ObtainMethod(const Graph& graph, const RouterOptions& options,
                                           Journal* journal,
                                           const std::function<void(double)>& on_progress);

}  // namespace cairn

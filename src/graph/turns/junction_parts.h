#pragma once

#include <vector>

#include "src/graph/edge_table.h"

// Junctions that were split in the tables themselves, as a database of format 1 and its CSV export
// have them.
namespace cairn {

// Joins each junction's parts into one vertex, drops the edges between them, and gives the rules
// that allow the same turns, and turning round at barriers. All other edges keep their ids.
[[nodiscard]] std::vector<TurnRule> FoldJunctionParts(EdgeTable& table);

// A barrier is a junction whose parts allow no turn at all. A route could still turn round there at
// a via point, where no restriction held. So this takes the bans on that out of `rules`, and gives
// them. `table` has been folded.
std::vector<TurnRule> TakeUTurnBansAtBarriers(const EdgeTable& table, std::vector<TurnRule>& rules);

}  // namespace cairn

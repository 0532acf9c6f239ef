#pragma once

#include <vector>

#include "src/hierarchy/upward_walk.h"

namespace cairn {

// The gates of a finished walk: its entries that the cell's own rim distances do not reach as
// quickly from a nearer entry. A route over any other entry is no shorter than one over a gate.
// They come nearest first, as places of the walk.
void FindGates(const Cell& cell, const UpwardWalk& walk, Direction direction,
               std::vector<uint32_t>& places);

}  // namespace cairn

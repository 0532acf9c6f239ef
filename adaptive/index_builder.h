#pragma once

#include "adaptive/journal.h"
#include "adaptive/options.h"

namespace cairn {

// The vertices that the options' engine contracts. The `landmarks` stay in the core.
std::vector<Vertex> OrderFor(const Graph& graph, const RouterOptions& options,
                             std::span<const Vertex> landmarks);

// An index with fresh columns. It keeps `landmarks`, by slot, and places new ones where that list
// ends or holds kNoVertex.
Index BuildIndex(Graph graph, const RouterOptions& options, std::span<const Vertex> order,
                 std::span<const Vertex> landmarks);

// Whether `memory` holds landmarks that were made for these options.
bool Suits(const Memory& memory, const RouterOptions& options);

// Whether `memory`, which suits the options, has an order and columns for exactly these vertices.
bool Covers(const Memory& memory, const Graph& graph);

// The index that `memory` describes, which must cover `graph`. Its columns are made feasible, and
// `lowered` gets the number of labels that this took.
Index RestoreIndex(Graph graph, const Memory& memory, size_t* lowered = nullptr);

}  // namespace cairn

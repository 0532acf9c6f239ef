#pragma once

#include <vector>

#include "storage/graph/edits/cost_sheet.h"

// Writes many rows of a cost sheet with few statements.
namespace cairn {

// Writes the costs of `edges` past the triggers, and logs them as those would have. The schema must
// be stock (see HasStockSchema), and the caller holds the transaction.
void WriteCosts(sqlite::Connection& db, const Graph& graph, const CostSheet& sheet,
                std::vector<EdgeIndex> edges);

// Brings `usual_costs` in line with the sheet, after the edges are written. If that has fired
// triggers, they have taken each new cost for a usual one.
void WriteUsualCosts(sqlite::Connection& db, const Graph& graph, const CostSheet& sheet,
                     UsualCosts& stored, bool triggers_fired);

}  // namespace cairn

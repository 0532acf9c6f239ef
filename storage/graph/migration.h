#pragma once

#include "storage/graph/sqlite.h"

// Brings a database that was imported in format 1 up to date. The graph's version stays as it is.
namespace cairn {

// It takes transactions of its own. A step that fails is logged and left for the next start: the
// graph is served all the same.
void Migrate(sqlite::Connection& db);

}  // namespace cairn

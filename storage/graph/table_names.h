#pragma once

#include <string>

#include "storage/graph/sqlite.h"

// Format 2 added tables with plain names, such as `turns`, which a user may have taken before.
// Cairn's table then goes by another name, and the table cairn_table_names says which.
namespace cairn {

// What this database calls the table that is usually called `usual`.
std::string TableName(sqlite::Connection& db, const std::string& usual);

// Finds and records a name that nothing in the database has. Cairn's own table must not exist. A
// name that was recorded before stays, so that the user's SQL goes on working after an import.
std::string ClaimTableName(sqlite::Connection& db, const std::string& usual);

}  // namespace cairn

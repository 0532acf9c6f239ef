#pragma once

#include <gflags/gflags_declare.h>

#include <string>

#include "storage/database.h"
#include "tools/cli/command_line.h"

// The flags that more than one command has.
DECLARE_string(db);
DECLARE_string(state);
DECLARE_string(output);
DECLARE_string(out);
DECLARE_string(encoding);
DECLARE_uint64(seed);
DECLARE_bool(path);
DECLARE_bool(stats);
DECLARE_string(ignore_columns);

namespace cairn {

// --db, which is required.
const std::string& DatabasePath();

// --decimal, or 0 without it.
char DecimalMarkFromFlags();

// Those of `cairn query` and `cairnd`.
FlagNames ServingFlags();
DatabaseOptions DatabaseOptionsFromFlags();
RouterOptions RouterOptionsFromFlags();
unsigned SearchThreads();

}  // namespace cairn

#pragma once

#include <memory>

#include "adaptive/remembered/demand.h"
#include "adaptive/remembered/exact_rows.h"
#include "adaptive/remembered/shortcut_table.h"
#include "adaptive/remembered/walk_table.h"

namespace cairn {

// What one view remembers. Only the rows are its own.
struct Remembered {
  std::shared_ptr<WalkTable> walks;
  WalkTable::Lease lease;
  std::shared_ptr<ShortcutTable> shortcuts;
  std::shared_ptr<Demand> demand;
  RowTable rows;
};

}  // namespace cairn

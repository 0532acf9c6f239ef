#pragma once

#include <vector>

#include "adaptive/remembered/entry.h"
#include "src/hierarchy/work.h"

namespace cairn {

// What a run of queries asks of the rememberer, and the work by which that is paid.
struct Wishes {
  std::vector<TripEnd> walks;
  std::vector<TripEnd> rows;  // Their vertices are nodes.
  Work spent = 0;             // On searching.
  Work saved = 0;             // By what is remembered, and by the top.

  bool empty() const { return walks.empty() && rows.empty(); }
  Wishes& operator+=(const Wishes& more) {
    walks.insert(walks.end(), more.walks.begin(), more.walks.end());
    rows.insert(rows.end(), more.rows.begin(), more.rows.end());
    spent += more.spent;
    saved += more.saved;
    return *this;
  }
};

}  // namespace cairn

#pragma once

#include <array>
#include <functional>
#include <optional>
#include <string>

#include "src/graph/types.h"
#include "storage/graph/sqlite.h"

namespace cairn {

using CostPair = std::array<Weight, 2>;  // Along an edge, and against it.

// The table `usual_costs`, which has a row for each edge that a temporary update has changed. An
// object holds for one version of the schema. In format 1 there is no table, and it finds nothing.
class UsualCosts {
 public:
  explicit UsualCosts(sqlite::Connection& db);

  bool exists() const { return select_.has_value(); }
  const std::string& table() const { return table_; }

  std::optional<CostPair> Find(const Id& edge);
  void ForEach(const std::function<void(const Id& edge, const CostPair& costs)>& visit);
  void Remove(const Id& edge);

 private:
  sqlite::Connection& db_;
  const std::string table_;
  std::optional<sqlite::Statement> select_;
  std::optional<sqlite::Statement> remove_;
};

}  // namespace cairn

#pragma once

#include <array>
#include <optional>
#include <string>
#include <vector>

#include "src/graph/graph.h"
#include "storage/graph/sqlite.h"

// The table `usual_costs`, which has a row for each edge that a temporary update has changed.
namespace cairn {

using CostPair = std::array<Weight, 2>;  // Along an edge, and against it.

// For one batch, within its transaction. It reads rows when they are first needed.
class UsualCosts {
 public:
  // `many` says that reading the whole table beats looking up rows.
  UsualCosts(sqlite::Connection& db, const Graph& graph, bool many);

  // Nothing if the edge has its usual costs.
  std::optional<CostPair> Find(EdgeIndex e);
  void Set(EdgeIndex e, std::optional<CostPair> costs);

  // The edges that have rows.
  std::vector<EdgeIndex> List();

  // Call it after the edges are written. If that has fired triggers, they have stored each new cost
  // as a usual one, so all rows that were looked at are written anew.
  void Write(bool triggers_fired);

 private:
  struct Row {
    EdgeIndex edge;
    std::optional<CostPair> stored;
    std::optional<CostPair> now;
    bool used = false;
  };
  static constexpr uint32_t kNoRow = UINT32_MAX;

  void ReadAll();
  Row* RowOf(EdgeIndex e, bool make);

  sqlite::Connection& db_;
  const Graph& graph_;
  const std::string table_;
  bool read_all_;
  std::optional<sqlite::Statement> select_;
  std::vector<Row> rows_;
  PagedVector<uint32_t> places_;  // By edge, in `rows_`.
};

}  // namespace cairn

#pragma once

#include <memory>

#include "src/graph/graph.h"
#include "storage/graph/edits/update_batch.h"
#include "storage/graph/sqlite.h"

// An update's changes, checked and written as rows.
namespace cairn {

struct EditStatements;

// Writes changes to the edge table.
class EdgeEditor {
 public:
  struct Edit {
    GraphDelta delta;
    uint64_t changes = 0;
    uint64_t skipped = 0;
  };

  explicit EdgeEditor(sqlite::Connection& db);
  ~EdgeEditor();

  // Makes `changes` in order, within the caller's transaction, and returns the rows as they end up.
  // `graph` must be what the table held before. A bad change throws, and names its position.
  // With a `stock_schema` (see HasStockSchema), many weights are written past the triggers.
  Edit Apply(const Graph& graph, ChangeSource& changes, const UpdateTerms& terms, bool stock_schema,
             int64_t schema_version);

 private:
  sqlite::Connection& db_;
  std::unique_ptr<EditStatements> statements_;
  int64_t statements_schema_ = -1;
};

}  // namespace cairn

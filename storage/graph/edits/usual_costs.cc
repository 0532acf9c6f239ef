#include "storage/graph/edits/usual_costs.h"

#include "storage/graph/schema.h"
#include "storage/graph/table_names.h"

namespace cairn {
namespace {

Weight StoredCost(const sqlite::Value& cell) {
  const std::optional<double> cost = cell.AsNumber();
  return cost && *cost >= 0 && *cost <= kMaxWeight ? *cost : kInfinity;
}

}  // namespace

UsualCosts::UsualCosts(sqlite::Connection& db) : db_(db), table_(TableName(db, "usual_costs")) {
  if (FormatOf(db) < 2) return;
  select_.emplace(db, "SELECT cost, reverse_cost FROM " + table_ + " WHERE edge = ?");
  remove_.emplace(db, "DELETE FROM " + table_ + " WHERE edge = ?");
}

std::optional<CostPair> UsualCosts::Find(const Id& edge) {
  if (!exists()) return std::nullopt;
  std::optional<CostPair> costs;
  for (select_->With(edge); select_->Step();)
    costs = {StoredCost((*select_)[0]), StoredCost((*select_)[1])};
  return costs;
}

void UsualCosts::ForEach(const std::function<void(const Id&, const CostPair&)>& visit) {
  if (!exists()) return;
  db_.Scan("edge, cost, reverse_cost", table_, [&](sqlite::Row cells) {
    visit(cells[0].AsId(), {StoredCost(cells[1]), StoredCost(cells[2])});
  });
}

void UsualCosts::Remove(const Id& edge) {
  if (exists()) remove_->With(edge).Run();
}

}  // namespace cairn

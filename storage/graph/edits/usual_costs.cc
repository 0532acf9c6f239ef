#include "storage/graph/edits/usual_costs.h"

#include <algorithm>
#include <utility>

#include "storage/graph/schema.h"
#include "storage/graph/table_names.h"

namespace cairn {
namespace {

Weight StoredCost(const sqlite::Value& cell) {
  const std::optional<double> cost = cell.AsNumber();
  return cost && *cost >= 0 && *cost <= kMaxWeight ? *cost : kInfinity;
}

}  // namespace

UsualCosts::UsualCosts(sqlite::Connection& db, const Graph& graph, bool many)
    : db_(db),
      graph_(graph),
      table_(TableName(db, "usual_costs")),
      read_all_(FormatOf(db) < 2 ||
                db.Integer("SELECT EXISTS (SELECT 1 FROM " + table_ + ")") == 0) {
  if (many) ReadAll();
}

void UsualCosts::ReadAll() {
  if (std::exchange(read_all_, true)) return;
  db_.Scan("edge, cost, reverse_cost", table_, [&](sqlite::Row cells) {
    const std::optional<EdgeIndex> e = graph_.FindEdge(cells[0].AsId());
    if (!e || RowOf(*e, /*make=*/false) != nullptr) return;
    Row& row = *RowOf(*e, /*make=*/true);
    row.now = row.stored = {StoredCost(cells[1]), StoredCost(cells[2])};
  });
}

UsualCosts::Row* UsualCosts::RowOf(EdgeIndex e, bool make) {
  if (e < places_.size() && places_[e] != kNoRow) return &rows_[places_[e]];
  if (!make) return nullptr;
  places_.Grow(size_t{e} + 1, kNoRow);
  places_.Edit(e) = static_cast<uint32_t>(rows_.size());
  return &rows_.emplace_back(Row{e});
}

std::optional<CostPair> UsualCosts::Find(EdgeIndex e) {
  Row* row = RowOf(e, /*make=*/false);
  if (row == nullptr && read_all_) return std::nullopt;
  if (row == nullptr) {
    row = RowOf(e, /*make=*/true);
    if (!select_)
      select_.emplace(db_, "SELECT cost, reverse_cost FROM " + table_ + " WHERE edge = ?");
    for (select_->With(graph_.edge_ids()[e]); select_->Step();)
      row->now = row->stored = {StoredCost((*select_)[0]), StoredCost((*select_)[1])};
  }
  row->used = true;
  return row->now;
}

void UsualCosts::Set(EdgeIndex e, std::optional<CostPair> costs) {
  if (Find(e) == costs) return;
  Row& row = *RowOf(e, /*make=*/true);
  row.now = costs;
  row.used = true;
}

std::vector<EdgeIndex> UsualCosts::List() {
  ReadAll();
  std::vector<EdgeIndex> edges;
  for (const Row& row : rows_) {
    if (row.now) edges.push_back(row.edge);
  }
  return edges;
}

void UsualCosts::Write(bool triggers_fired) {
  std::erase_if(rows_, [&](const Row& row) {
    return row.now == row.stored && !(triggers_fired && row.used && row.now);
  });
  if (rows_.empty()) return;
  std::ranges::sort(rows_, {}, &Row::edge);  // That is mostly the order of the ids.
  sqlite::Statement remove(db_, "DELETE FROM " + table_ + " WHERE edge = ?");
  sqlite::Statement insert(
      db_, "INSERT INTO " + table_ + " (edge, cost, reverse_cost) VALUES (?, ?, ?)");
  for (const Row& row : rows_) {
    const Id id = graph_.edge_ids()[row.edge];
    if (row.stored) remove.With(id).Run();
    if (row.now) insert.With(id, (*row.now)[0], (*row.now)[1]).Run();
  }
}

}  // namespace cairn

#include "storage/graph/edits/cost_sheet.h"

#include <algorithm>
#include <utility>

namespace cairn {
namespace {

// Looking up a row, in a hash map and in SQLite, costs as much as so many in an array and a scan.
constexpr size_t kEdgesPerLookup = 32;

}  // namespace

CostSheet::Row& CostSheet::Place(EdgeIndex e) {
  if (dense_.empty() && sparse_.size() <= graph_.edge_count() / kEdgesPerLookup) return sparse_[e];
  if (dense_.size() < graph_.edge_count()) {
    dense_.resize(graph_.edge_count());
    for (const auto& [edge, row] : std::exchange(sparse_, {})) dense_[edge] = row;
  }
  return dense_[e];
}

CostSheet::Row& CostSheet::Fill(EdgeIndex e) {
  if (!dense_.empty() && !has_all_usual_) ReadAllUsual();
  Row& row = Place(e);
  if (row.filled) return row;
  const CostPair now = {graph_.edge(e).cost, graph_.edge(e).reverse_cost};
  const std::optional<CostPair> usual =
      has_all_usual_ ? std::nullopt : stored_.Find(graph_.edge_ids()[e]);
  return row = {now, usual.value_or(now), /*filled=*/true, usual.has_value(), usual.has_value()};
}

void CostSheet::ReadAllUsual() {
  has_all_usual_ = true;
  stored_.ForEach([&](const Id& id, const CostPair& usual) {
    const std::optional<EdgeIndex> e = graph_.FindEdge(id);
    if (!e) return;
    if (Row& row = Place(*e); !row.filled) {
      row = {{graph_.edge(*e).cost, graph_.edge(*e).reverse_cost},
             usual,
             /*filled=*/true,
             /*reported=*/true,
             /*was_reported=*/true};
    }
  });
}

const CostSheet::Row& CostSheet::Set(EdgeIndex e, const std::array<std::optional<Weight>, 2>& costs,
                                     bool temporary) {
  Row& row = Fill(e);
  for (size_t i = 0; i < costs.size(); ++i) {
    if (!costs[i]) continue;
    row.now[i] = *costs[i] + 0.0;  // -0 becomes 0.
    if (!temporary) row.usual[i] = row.now[i];
  }
  row.set = true;
  row.reported |= temporary;
  row.usual_changed |= !temporary;
  return row;
}

void CostSheet::RestoreAll() {
  ReadAllUsual();
  const auto restore = [](Row& row) {
    row.now = row.usual;
    row.set = std::exchange(row.reported, false);
  };
  for (auto& [e, row] : sparse_) restore(row);
  std::ranges::for_each(dense_, restore);
}

void CostSheet::Restate(EdgeIndex e) {
  const CostPair now = {graph_.edge(e).cost, graph_.edge(e).reverse_cost};
  Place(e) = {.now = now, .usual = now, .filled = true, .restated = true};
}

std::vector<EdgeIndex> CostSheet::SparseEdges() const {
  std::vector<EdgeIndex> edges;
  for (const auto& [e, row] : sparse_) edges.push_back(e);
  std::ranges::sort(edges);
  return edges;
}

}  // namespace cairn

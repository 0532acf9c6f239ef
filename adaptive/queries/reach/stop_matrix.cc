#include "adaptive/queries/reach/stop_matrix.h"

#include <absl/container/flat_hash_map.h>

#include <algorithm>

#include "adaptive/queries/reach/spread.h"
#include "adaptive/search/workspace.h"
#include "src/base/interruption.h"

namespace cairn {
namespace {

Cells EmptyCells(size_t count, const Quantity* quantity) {
  return {std::vector(count, kInfinity), std::vector<double>(quantity != nullptr ? count : 0)};
}

void LowerCell(Cells& cells, size_t cell, const Summed& found) {
  if (!(found.distance < cells.distances[cell])) return;
  cells.distances[cell] = found.distance;
  if (!cells.sums.empty()) cells.sums[cell] = found.sum;
}

// The terminals of one side, and the stop of each.
struct MatrixSide {
  MatrixSide(const Setting& setting, std::span<const Stop> stops, Direction direction,
             const Quantity* quantity) {
    for (size_t i = 0; i < stops.size(); ++i) {
      setting.session.view().network->AppendTerminals(setting.EntriesOf(stops[i], direction),
                                                      terminals);
      one_each &= terminals.size() == i + 1;
      owners.resize(terminals.size(), i);
      while (quantity != nullptr && summed.size() < terminals.size()) {
        const std::vector<Crossing> crossings = setting.CrossingsOf(stops[i], direction);
        const auto sum_to = [&](const Entry& entry) {
          const Crossing& crossing = CrossingTo(crossings, entry.vertex, direction);
          return quantity->OfPart(crossing.edge, crossing.Share(direction));
        };
        const Terminal& terminal = terminals[summed.size()];
        summed.push_back({terminal, {sum_to(terminal.first), sum_to(terminal.second)}});
      }
    }
  }

  std::vector<Terminal> terminals;
  std::vector<SummedTerminal> summed;
  std::vector<size_t> owners;
  bool one_each = true;
};

Cells SpreadMatrix(const Setting& setting, std::span<const Stop> sources,
                   std::span<const Stop> targets, const Quantity* quantity) {
  const Terms& terms = setting.terms;
  const bool forward = terms.timed() ? terms.depart.has_value() : sources.size() <= targets.size();
  const std::span<const Stop> starts = forward ? sources : targets;
  std::vector<std::vector<Crossing>> goals;
  for (const Stop& goal : forward ? targets : sources)
    goals.push_back(setting.CrossingsOf(goal, forward ? kBackward : kForward));
  Cells cells = EmptyCells(sources.size() * targets.size(), quantity);
  Spread spread(setting, forward ? kForward : kBackward, terms.time(), quantity);
  for (size_t i = 0; i < starts.size(); ++i) {
    spread.Start(starts.subspan(i, 1));
    for (size_t j = 0; j < goals.size(); ++j)
      LowerCell(cells, forward ? i * targets.size() + j : j * targets.size() + i,
                spread.To(goals[j]));
  }
  return cells;
}

void LowerOnOneEdge(const Setting& setting, std::span<const Stop> sources,
                    std::span<const Stop> targets, const Quantity* quantity, Cells& cells) {
  absl::flat_hash_map<EdgeIndex, std::vector<std::pair<size_t, Crossing>>> ends;
  for (size_t j = 0; j < targets.size(); ++j) {
    if (targets[j].at_vertex()) continue;
    for (const Crossing& in : setting.CrossingsOf(targets[j], kBackward))
      ends[in.edge].emplace_back(j, in);
  }
  for (size_t i = 0; i < sources.size() && !ends.empty(); ++i) {
    for (const Crossing& out : setting.CrossingsOf(sources[i], kForward)) {
      for (const auto& [j, in] : ends[out.edge]) {
        if (!LeadsStraightTo(out, in)) continue;
        Checkpoint();
        LowerCell(cells, i * targets.size() + j,
                  {in.Cost(kBackward) - out.Cost(kBackward),
                   quantity != nullptr ? quantity->OfPart(in.edge, in.behind - out.behind) : 0});
      }
    }
  }
}

}  // namespace

Cells StopMatrix(const Setting& setting, std::span<const Stop> sources,
                 std::span<const Stop> targets, const Quantity* quantity) {
  SearchSession& session = setting.session;
  const Hierarchy* hierarchy = session.view().network->hierarchy();
  if (setting.avoided.avoids() || setting.terms.timed() ||
      (quantity != nullptr && hierarchy == nullptr))
    return SpreadMatrix(setting, sources, targets, quantity);

  const MatrixSide rows(setting, sources, kForward, quantity);
  const MatrixSide columns(setting, targets, kBackward, quantity);
  Cells cells;
  const auto gather = [&](const auto& found_at) {
    cells = EmptyCells(sources.size() * targets.size(), quantity);
    size_t next = 0;
    for (const size_t i : rows.owners) {
      for (const size_t j : columns.owners)
        LowerCell(cells, i * targets.size() + j, found_at(next++));
    }
  };
  if (quantity != nullptr) {
    const std::vector<Summed> all =
        SumMatrix(*hierarchy, rows.summed, columns.summed, std::ref(*quantity),
                  session.workspace().scratch.dijkstra[kForward]);
    gather([&](size_t i) { return all[i]; });
  } else if (rows.one_each && columns.one_each) {
    cells.distances = session.Matrix(rows.terminals, columns.terminals);
  } else {
    const std::vector<Weight> all = session.Matrix(rows.terminals, columns.terminals);
    gather([&](size_t i) { return Summed{all[i]}; });
  }
  LowerOnOneEdge(setting, sources, targets, quantity, cells);
  return cells;
}

}  // namespace cairn

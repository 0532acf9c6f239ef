#include "adaptive/queries/reach/stop_matrix.h"

#include <absl/container/flat_hash_map.h>

#include <algorithm>

#include "adaptive/queries/quantity.h"
#include "adaptive/queries/reach/spread.h"
#include "adaptive/search/workspace.h"
#include "src/base/interruption.h"

namespace cairn {
namespace {

MatrixSide SideOf(const Setting& setting, std::span<const Stop> stops, Direction direction) {
  MatrixSide side{stops.size(), {}};
  side.ends.reserve(stops.size());
  std::vector<Entry> entries;
  std::vector<Terminal> terminals;
  for (size_t i = 0; i < stops.size(); ++i) {
    const std::vector<Crossing> crossings = setting.CrossingsOf(stops[i], direction);
    entries.clear();
    terminals.clear();
    for (const Crossing& crossing : crossings)
      Offer({crossing.End(direction), crossing.Cost(direction)}, entries);
    setting.session.view().network->AppendTerminals(entries, terminals);
    const auto part_to = [&](const Entry& entry) {
      const Crossing& crossing = CrossingTo(crossings, entry.vertex, direction);
      return crossing.on_edge() ? EdgePart{crossing.edge, crossing.Share(direction)} : EdgePart{};
    };
    for (const Terminal& terminal : terminals)
      side.ends.push_back({terminal, i, {part_to(terminal.first), part_to(terminal.second)}});
  }
  return side;
}

// A thread keeps what it has summed until the network changes, for a few quantities.
std::vector<RouteSums*> SumsOf(const Setting& setting, std::span<const Quantity> quantities) {
  constexpr size_t kMostKept = 4;
  Workspace& workspace = setting.session.workspace();
  const std::shared_ptr<const Network>& network = setting.session.view().network;
  if (workspace.summed.lock() != network || workspace.sums.size() > kMostKept)
    workspace.sums.clear();
  workspace.summed = network;
  std::vector<RouteSums*> sums;
  for (size_t k = 0; k < quantities.size(); ++k) {
    sums.push_back(
        &workspace.sums.try_emplace(setting.terms.sums[k], *network, quantities[k]).first->second);
  }
  return sums;
}

// Each quantity has searches of its own. All take the same routes, since they tie alike.
MatrixCells SpreadMatrix(const Setting& setting, std::span<const Stop> sources,
                         std::span<const Stop> targets, std::span<const Quantity> quantities) {
  const Terms& terms = setting.terms;
  const bool forward = terms.timed() ? terms.depart.has_value() : sources.size() <= targets.size();
  const std::span<const Stop> starts = forward ? sources : targets;
  std::vector<std::vector<Crossing>> goals;
  for (const Stop& goal : forward ? targets : sources)
    goals.push_back(setting.CrossingsOf(goal, forward ? kBackward : kForward));
  MatrixCells cells(sources.size() * targets.size(), quantities.size());
  for (size_t k = 0; k < std::max<size_t>(quantities.size(), 1); ++k) {
    Spread spread(setting, forward ? kForward : kBackward, terms.time(),
                  quantities.empty() ? nullptr : &quantities[k]);
    for (size_t i = 0; i < starts.size(); ++i) {
      spread.Start(starts.subspan(i, 1));
      for (size_t j = 0; j < goals.size(); ++j) {
        const size_t cell = forward ? i * targets.size() + j : j * targets.size() + i;
        const Summed found = spread.To(goals[j]);
        if (!(found.distance < kInfinity)) continue;
        cells.distances[cell] = found.distance;
        if (!quantities.empty()) cells.sums[k][cell] = found.sum;
      }
    }
  }
  return cells;
}

void LowerOnOneEdge(const Setting& setting, std::span<const Stop> sources,
                    std::span<const Stop> targets, std::span<const Quantity> quantities,
                    MatrixCells& cells) {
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
        const size_t cell = i * targets.size() + j;
        const Weight straight = in.Cost(kBackward) - out.Cost(kBackward);
        if (!(straight < cells.distances[cell])) continue;
        cells.distances[cell] = straight;
        for (size_t k = 0; k < quantities.size(); ++k)
          cells.sums[k][cell] = quantities[k].OfPart(in.edge, in.behind - out.behind);
      }
    }
  }
}

}  // namespace

MatrixCells StopMatrix(const Setting& setting, std::span<const Stop> sources,
                       std::span<const Stop> targets) {
  std::vector<Quantity> quantities;
  for (const std::string& name : setting.terms.sums) quantities.emplace_back(setting.graph(), name);
  if (setting.avoided.avoids() || setting.terms.timed() ||
      (!quantities.empty() && setting.session.view().network->hierarchy() == nullptr))
    return SpreadMatrix(setting, sources, targets, quantities);

  const std::vector<RouteSums*> sums = SumsOf(setting, quantities);
  MatrixCells cells = setting.session.Matrix(SideOf(setting, sources, kForward),
                                             SideOf(setting, targets, kBackward), sums);
  for (RouteSums* of_one : sums) of_one->Trim();
  LowerOnOneEdge(setting, sources, targets, quantities, cells);
  return cells;
}

}  // namespace cairn

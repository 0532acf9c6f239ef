#include "adaptive/landmarks/columns.h"

#include <algorithm>
#include <cmath>

#include "src/base/sorting.h"

namespace cairn {
namespace {

// A cost for searches that count in units.
struct InUnits {
  Weight units_per_weight;

  Weight operator()(const Arc& arc, Weight at_tail) const {
    return at_tail + ToLabel(arc.weight, units_per_weight);
  }
};

// Whether the distances from `landmark` are also those to it, as on two-way roads: each label is
// the least over the node's outgoing arcs.
bool HoldsBackward(const Digraph& core, Node landmark, const Column& column, InUnits cost) {
  for (Node v = 0; v < core.vertex_count(); ++v) {
    Weight least = v == landmark ? 0 : kLabelCap;
    bool progress = v == landmark || column[v][kForward] == kLabelCap;
    for (const Arc& arc : core.arcs(kForward)[v]) {
      const Label at_head = column[arc.head][kForward];
      const Weight through = cost(arc, at_head);
      least = std::min(least, through);
      // A cycle of free arcs would vouch for itself.
      progress |= through == column[v][kForward] && at_head < column[v][kForward];
    }
    if (least != column[v][kForward] || !progress) return false;
  }
  return true;
}

void CheckArc(const LandmarkTable& table, Node tail, const Arc& arc,
              std::vector<Violation>& found) {
  const Label weight = table.InUnits(arc.weight);
  if (table.math().max_difference(table.row(tail), table.row(arc.head), table.lanes()) > weight) {
    found.push_back({tail, arc.head, weight});
  }
}

}  // namespace

Column ComputeColumn(const Digraph& core, Node landmark, Weight unit, Dijkstra& search) {
  const InUnits cost{UnitsPerWeight(unit)};
  Column column(core.vertex_count());
  const auto measure = [&](Direction direction) {
    search.Reset(core.vertex_count());
    search.AddSource(landmark, 0);
    search.Exhaust(core.arcs(direction), cost);
    for (Node v = 0; v < column.size(); ++v) column[v][direction] = ToLabel(search.distance(v), 1);
  };
  measure(kForward);
  if (HoldsBackward(core, landmark, column, cost)) {
    for (LabelPair& labels : column) labels[kBackward] = labels[kForward];
  } else {
    measure(kBackward);
  }
  return column;
}

std::vector<Violation> FindViolations(const LandmarkTable& table, const Digraph& core,
                                      std::span<const ArcChange> changes) {
  // One batch may change an arc twice, so the weight that counts is read from the core.
  std::vector<Node> tails;
  for (const ArcChange& change : changes) {
    if (change.after < change.before) tails.push_back(change.tail);
  }
  SortOutRepeats(tails);
  std::vector<Violation> found;
  for (const Node tail : tails) {
    for (const Arc& arc : core.arcs(kForward)[tail]) CheckArc(table, tail, arc, found);
  }
  return found;
}

std::vector<Violation> FindViolations(const LandmarkTable& table, const Digraph& core) {
  std::vector<Violation> found;
  core.ForEachArc([&](Node tail, const Arc& arc) { CheckArc(table, tail, arc, found); });
  return found;
}

std::vector<LoweredLabel> Repair(LandmarkTable& table, const Digraph& core,
                                 std::span<const Violation> violations, Dijkstra& search) {
  const InUnits cost{table.units_per_weight()};
  std::vector<LoweredLabel> lowered;
  for (Slot slot = 0; slot < table.slot_count(); ++slot) {
    for (const Direction direction : {kForward, kBackward}) {
      const auto label = [&](Node v) { return table.label(v, slot, direction); };
      search.Reset(core.vertex_count());
      for (auto [near, far, weight] : violations) {
        if (direction == kBackward) std::swap(near, far);
        if (label(near) + weight < label(far)) search.AddSource(far, label(near) + weight);
      }
      search.Exhaust(core.arcs(direction), [&](const Arc& arc, Weight at_tail) {
        const Weight at_head = cost(arc, at_tail);
        return at_head < label(arc.head) ? at_head : kInfinity;
      });
      for (const Node v : search.reached()) {
        lowered.push_back({v, slot, direction, static_cast<Label>(search.distance(v))});
        table.SetLabel(v, slot, direction, lowered.back().label);
      }
    }
  }
  return lowered;
}

void RepairAll(LandmarkTable& table, const Digraph& core, Dijkstra& search) {
  constexpr int kMostRounds = 24;
  const Node count = core.vertex_count();
  // By node: the last round that has to look at its arcs. One whose ends have not fallen still
  // holds.
  std::vector<int> due(count, 0);
  for (int round = 0; round < kMostRounds; ++round) {
    bool lowered = false;
    for (Node i = 0; i < count; ++i) {
      const Node v = round % 2 == 0 ? i : count - 1 - i;
      for (const Arc& arc : core.arcs(kForward)[v]) {
        if (std::max(due[v], due[arc.head]) < round || !table.Relax(v, arc)) continue;
        due[v] = due[arc.head] = round + 1;
        lowered = true;
      }
    }
    if (!lowered) return;
  }
  Repair(table, core, FindViolations(table, core), search);
}

}  // namespace cairn

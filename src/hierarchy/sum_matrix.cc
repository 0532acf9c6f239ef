#include "src/hierarchy/sum_matrix.h"

#include <absl/container/flat_hash_map.h>

#include <algorithm>

#include "src/base/interruption.h"

namespace cairn {
namespace {

// NaN is a sum too: that of a route with an edge whose value is not known.
constexpr double kNotSummed = kInfinity;

class ShortcutSums {
 public:
  ShortcutSums(const Hierarchy& hierarchy, const std::function<double(EdgeIndex)>& value_of)
      : hierarchy_(hierarchy),
        value_of_(value_of),
        in_core_(2 * hierarchy.core().link_count(), kNotSummed) {}

  double Of(CellId cell, Shortcut shortcut) {
    const Metric& metric = hierarchy_.cell(cell).metric;
    if (const std::optional<EdgeIndex> edge = metric.EdgeOf(shortcut)) return value_of_(*edge);
    const uint64_t key = uint64_t{cell} << 32U | shortcut;
    if (const auto found = in_cells_.find(key); found != in_cells_.end()) return found->second;
    const auto [first, second] = metric.HalvesOf(shortcut);
    const double sum = Of(cell, first) + Of(cell, second);
    return in_cells_[key] = sum;
  }

  double OfCoreArc(EdgeIndex arc) {
    if (in_core_[arc] != kNotSummed) return in_core_[arc];
    const ArcOrigin origin = hierarchy_.core().origin(arc);
    return in_core_[arc] =
               origin.cell == kInCore ? value_of_(origin.id) : Of(origin.cell, origin.id);
  }

 private:
  const Hierarchy& hierarchy_;
  const std::function<double(EdgeIndex)>& value_of_;
  absl::flat_hash_map<uint64_t, double> in_cells_;
  std::vector<double> in_core_;
};

// As an Ascent, with a sum for each of its entries and ancestors.
struct SummedAscent {
  std::vector<Entry> entries;
  std::vector<double> entry_sums;
  std::vector<std::pair<Vertex, Summed>> ancestors;  // From the root down.
};

// An upward walk that keeps each label's link, which the plain one has no time for.
SummedAscent AscendWithSums(const Hierarchy& hierarchy, const SummedTerminal& end,
                            Direction direction, ShortcutSums& shortcuts) {
  Checkpoint(50);
  const auto& [first, second] = end.terminal;
  const Position start = hierarchy.position(first.vertex);
  if (start.in_core()) {
    SummedAscent ascent{{{start.index, first.distance}}, {end.sums[0], end.sums[1]}};
    if (end.terminal.forks())
      ascent.entries.push_back({hierarchy.position(second.vertex).index, second.distance});
    return ascent;
  }
  struct Label {
    Weight distance = kInfinity;
    double sum_below = 0;
    Link link = kNoLink;
  };
  const EliminationForest& forest = *hierarchy.cell(start.cell).forest;
  const Metric& metric = hierarchy.cell(start.cell).metric;
  std::vector<Label> labels(forest.place(start.index) + 1);  // By place.
  labels.back() = {first.distance, end.sums[0]};
  if (end.terminal.forks()) {
    const Link link =
        forest.FindLink(start.index, forest.RankOf(hierarchy.position(second.vertex)));
    labels[forest.upper_place(link)] = {second.distance, end.sums[1]};
  }
  const auto sum_of = [&](const Label& label) {
    return label.sum_below + (label.link == kNoLink
                                  ? 0
                                  : shortcuts.Of(start.cell, ShortcutOf(label.link, direction)));
  };

  SummedAscent ascent;
  Rank root = start.index;
  for (Rank r = root; r != kNoRank; r = forest.parent(root = r)) {
    const Label& own = labels[forest.place(r)];
    const Summed here{own.distance, sum_of(own)};
    ascent.ancestors.emplace_back(forest.vertex(r), here);
    for (Link link = forest.first_link(r); link < forest.first_link(r + 1); ++link) {
      const Weight distance = here.distance + metric.weight(link, direction);
      if (Label& upper = labels[forest.upper_place(link)]; distance < upper.distance)
        upper = {distance, here.sum, link};
    }
  }
  std::ranges::reverse(ascent.ancestors);
  for (uint32_t place = 0; place < forest.place(root); ++place) {
    if (labels[place].distance == kInfinity) continue;
    ascent.entries.push_back(
        {forest.node(forest.upper(forest.first_link(root) + place)), labels[place].distance});
    ascent.entry_sums.push_back(sum_of(labels[place]));
  }
  return ascent;
}

Summed MeetBelowCore(const SummedAscent& a, const SummedAscent& b) {
  Summed best;
  const size_t depth = std::min(a.ancestors.size(), b.ancestors.size());
  for (size_t i = 0; i < depth && a.ancestors[i].first == b.ancestors[i].first; ++i) {
    const Summed& up = a.ancestors[i].second;
    const Summed& down = b.ancestors[i].second;
    if (up.distance + down.distance < best.distance)
      best = {up.distance + down.distance, up.sum + down.sum};
  }
  return best;
}

}  // namespace

std::vector<Summed> SumMatrix(const Hierarchy& hierarchy, std::span<const SummedTerminal> sources,
                              std::span<const SummedTerminal> targets,
                              const std::function<double(EdgeIndex)>& value_of, Dijkstra& search) {
  const Direction direction = sources.size() <= targets.size() ? kForward : kBackward;
  const std::span<const SummedTerminal> starts = direction == kForward ? sources : targets;
  const Digraph& core = hierarchy.core().digraph();
  ShortcutSums shortcuts(hierarchy, value_of);
  std::vector<SummedAscent> goals;
  std::vector<bool> is_exit(core.vertex_count());
  for (const SummedTerminal& goal : direction == kForward ? targets : sources) {
    goals.push_back(AscendWithSums(hierarchy, goal, Opposite(direction), shortcuts));
    for (const Entry& exit : goals.back().entries) is_exit[exit.vertex] = true;
  }
  const size_t exit_count = std::count(is_exit.begin(), is_exit.end(), true);

  std::vector<Summed> cells(sources.size() * targets.size());
  std::vector<double> sums(core.vertex_count());  // By node, once a cell has needed it.
  std::vector<Node> chain;
  const auto sum_at = [&](Node node) {
    for (; sums[node] == kNotSummed; node = search.parent(node)) chain.push_back(node);
    for (; !chain.empty(); node = chain.back(), chain.pop_back())
      sums[chain.back()] = sums[node] + shortcuts.OfCoreArc(search.last_edge(chain.back()));
    return sums[node];
  };
  for (size_t i = 0; i < starts.size(); ++i) {
    const SummedAscent start = AscendWithSums(hierarchy, starts[i], direction, shortcuts);
    search.Reset(core.vertex_count());
    for (const Entry& entry : start.entries) search.AddSource(entry.vertex, entry.distance);
    for (size_t left = exit_count; left > 0 && !search.exhausted();) {
      Checkpoint();
      const Node node = search.Settle();
      left -= is_exit[node] ? 1 : 0;
      search.Scan(node, core.arcs(direction));
    }
    for (const Node node : search.reached()) sums[node] = kNotSummed;
    for (size_t k = 0; k < start.entries.size(); ++k) {
      if (search.parent(start.entries[k].vertex) == kNoVertex)
        sums[start.entries[k].vertex] = start.entry_sums[k];
    }
    for (size_t j = 0; j < goals.size(); ++j) {
      Checkpoint();
      const std::vector<Entry>& exits = goals[j].entries;
      Summed best = MeetBelowCore(start, goals[j]);
      size_t taken = exits.size();
      for (size_t k = 0; k < exits.size(); ++k) {
        const Weight through = search.distance(exits[k].vertex) + exits[k].distance;
        taken = through < best.distance ? k : taken;
        best.distance = std::min(through, best.distance);
      }
      if (taken < exits.size()) best.sum = sum_at(exits[taken].vertex) + goals[j].entry_sums[taken];
      cells[direction == kForward ? i * targets.size() + j : j * targets.size() + i] = best;
    }
  }
  return cells;
}

}  // namespace cairn

#include "src/hierarchy/matrix/matrix.h"

#include <absl/container/flat_hash_map.h>

#include <algorithm>
#include <tuple>
#include <utility>

#include "src/base/interruption.h"
#include "src/hierarchy/matrix/core_crossing.h"

namespace cairn {
namespace {

// The ends of a side without their repeats, by cell and rank. So those that follow each other share
// most of their walks, and of their way through the top.
class DistinctEnds {
 public:
  struct Use {
    uint32_t number;  // Among the distinct ones.
    uint32_t position;
  };

  DistinctEnds(const Network& network, const std::vector<MatrixEnd>& ends) {
    const Hierarchy* hierarchy = network.hierarchy();
    std::vector<std::pair<Position, const MatrixEnd*>> placed;
    for (const MatrixEnd& end : ends) {
      const Vertex v = end.terminal.first.vertex;
      placed.emplace_back(hierarchy != nullptr ? hierarchy->position(v) : Position{kInCore, v},
                          &end);
    }
    const auto key = [](const std::pair<Position, const MatrixEnd*>& one) {
      const auto& [first, second] = one.second->terminal;
      const std::array<EdgePart, 2>& parts = one.second->parts;
      return std::tie(one.first.cell, one.first.index, first.distance, second.vertex,
                      second.distance, parts[0].edge, parts[0].share, parts[1].edge,
                      parts[1].share);
    };
    std::ranges::sort(placed, {}, key);
    uses_.resize(ends.size());
    for (size_t i = 0; i < placed.size(); ++i) {
      if (i == 0 || key(placed[i]) != key(placed[i - 1])) {
        first_.push_back(i);
        cells_.push_back(placed[i].first.cell);
      }
      sorted_.push_back(placed[i].second);
      uses_[placed[i].second - ends.data()] = {static_cast<uint32_t>(size() - 1),
                                               static_cast<uint32_t>(placed[i].second->position)};
    }
    first_.push_back(placed.size());
  }

  size_t size() const { return cells_.size(); }
  CellId cell(size_t i) const { return cells_[i]; }
  std::span<const MatrixEnd* const> repeats(size_t i) const {
    return std::span(sorted_).subspan(first_[i], first_[i + 1] - first_[i]);
  }

  // Of all ends, in the side's own order.
  std::span<const Use> uses() const { return uses_; }

  // The first of those that lie in `cell`, and their end.
  std::pair<size_t, size_t> In(CellId cell) const {
    const auto found = std::ranges::equal_range(cells_, cell);
    return {found.begin() - cells_.begin(), found.end() - cells_.begin()};
  }
  bool HasAnyIn(CellId cell) const { return std::ranges::binary_search(cells_, cell); }

 private:
  std::vector<const MatrixEnd*> sorted_;
  std::vector<size_t> first_;
  std::vector<CellId> cells_;
  std::vector<Use> uses_;
};

// Returns the nodes among `gates`, each once, and puts their positions there in their place.
std::vector<Node> NumberExits(LabelLists& gates) {
  std::vector<Node> exits;
  absl::flat_hash_map<Node, Node> numbers;
  for (Entry& gate : gates.labels) {
    const auto [number, is_new] = numbers.try_emplace(gate.vertex, static_cast<Node>(exits.size()));
    if (is_new) exits.push_back(gate.vertex);
    gate.vertex = number->second;
  }
  return exits;
}

// Starts are on the side that is searched from, and goals on the other.
class MatrixSearch {
 public:
  MatrixSearch(const Network& network, Direction direction, const MatrixSide& starts,
               const MatrixSide& goals, std::span<RouteSums* const> sums, MatrixScratch& scratch,
               MatrixHelp* help)
      : network_(network),
        direction_(direction),
        start_stride_(direction == kForward ? goals.size : 1),
        goal_stride_(direction == kForward ? 1 : starts.size),
        sums_(sums),
        scratch_(scratch),
        help_(sums.empty() ? help : nullptr),
        starts_(network, starts.ends),
        goals_(network, goals.ends),
        line_(network, direction, sums, help_, scratch.walk),
        descents_(network, Opposite(direction), sums, help_, scratch.walk),
        found_(std::max<size_t>(sums.size(), 1)) {}

  void Run(Dijkstra& search, MatrixCells& cells) {
    for (size_t i = 0; i < goals_.size(); ++i)
      descents_.Add(*goals_.repeats(i)[0], starts_.HasAnyIn(goals_.cell(i)));
    for (LabelLines& lines : found_) lines.Grow(goals_.size(), !sums_.empty());
    CoreCrossing crossing(network_, direction_, NumberExits(descents_.gates), sums_, help_, search,
                          scratch_.sweep);
    for (size_t first = 0, width = 0; (width = crossing.PlanLine(starts_.size() - first)) > 0;
         first += width) {
      line_.Clear();
      for (size_t i = first; i < first + width; ++i)
        line_.Add(*starts_.repeats(i)[0], goals_.HasAnyIn(starts_.cell(i)));
      for (size_t k = 0; k < found_.size(); ++k) {
        JoinLabels(crossing.Cross(line_.gates, k), RangeOf(descents_.gates, {0, goals_.size()}, k),
                   found_[k]);
        for (size_t lane = 0; lane < width;) lane = MeetInCell(first, lane, k);
      }
      for (size_t lane = 0; lane < width; ++lane) {
        for (const MatrixEnd* start : starts_.repeats(first + lane))
          Store(lane, start->position, cells);
      }
    }
  }

 private:
  GoalRange RangeOf(const LabelLists& lists, std::pair<size_t, size_t> goals, size_t k) const {
    return {lists, goals.first, goals.second, sums_.empty() ? nullptr : lists.sums[k].data()};
  }

  // Offers the routes that stay below the core, for the lanes from `lane` on that share its cell.
  // Returns the next lane. A goal shares the top of its chain with them, up to a rank that is not
  // live.
  size_t MeetInCell(size_t first, size_t lane, size_t k) {
    const CellId cell = starts_.cell(first + lane);
    const size_t end = std::min(starts_.In(cell).second - first, line_.chains.size());
    if (line_.chains[lane].empty()) return end;
    LabelLines& lines = scratch_.in_cell;
    std::vector<uint8_t>& live = scratch_.live;
    const Rank ranks = network_.hierarchy()->cell(cell).forest->first_rim();
    lines.Grow(ranks, !sums_.empty());
    if (live.size() < ranks) live.resize(ranks);
    for (size_t i = lane; i < end; ++i) {
      const double* sum = sums_.empty() ? nullptr : line_.chains.sums_of(i, k);
      for (const Entry& label : line_.chains[i]) {
        const size_t at = label.vertex * LabelLines::kWidth;
        if (std::exchange(live[label.vertex], 1) == 0)
          std::fill_n(&lines.distances[at], LabelLines::kWidth, kInfinity);
        lines.distances[at + i] = label.distance;
        if (sum != nullptr) lines.sums[at + i] = *sum++;
      }
    }
    LowerLabels(lines, live.data(), RangeOf(descents_.chains, goals_.In(cell), k), found_[k]);
    for (size_t i = lane; i < end; ++i) {
      for (const Entry& label : line_.chains[i]) live[label.vertex] = 0;
    }
    return end;
  }

  void Store(size_t lane, size_t position, MatrixCells& cells) const {
    Checkpoint(goals_.uses().size());
    const Weight* const found = found_[0].distances.data();
    Weight* const distances = cells.distances.data();
    const size_t first = position * start_stride_;
    const size_t stride = goal_stride_;
    const size_t quantities = sums_.size();
    for (const DistinctEnds::Use& goal : goals_.uses()) {
      const size_t from = goal.number * LabelLines::kWidth + lane;
      const size_t cell = first + goal.position * stride;
      if (!(found[from] < distances[cell])) continue;
      distances[cell] = found[from];
      for (size_t k = 0; k < quantities; ++k) cells.sums[k][cell] = found_[k].sums[from];
    }
  }

  const Network& network_;
  Direction direction_;
  size_t start_stride_;
  size_t goal_stride_;
  std::span<RouteSums* const> sums_;
  MatrixScratch& scratch_;
  MatrixHelp* help_;  // It knows no sums.
  DistinctEnds starts_;
  DistinctEnds goals_;
  Ascents line_;
  Ascents descents_;
  std::vector<LabelLines> found_;  // By quantity, then by goal.
};

}  // namespace

MatrixCells FindMatrix(const Network& network, const MatrixSide& sources, const MatrixSide& targets,
                       std::span<RouteSums* const> sums, MatrixScratch& scratch, Dijkstra& search,
                       MatrixHelp* help) {
  MatrixCells cells(sources.size * targets.size, sums.size());
  const bool forward = sources.ends.size() <= targets.ends.size();
  MatrixSearch(network, forward ? kForward : kBackward, forward ? sources : targets,
               forward ? targets : sources, sums, scratch, help)
      .Run(search, cells);
  return cells;
}

}  // namespace cairn

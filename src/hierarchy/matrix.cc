#include "src/hierarchy/matrix.h"

#include "src/base/interruption.h"
#include "src/hierarchy/upward_walk.h"

namespace cairn {
namespace {

Ascent Ascend(const Network& network, const Terminal& end, Direction direction, UpwardWalk& walk,
              MatrixHelp* help) {
  Checkpoint(50);
  Ascent ascent;
  if (network.hierarchy() == nullptr) {
    ascent.entries = {end.first};
    if (end.forks()) ascent.entries.push_back(end.second);
    return ascent;
  }
  const bool is_vertex = !end.forks() && end.first.distance == 0;
  if (is_vertex && help != nullptr && help->Ascend(end.first.vertex, direction, ascent))
    return ascent;
  walk.Start(*network.hierarchy(), end, direction);
  walk.Finish();
  walk.CollectEntries(kInfinity, ascent.entries);
  for (size_t i = walk.walked().size(); i-- > 0;) {
    ascent.ancestors.push_back({walk.VertexOf(walk.walked()[i]), walk.LabelOf(walk.walked()[i])});
  }
  return ascent;
}

Weight BelowCore(const Ascent& a, const Ascent& b) {
  Weight best = kInfinity;
  const size_t depth = std::min(a.ancestors.size(), b.ancestors.size());
  for (size_t i = 0; i < depth && a.ancestors[i].vertex == b.ancestors[i].vertex; ++i) {
    best = std::min(best, a.ancestors[i].distance + b.ancestors[i].distance);
  }
  return best;
}

// Starts are on the side that is searched from, and goals on the other.
class MatrixSearch {
 public:
  MatrixSearch(const Network& network, Direction direction, std::span<const Terminal> goals,
               Dijkstra& search, MatrixHelp* help)
      : network_(network),
        core_(network.core()),
        direction_(direction),
        search_(search),
        help_(help),
        is_exit_(core_.vertex_count()) {
    for (const Terminal& goal : goals) {
      descents_.push_back(Ascend(network, goal, Opposite(direction), walk_, help));
      for (const Entry& exit : descents_.back().entries) {
        if (!is_exit_[exit.vertex]) ++exit_count_;
        is_exit_[exit.vertex] = true;
      }
    }
  }

  // Calls store(start's position, goal's position, distance) for every cell.
  template <class Store>
  void Run(std::span<const Terminal> starts, const Store& store) {
    const auto fill = [&](size_t i, const Ascent& ascent, const auto& label) {
      Checkpoint(descents_.size());
      for (size_t j = 0; j < descents_.size(); ++j) {
        Weight best = BelowCore(ascent, descents_[j]);
        for (const Entry& exit : descents_[j].entries)
          best = std::min(label(exit.vertex) + exit.distance, best);
        store(i, j, best);
      }
    };
    // Where searches cover most of the core, starts wait until they fill a line.
    bool wide = false;
    std::vector<Ascent> line;
    std::vector<size_t> positions;
    const auto search_line = [&] {
      const bool together = line.size() > 2 && SearchTogether(line);
      for (size_t lane = 0; lane < line.size(); ++lane) {
        if (together) {
          fill(positions[lane], line[lane],
               [&](Node v) { return lines_[v * kWeightsPerLine + lane]; });
          continue;
        }
        SearchAlone(line[lane]);
        fill(positions[lane], line[lane], [&](Node v) { return search_.distance(v); });
        wide = rounds_pay_ && search_.settled_count() > core_.vertex_count() / 2;
      }
      line.clear();
      positions.clear();
    };
    std::vector<Weight> known(help_ != nullptr ? core_.vertex_count() : 0);
    for (size_t i = 0; i < starts.size(); ++i) {
      Ascent ascent = Ascend(network_, starts[i], direction_, walk_, help_);
      if (help_ != nullptr && help_->CrossCore(ascent.entries, direction_, known)) {
        fill(i, ascent, [&](Node v) { return known[v]; });
        continue;
      }
      line.push_back(std::move(ascent));
      positions.push_back(i);
      if (!wide || line.size() == kWeightsPerLine) search_line();
    }
    search_line();
  }

 private:
  void SearchAlone(const Ascent& ascent) {
    search_.Reset(core_.vertex_count());
    for (const Entry& entry : ascent.entries) search_.AddSource(entry.vertex, entry.distance);
    for (size_t left = exit_count_; left > 0 && !search_.exhausted();) {
      Checkpoint();
      const Node v = search_.Settle();
      left -= is_exit_[v] ? 1 : 0;
      search_.Scan(v, core_.arcs(direction_));
    }
  }

  // Routes cross a small core in few arcs, so a few rounds over all its arcs, for a whole line of
  // starts, beat as many searches. Gives up for good on a core that needs many rounds.
  bool SearchTogether(std::span<const Ascent> line) {
    constexpr int kMostRounds = 40;
    lines_.assign(core_.vertex_count() * kWeightsPerLine, kInfinity);
    for (size_t lane = 0; lane < line.size(); ++lane) {
      for (const Entry& entry : line[lane].entries)
        lines_[entry.vertex * kWeightsPerLine + lane] = entry.distance;
    }
    for (int round = 0; round < kMostRounds; ++round) {
      Checkpoint(core_.vertex_count() / 4);
      if (!round_(core_.arcs(Opposite(direction_)), core_.vertex_count(), round % 2 == 1,
                  lines_.data())) {
        return true;
      }
    }
    return rounds_pay_ = false;
  }

  const Network& network_;
  const Digraph& core_;
  Direction direction_;
  Dijkstra& search_;
  MatrixHelp* help_;
  UpwardWalk walk_;
  std::vector<Ascent> descents_;
  std::vector<bool> is_exit_;
  size_t exit_count_ = 0;
  LineRound round_ = ChooseLineRound();
  BigVector<Weight> lines_;  // By node, then by start.
  bool rounds_pay_ = core_.vertex_count() <= 50'000;
};

}  // namespace

std::vector<Weight> DistanceMatrix(const Network& network, std::span<const Terminal> sources,
                                   std::span<const Terminal> targets, Dijkstra& search,
                                   MatrixHelp* help) {
  const bool forward = sources.size() <= targets.size();
  std::vector<Weight> matrix(sources.size() * targets.size());
  MatrixSearch(network, forward ? kForward : kBackward, forward ? targets : sources, search, help)
      .Run(forward ? sources : targets, [&](size_t start, size_t goal, Weight distance) {
        matrix[forward ? start * targets.size() + goal : goal * targets.size() + start] = distance;
      });
  return matrix;
}

}  // namespace cairn

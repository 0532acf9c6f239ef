#include "src/engines/ch_builder.h"

#include <algorithm>
#include <queue>

#include "src/search/dijkstra.h"

namespace cairn {
namespace {

// A witness search gives up after this many vertices. That costs a needless shortcut at worst.
constexpr uint32_t kMostWitnessSettled = 200;

// A vertex with more pairs of arcs than this is left in the top.
constexpr size_t kMostPairs = 4096;

class Contractor {
 public:
  explicit Contractor(const Digraph& graph)
      : gone_neighbours_(graph.vertex_count()),
        level_(graph.vertex_count()),
        is_target_(graph.vertex_count()) {
    // Of parallel arcs only the cheapest matters, and loops never do.
    std::vector<Arc> arcs;
    for (Vertex tail = 0; tail < graph.vertex_count(); ++tail) {
      arcs.assign(graph.arcs(kForward)[tail].begin(), graph.arcs(kForward)[tail].end());
      std::ranges::sort(arcs, {}, [](const Arc& arc) { return std::pair(arc.head, arc.weight); });
      for (size_t i = 0; i < arcs.size(); ++i) {
        if (arcs[i].head == tail || (i > 0 && arcs[i].head == arcs[i - 1].head)) continue;
        result_.shortcuts.push_back({tail, arcs[i].head, arcs[i].weight, arcs[i].edge, kNoEdge});
      }
    }
    remaining_ = Digraph(graph.vertex_count(), [&](const auto& add) {
      for (uint32_t id = 0; id < result_.shortcuts.size(); ++id) {
        add(result_.shortcuts[id].tail,
            Arc{result_.shortcuts[id].head, id, result_.shortcuts[id].weight});
      }
    });
  }

  Contraction Run(const std::function<void(double)>& on_progress) {
    using Rated = std::pair<double, Vertex>;
    std::priority_queue<Rated, std::vector<Rated>, std::greater<>> queue;
    for (Vertex v = 0; v < remaining_.vertex_count(); ++v) queue.emplace(Rate(v), v);
    // Ratings go stale as neighbours leave. Each is renewed only when it comes to the front.
    for (uint64_t turn = 0; !queue.empty() && queue.top().first != kInfinity; ++turn) {
      const Vertex v = queue.top().second;
      queue.pop();
      const double rating = Rate(v);
      if (rating == kInfinity || (!queue.empty() && rating > queue.top().first)) {
        queue.emplace(rating, v);
      } else {
        Remove(v);
      }
      if (turn % 256 == 0)
        on_progress(static_cast<double>(result_.order.size()) / remaining_.vertex_count());
    }
    remaining_.ForEachArc(
        [&](Vertex /*tail*/, const Arc& arc) { result_.kept.push_back(arc.edge); });
    return std::move(result_);
  }

 private:
  // Lower goes first: the edge difference, and terms that spread the contraction evenly. Leaves the
  // shortcuts that removing `v` needs in `needed_`.
  double Rate(Vertex v) {
    const std::span<const Arc> in = remaining_.arcs(kBackward)[v];
    const std::span<const Arc> out = remaining_.arcs(kForward)[v];
    if (in.size() * out.size() > kMostPairs) return kInfinity;
    needed_.clear();
    for (const Arc& entering : in) FindNeeded(v, entering, out);
    const double difference =
        static_cast<double>(needed_.size()) - static_cast<double>(in.size() + out.size());
    return 2 * difference + gone_neighbours_[v] + 2.0 * level_[v];
  }

  void FindNeeded(Vertex v, const Arc& entering, std::span<const Arc> out) {
    Weight longest = 0;
    size_t targets_left = out.size();
    for (const Arc& leaving : out) {
      is_target_[leaving.head] = true;
      if (leaving.head != entering.head)
        longest = std::max(longest, entering.weight + leaving.weight);
    }
    witness_.Reset(remaining_.vertex_count());
    witness_.AddSource(entering.head, 0);
    while (targets_left > 0 && witness_.min_key() <= longest &&
           witness_.settled_count() < kMostWitnessSettled) {
      const Vertex u = witness_.Settle();
      targets_left -= is_target_[u] ? 1 : 0;
      if (remaining_.arcs(kForward)[u].size() > kMostPairs) continue;
      witness_.Scan(u, remaining_.arcs(kForward), NoPotential{},
                    [&](const Arc& arc, Weight at_tail) {
                      return arc.head == v || at_tail + arc.weight > longest ? kInfinity
                                                                             : at_tail + arc.weight;
                    });
    }
    for (const Arc& leaving : out) {
      is_target_[leaving.head] = false;
      const Weight through = entering.weight + leaving.weight;
      if (through < witness_.distance(leaving.head))
        needed_.push_back({entering.head, leaving.head, through, entering.edge, leaving.edge});
    }
  }

  void Remove(Vertex v) {
    result_.order.push_back(v);
    for (const Direction direction : {kForward, kBackward}) {
      while (!remaining_.arcs(direction)[v].empty()) {
        const Arc arc = remaining_.arcs(direction)[v].front();
        result_.kept.push_back(arc.edge);
        ++gone_neighbours_[arc.head];
        level_[arc.head] = std::max(level_[arc.head], level_[v] + 1);
        remaining_.Erase(result_.shortcuts[arc.edge].tail,
                         {result_.shortcuts[arc.edge].head, arc.edge, arc.weight});
      }
    }
    for (const Contraction::Shortcut& shortcut : needed_) {
      const std::span<const Arc> out = remaining_.arcs(kForward)[shortcut.tail];
      if (const auto old = std::ranges::find(out, shortcut.head, &Arc::head); old != out.end()) {
        if (old->weight <= shortcut.weight) continue;
        remaining_.Erase(shortcut.tail, Arc(*old));
      }
      remaining_.Insert(
          shortcut.tail,
          {shortcut.head, static_cast<uint32_t>(result_.shortcuts.size()), shortcut.weight});
      result_.shortcuts.push_back(shortcut);
    }
  }

  Contraction result_;
  Digraph remaining_;  // Its arcs' edges are shortcuts.
  std::vector<uint32_t> gone_neighbours_;
  std::vector<uint32_t> level_;
  std::vector<bool> is_target_;
  std::vector<Contraction::Shortcut> needed_;
  Dijkstra witness_;
};

}  // namespace

Contraction Contract(const Digraph& graph, const std::function<void(double)>& on_progress) {
  return Contractor(graph).Run(on_progress);
}

}  // namespace cairn

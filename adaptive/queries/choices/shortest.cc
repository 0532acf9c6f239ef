// Yen's algorithm, in Lawler's form: each route that is taken from the queue splits the routes that
// it stood for by where they first leave it. Exact distances to the goal guide every search.
#include <absl/container/flat_hash_map.h>

#include <algorithm>
#include <map>
#include <set>
#include <utility>

#include "adaptive/queries/choices/choices.h"
#include "adaptive/search/workspace.h"
#include "src/base/error.h"
#include "src/base/interruption.h"
#include "src/graph/places/edge_line.h"

namespace cairn {
namespace {

// The shortest of the routes that start with the first `fixed` steps of `way`, and go on with none
// of `banned`.
struct Family {
  Way way;
  size_t fixed = 0;
  std::vector<Step> banned = {};
};

class Yen {
 public:
  Yen(const Setting& setting, size_t count)
      : setting_(setting),
        graph_(setting.graph()),
        search_(setting.session.workspace().arcs),
        wanted_(count) {}

  std::vector<Way> Run(const Stop& from, const Stop& to) && {
    for (const Crossing& out : setting_.CrossingsOf(from, kForward)) {
      const std::vector<Crossing> ends = setting_.CrossingsOf(to, kBackward);
      // Those ahead differ only in how a route has come to the edge, and this one starts on it.
      const auto ahead =
          std::ranges::find_if(ends, [&](const Crossing& in) { return LeadsStraightTo(out, in); });
      if (ahead != ends.end()) {
        const Weight distance = ahead->Cost(kBackward) - out.Cost(kBackward);
        queue_.emplace(distance, Family{{out, *ahead, distance, /*straight=*/true}});
      }
      for (const Crossing& in : ends) Seed({out, in});
    }
    const size_t most_rounds = 200 + 50 * wanted_;
    for (size_t round = 0; found_.size() < wanted_ && !queue_.empty(); ++round) {
      if (round == most_rounds) {
        throw Error(ErrorCode::kTooLarge,
                    "turn rules make too many of the shortest routes loop; ask for fewer");
      }
      const Family family = std::move(queue_.extract(queue_.begin()).mapped());
      if (FirstRepeat(family.way) == family.way.steps.size()) found_.push_back(family.way);
      if (found_.size() < wanted_ && !family.way.straight) Split(family);
    }
    return std::move(found_);
  }

 private:
  void Seed(Way way) {
    if (setting_.avoided.Avoids(way.out.head) || Overlaps(way.out, way.in)) return;
    Aim(way);
    FirstRepeat(way);
    Branch({std::move(way)}, 0);
  }

  // Whether a route that leaves by `out` would pass the end, or one that ends by `in` the start.
  bool Overlaps(const Crossing& out, const Crossing& in) const {
    if (!out.on_edge() || !in.on_edge() || !AreOneLine(graph_, out.edge, in.edge)) return false;
    const Junctions& junctions = graph_.junctions();
    return junctions.Whole(out.head) != junctions.Whole(in.head) || out.behind <= in.behind;
  }

  void Aim(const Way& way) {
    if (std::exchange(aimed_at_, way.in.tail) != way.in.tail)
      search_.Aim({.network = *setting_.session.view().network, .exact = true}, kForward,
                  way.in.tail);
  }

  // The step that first comes back to a vertex, or the count of steps. It fills `visited_`.
  size_t FirstRepeat(const Way& way) {
    const Junctions& junctions = graph_.junctions();
    visited_ = {{junctions.Whole(way.out.head), 0}};
    for (size_t i = 0; i < way.steps.size(); ++i) {
      const auto [edge, vertex] = way.steps[i];
      if (edge != kInnerEdge && !visited_.emplace(junctions.Whole(vertex), i + 1).second) return i;
    }
    return way.steps.size();
  }

  void Split(const Family& family) {
    const std::vector<Step>& steps = family.way.steps;
    const size_t repeat = FirstRepeat(family.way);
    Aim(family.way);
    Family child{{family.way.out, family.way.in}};
    Weight behind = 0;
    for (size_t i = 0; i < steps.size() && i <= repeat; ++i) {
      child.fixed = i;
      child.banned = i == family.fixed ? family.banned : std::vector<Step>();
      child.banned.push_back(steps[i]);
      if (i >= family.fixed) Branch(child, behind);
      behind += WeightOf(graph_, i == 0 ? family.way.out.head : steps[i - 1].vertex, steps[i]);
      child.way.steps.push_back(steps[i]);
    }
  }

  // No route beyond this can be among those that are wanted. One with a loop does not count, so
  // only routes that are known to have none may set it.
  Weight Longest() const {
    return sure_.size() < wanted_ ? kInfinity
                                  : *std::next(sure_.begin(), static_cast<ptrdiff_t>(wanted_) - 1);
  }

  // Completes the fixed steps of `family`, which weigh `behind`.
  void Branch(const Family& family, Weight behind) {
    const Way& way = family.way;
    Checkpoint(1 + way.steps.size() / 64);  // For copying them.
    const auto cost = [&](const Arc& arc, Weight label) {
      const auto is_it = [&](const Step& step) {
        return step.edge == arc.edge && step.vertex == arc.head;
      };
      if (setting_.avoided.Avoids(arc) || std::ranges::any_of(family.banned, is_it))
        return kInfinity;
      if (arc.edge == kInnerEdge) return label + arc.weight;
      const auto visited = visited_.find(graph_.junctions().Whole(arc.head));
      const auto lies_on = [&](const Crossing& end) {
        return end.on_edge() && AreOneLine(graph_, end.edge, arc.edge);
      };
      const bool loops = (visited != visited_.end() && visited->second <= family.fixed) ||
                         lies_on(way.out) || lies_on(way.in);
      return loops ? kInfinity : label + arc.weight;
    };
    const Weight ends = way.out.Cost(kForward) + way.in.Cost(kBackward);
    search_.Find(graph_.digraph(),
                 {.network = *setting_.session.view().network,
                  .exact = true,
                  .aimed = true,
                  .last_label = Longest() * (1 + 1e-9) - ends},
                 kForward, {way.steps.empty() ? way.out.head : way.steps.back().vertex, behind},
                 way.in.tail, cost, rest_);
    if (rest_.distance == kInfinity) return;
    Family whole = family;
    whole.way.distance = rest_.distance + ends;
    whole.way.steps.insert(whole.way.steps.end(), rest_.steps.begin(), rest_.steps.end());
    if (!HasLoop(graph_, rest_.steps)) sure_.insert(whole.way.distance);
    queue_.emplace(whole.way.distance, std::move(whole));
  }

  const Setting& setting_;
  const Graph& graph_;
  ArcSearch& search_;
  size_t wanted_;
  Vertex aimed_at_ = kNoVertex;
  std::multimap<Weight, Family> queue_;
  std::multiset<Weight> sure_;
  absl::flat_hash_map<Vertex, size_t> visited_;  // After how many steps.
  Route rest_;
  std::vector<Way> found_;
};

}  // namespace

std::vector<Way> ShortestWays(const Setting& setting, const Stop& from, const Stop& to,
                              size_t count) {
  return Yen(setting, count).Run(from, to);
}

}  // namespace cairn

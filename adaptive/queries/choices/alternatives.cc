// Alternative routes over one via vertex, after Abraham, Delling, Goldberg and Werneck. Plateaus
// suggest the vertices, and each route is then found and tested in full.
#include <absl/container/flat_hash_set.h>

#include <algorithm>

#include "adaptive/queries/choices/choices.h"
#include "adaptive/queries/choices/plateaus.h"
#include "src/base/interruption.h"

namespace cairn {
namespace {

constexpr double kMostStretch = 1.25;
constexpr double kMostShared = 0.75;
constexpr double kLocallyShortest = 0.2;

constexpr size_t kTriesPerAlternative = 8;
constexpr size_t kMostSettledBelowCore = 20'000;

using EdgeSet = absl::flat_hash_set<EdgeIndex>;

class AlternativeSearch {
 public:
  AlternativeSearch(const Setting& setting, const Stop& from, const Stop& to, const Itinerary& best)
      : setting_(setting),
        graph_(setting.graph()),
        least_(best.route.distance),
        crossings_{setting.CrossingsOf(from, kForward), setting.CrossingsOf(to, kBackward)},
        entries_{setting.EntriesOf(from, kForward), setting.EntriesOf(to, kBackward)} {
    taken_.emplace_back().reserve(best.route.steps.size());
    on_best_.reserve(best.route.steps.size() + 1);
    on_best_.insert(best.from);
    for (const Step& step : best.route.steps) {
      taken_[0].insert(step.edge);
      on_best_.insert(step.vertex);
    }
  }

  std::vector<Way> Run(size_t count) && {
    const std::function<bool(Vertex)> is_on_best = [&](Vertex v) {
      return on_best_.contains(graph_.junctions().Whole(v));
    };
    const PlateauQuery query{
        {entries_[kForward], entries_[kBackward]}, kMostStretch * least_, is_on_best};
    const bool has_core =
        setting_.session.view().network->hierarchy() != nullptr && !setting_.avoided.avoids();
    if (has_core) TryPlateaus(PlateausInCore(setting_, query), count);
    // A short trip sees little of the core. The count of its steps says how short it is.
    const bool is_short = on_best_.size() * on_best_.size() < kMostSettledBelowCore;
    if (found_.size() < count && (!has_core || is_short))
      TryPlateaus(PlateausInGraph(setting_, query, has_core ? kMostSettledBelowCore : SIZE_MAX),
                  count);
    std::ranges::sort(found_, {}, &Way::distance);
    return std::move(found_);
  }

 private:
  void TryPlateaus(std::vector<Plateau> plateaus, size_t count) {
    std::erase_if(plateaus, [&](const Plateau& one) { return one.shared > kMostShared * least_; });
    std::ranges::sort(plateaus, {}, [&](const Plateau& one) {
      return std::pair(2 * one.distance + one.shared -
                           4 * std::min(one.length, kLocallyShortest * least_) - one.length,
                       one.end);
    });
    plateaus.resize(std::min(plateaus.size(), kTriesPerAlternative * count));
    for (size_t i = 0; i < plateaus.size() && found_.size() < count; ++i) Try(plateaus[i]);
  }

  void Try(const Plateau& plateau) {
    RouteQuery query = setting_.avoided;
    query.path = true;
    const Entry via{plateau.end, 0};
    const Route there = setting_.session.FindBetween(entries_[kForward], {&via, 1}, query);
    const Route& on = setting_.session.FindBetween({&via, 1}, entries_[kBackward], query);
    Checkpoint(there.settled + on.settled + there.steps.size() + on.steps.size());
    if (!(there.distance + on.distance <= kMostStretch * least_)) return;
    Way way{CrossingTo(crossings_[kForward], there.ends[kForward], kForward),
            CrossingTo(crossings_[kBackward], on.ends[kBackward], kBackward),
            there.distance + on.distance, /*straight=*/false, there.steps};
    way.steps.insert(way.steps.end(), on.steps.begin(), on.steps.end());

    std::vector<Weight> reached = {0};  // By the count of steps.
    for (size_t i = 0; i < way.steps.size(); ++i)
      reached.push_back(reached.back() + WeightOf(graph_, VertexAfter(way, i), way.steps[i]));
    if (SharesTooMuch(way, reached) || HasDetour(way, reached, there.steps.size())) return;
    std::vector<Step> all = way.steps;
    all.push_back({way.out.edge, way.out.head});
    if (way.out.on_edge()) all.push_back({way.out.edge, way.out.tail});
    if (way.in.on_edge()) all.push_back({way.in.edge, way.in.head});
    if (HasLoop(graph_, all)) return;
    taken_.emplace_back();
    for (const Step& step : all) taken_.back().insert(step.edge);
    taken_.back().erase(kInnerEdge);
    found_.push_back(std::move(way));
  }

  static Vertex VertexAfter(const Way& way, size_t steps) {
    return steps == 0 ? way.out.head : way.steps[steps - 1].vertex;
  }

  bool SharesTooMuch(const Way& way, std::span<const Weight> reached) const {
    return std::ranges::any_of(taken_, [&](const EdgeSet& edges) {
      Weight shared = way.out.Cost(kForward) + way.in.Cost(kBackward);
      for (size_t i = 0; i < way.steps.size(); ++i)
        shared += edges.contains(way.steps[i].edge) ? reached[i + 1] - reached[i] : 0;
      return shared > kMostShared * least_;
    });
  }

  // Both halves are shortest routes, so only a part that spans the via vertex can be a detour. All
  // such parts up to some length lie within that length of it, on either side.
  bool HasDetour(const Way& way, std::span<const Weight> reached, size_t via) const {
    size_t first = via;
    size_t last = via;
    while (first > 0 && reached[via] - reached[first] < kLocallyShortest * least_) --first;
    while (last < way.steps.size() && reached[last] - reached[via] < kLocallyShortest * least_)
      ++last;
    RouteQuery query = setting_.avoided;
    query.source = VertexAfter(way, first);
    query.target = VertexAfter(way, last);
    return setting_.session.Find(query).distance < (reached[last] - reached[first]) * (1 - 1e-9);
  }

  const Setting& setting_;
  const Graph& graph_;
  Weight least_;
  std::array<std::vector<Crossing>, 2> crossings_;
  std::array<std::vector<Entry>, 2> entries_;
  absl::flat_hash_set<Vertex> on_best_;
  std::vector<EdgeSet> taken_;  // By the best route, and by each alternative.
  std::vector<Way> found_;
};

}  // namespace

std::vector<Way> AlternativeWays(const Setting& setting, const Stop& from, const Stop& to,
                                 const Itinerary& best, size_t count) {
  if (best.route.distance == 0) return {};
  return AlternativeSearch(setting, from, to, best).Run(count);
}

}  // namespace cairn

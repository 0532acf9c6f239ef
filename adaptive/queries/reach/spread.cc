#include "adaptive/queries/reach/spread.h"

#include <algorithm>

#include "adaptive/search/workspace.h"
#include "src/base/interruption.h"

namespace cairn {

Spread::Spread(const Setting& setting, Direction direction, double time, const Quantity* quantity)
    : setting_(setting),
      direction_(direction),
      given_(!setting.terms.timed()  ? 0
             : direction == kForward ? time
                                     : -time),
      quantity_(quantity),
      search_(setting.session.workspace().scratch.dijkstra[kForward]),
      sums_(quantity != nullptr ? setting.graph().vertex_count() : 0) {}

void Spread::Start(std::span<const Stop> stops) {
  search_.Reset(setting_.graph().vertex_count());
  starts_.clear();
  for (const Stop& stop : stops) {
    for (const Crossing& start : setting_.CrossingsOf(stop, direction_)) {
      starts_.push_back(start);
      const Vertex v = start.End(direction_);
      if (setting_.avoided.Avoids(v) || !(LabelOver(start) < search_.distance(v))) continue;
      search_.AddSource(v, LabelOver(start),
                        [&](Vertex /*v*/) { return -given_; });  // Keys start at 0.
      if (quantity_ != nullptr) sums_[v] = ValueOf(start, start.Share(direction_));
    }
  }
}

Weight Spread::LabelOver(const Crossing& start) const {
  return setting_.Cross(start, start.Share(direction_), start.Cost(direction_), direction_, given_);
}

Weight Spread::LabelOver(const Arc& arc, Weight label) const {
  if (setting_.avoided.Avoids(arc)) return kInfinity;
  if (!setting_.terms.timed()) return label + arc.weight;
  const bool forward = direction_ == kForward;
  const Leg leg =
      LegOver(setting_.graph(), arc, direction_, forward ? label : -label, setting_.terms.modes);
  return forward ? leg.arrive : -leg.leave;
}

double Spread::SumAt(Vertex v) const {
  if (quantity_ == nullptr) return 0;
  const Vertex parent = search_.parent(v);
  return parent == kNoVertex ? sums_[v] : sums_[parent] + (*quantity_)(search_.last_edge(v));
}

Vertex Spread::Settle() {
  Checkpoint();
  const Graph& graph = setting_.graph();
  const Vertex v = search_.Settle();
  if (quantity_ != nullptr) sums_[v] = SumAt(v);
  if (const EdgeIndex e = search_.last_edge(v);
      setting_.terms.timed() && graph.schedule(e) != nullptr) {
    const Edge& edge = graph.edge(e);
    RequireSoundSchedule(
        graph, e,
        graph.junctions().Whole(v) == (direction_ == kForward ? edge.target : edge.source));
  }
  const Adjacency& arcs = graph.digraph().arcs(direction_);
  if (setting_.terms.timed() || setting_.avoided.avoids()) {
    search_.Scan(
        v, arcs, [&](Vertex /*v*/) { return -given_; },
        [&](const Arc& arc, Weight label) { return LabelOver(arc, label); });
  } else {
    search_.Scan(v, arcs);
  }
  return v;
}

Summed Spread::Known(std::span<const Crossing> far) const {
  Checkpoint(1 + far.size() / 16);
  const Direction back = Opposite(direction_);
  Summed best;
  for (const Crossing& end : far) {
    const Vertex v = end.End(back);
    const Weight distance =
        setting_.Cross(end, end.Share(back), end.Cost(back), direction_, search_.distance(v)) -
        given_;
    if (distance < best.distance) best = {distance, SumAt(v) + ValueOf(end, end.Share(back))};
    for (size_t i = 0; i < starts_.size() && end.on_edge(); ++i) {
      const Crossing& out = direction_ == kForward ? starts_[i] : end;
      const Crossing& in = direction_ == kForward ? end : starts_[i];
      if (!LeadsStraightTo(out, in)) continue;
      const double share = in.behind - out.behind;
      const Weight straight =
          setting_.Cross(in, share, in.Cost(kBackward) - out.Cost(kBackward), direction_, given_) -
          given_;
      if (straight < best.distance) best = {straight, ValueOf(in, share)};
    }
  }
  return best;
}

Summed Spread::To(std::span<const Crossing> far) {
  constexpr int kSettledBetweenLooks = 16;
  for (;;) {
    const Summed known = Known(far);
    if (far.empty() || known.distance <= reach()) return known;
    for (int i = 0; i < kSettledBetweenLooks && reach() < known.distance; ++i) Settle();
  }
}

}  // namespace cairn

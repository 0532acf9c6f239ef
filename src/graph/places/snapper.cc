#include "src/graph/places/snapper.h"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "src/graph/places/edge_line.h"
#include "src/graph/places/geography.h"
#include "src/graph/places/segment_tree.h"

namespace cairn {
namespace {

// Maps keep their points to a centimetre. A spot so near to a segment's end is that end.
constexpr double kSameSpotMetres = 0.02;

struct Candidate {
  SegmentId id;
  Segment segment;
  Approach approach;
};

// Segments that tie mostly share their ends, whose trigonometry is then done once.
class SegmentPlacer {
 public:
  explicit SegmentPlacer(bool geographic) : geographic_(geographic) {}

  Segment Place(const SegmentEnds& ends) {
    const InSpacePoint from = Place(ends[0]);
    last_ = {from, ends[1] == ends[0] ? from : Place(ends[1])};
    last_ends_ = ends;
    return last_;
  }

 private:
  InSpacePoint Place(const Point& point) const {
    if (point == last_ends_[0]) return last_.from;
    return point == last_ends_[1] ? last_.to : InSpace(point, geographic_);
  }

  bool geographic_;
  SegmentEnds last_ends_;
  Segment last_ = {};
};

bool HasOpenEdge(const Graph& graph, Vertex v) {
  const auto has_one = [&](Vertex part) {
    const auto is_edge = [](const Arc& arc) { return arc.edge != kInnerEdge; };
    return std::ranges::any_of(graph.digraph().arcs(kForward)[part], is_edge) ||
           std::ranges::any_of(graph.digraph().arcs(kBackward)[part], is_edge);
  };
  const Junction* junction = graph.junctions().at(v);
  return has_one(v) || (junction != nullptr && std::ranges::any_of(junction->copies, has_one));
}

Spot SpotOnEdge(const Graph& graph, const Candidate& found, bool geographic) {
  const Segment& segment = found.segment;
  const auto [e, index] = found.id;
  const InSpacePoint& at = found.approach.at;
  const double behind = Separation(segment.from, at, geographic);
  const double ahead = Separation(at, segment.to, geographic);
  const bool at_end = std::min(behind, ahead) <= (geographic ? kSameSpotMetres : 0);
  const uint32_t end = behind <= ahead ? 0 : 1;
  double fraction = at_end ? end : behind / (behind + ahead);
  const Edge& edge = graph.edge(e);
  Point point =
      at_end ? graph.point(end == 0 ? edge.source : edge.target) : FromSpace(at, geographic);
  if (!BendsOf(graph, e).empty()) {
    const std::vector<Point> line = LineOf(graph, e);
    const std::vector<double> lengths = SegmentLengths(line, geographic);
    const double total = std::accumulate(lengths.begin(), lengths.end(), 0.0);
    const double before = std::accumulate(lengths.begin(), lengths.begin() + index, 0.0);
    fraction = total > 0 ? (before + fraction * lengths[index]) / total : 0;
    if (at_end) point = line[index + end];
  }
  return {fraction <= 0.5 ? edge.source : edge.target, e, fraction, point};
}

}  // namespace

Spots Snap(const Graph& graph, const SnapQuery& query) {
  if (query.count == 0) return {};
  const bool geographic = IsGeographic(graph);
  const bool to_edges = query.to == SnapTo::kEdge;
  const PlaceIndex::Trees trees = graph.place_index().TreesOf(graph, query.to);
  const IdMap& ids = to_edges ? graph.edge_ids() : graph.vertex_ids();
  const auto is_before = [&](const Candidate& a, const Candidate& b) {
    if (a.approach.distance != b.approach.distance)
      return a.approach.distance < b.approach.distance;
    if (a.id.element == b.id.element) return a.id.index < b.id.index;
    return ids[a.id.element] < ids[b.id.element];
  };

  const InSpacePoint point = InSpace(query.point, geographic);
  SegmentPlacer placer(geographic);
  absl::InlinedVector<Candidate, 2> best;
  double reach = geographic ? ChordOfArc(query.radius) : query.radius;
  bool may_be_stale = true;
  const auto consider = [&](SegmentId id) {
    const uint32_t element = id.element;
    if ((may_be_stale && std::ranges::binary_search(trees.moved, element)) ||
        !(to_edges ? graph.edge(element).open() : HasOpenEdge(graph, element))) {
      return reach;
    }
    const Segment segment =
        placer.Place(to_edges ? EndsOfSegment(graph, id, BendsOf(graph, element))
                              : SegmentEnds{graph.point(element), graph.point(element)});
    const Candidate found{id, segment, segment.ApproachTo(point, geographic)};
    if (!(found.approach.distance <= reach)) return reach;
    // It takes the place of its element's other segment, or else of the last if there is no room.
    auto* place = std::ranges::find(best, element, [](auto& one) { return one.id.element; });
    if (place == best.end() && best.size() == query.count) --place;
    if ((place != best.end() && !is_before(found, *place)) ||
        (query.accepts && !query.accepts(element, id.index))) {
      return reach;
    }
    if (place == best.end()) place = &best.emplace_back(found);
    for (; place != best.begin() && is_before(found, place[-1]); --place) *place = place[-1];
    *place = found;
    if (best.size() == query.count) reach = best.back().approach.distance;
    return reach;
  };
  trees.settled.Search(point, reach, consider);
  may_be_stale = false;
  trees.recent.Search(point, reach, consider);

  Spots spots;
  for (const Candidate& found : best) {
    const Vertex v = found.id.element;
    const double distance = found.approach.distance;
    spots.push_back(to_edges ? SpotOnEdge(graph, found, geographic)
                             : Spot{.vertex = v, .point = graph.point(v)});
    spots.back().metres = geographic ? ArcOfChord(distance) : distance;
  }
  return spots;
}

}  // namespace cairn

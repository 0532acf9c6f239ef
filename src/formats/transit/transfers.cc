#include "src/formats/transit/transfers.h"

#include <algorithm>
#include <cmath>
#include <tuple>

#include "src/graph/places/segment_tree.h"

namespace cairn::gtfs {
namespace {

constexpr double kWalkingMetresPerSecond = 1.2;

bool IsGeneral(const Transfer& row) {
  return std::min({row.from.route, row.from.trip, row.to.route, row.to.trip}) == kAny;
}

}  // namespace

Transfers::Transfers(const Feed& feed, double walk)
    : feed_(feed), particular_(feed.points.size()), named_trips_(feed.trips.size()) {
  std::vector<std::vector<Vertex>> members(feed.points.size());
  for (Vertex stop = 0; stop < members.size(); ++stop) {
    if (!feed.is_station[stop]) members[stop].push_back(stop);
    if (feed.stations[stop] != kNoVertex) members[feed.stations[stop]].push_back(stop);
  }
  const auto for_links = [&](Vertex from, Vertex to, const auto& edit) {
    for (const Vertex a : members[from]) {
      for (const Vertex b : members[to]) edit(links_[{a, b}]);
    }
  };
  for (Vertex v = 0; v < members.size(); ++v)
    for_links(v, v, [](Link& link) { link.walkable = true; });
  AddFootpaths(walk);
  for (const Transfer& row : feed.transfers) {
    for_links(row.from.stop, row.to.stop, [&](Link& link) { link.rows.push_back(&row); });
    for (const uint32_t trip : {row.from.trip, row.to.trip}) {
      if (trip != kAny) named_trips_[trip] = true;
    }
  }
  for (const auto& [stops, link] : links_) {
    const auto [least, uniform] = LeastSeconds(stops);
    if (!uniform || (stops.first == stops.second && least > 0))
      particular_[stops.first] = particular_[stops.second] = true;
  }
}

void Transfers::AddFootpaths(double walk) {
  SegmentList stops;
  for (Vertex v = 0; v < feed_.points.size() && walk > 0; ++v) {
    if (!feed_.is_station[v] && feed_.points[v].known()) stops.Add({v, 0});
  }
  const auto ends_of = [&](SegmentId id) {
    return SegmentEnds{feed_.points[id.element], feed_.points[id.element]};
  };
  const SegmentTree tree(stops, ends_of, /*geographic=*/true);
  const double reach = ChordOfArc(walk);
  for (const Vertex stop : stops.numbers) {
    const InSpacePoint point = InSpace(feed_.points[stop]);
    tree.Search(point, reach, [&](SegmentId near) {
      const InSpacePoint gap = Minus(point, InSpace(feed_.points[near.element]));
      if (std::sqrt(Dot(gap, gap)) <= reach) links_[{stop, near.element}].walkable = true;
      return reach;
    });
  }
}

std::vector<Transfers::Stops> Transfers::Pairs() const {
  std::vector<Stops> pairs;
  for (const auto& [stops, link] : links_) pairs.push_back(stops);
  return pairs;
}

Weight Transfers::SecondsBy(Stops stops, const Link& link, const Transfer* row) const {
  if (row != nullptr && row->seconds) return *row->seconds;
  if (row == nullptr && !link.walkable) return kInfinity;
  const Point& from = feed_.points[stops.first];
  const Point& to = feed_.points[stops.second];
  return from.known() && to.known() ? std::ceil(MetresBetween(from, to) / kWalkingMetresPerSecond)
                                    : 0;
}

Weight Transfers::Seconds(Stops stops, uint32_t from_trip, uint32_t to_trip) const {
  const auto holds = [&](const TransferEnd& end, uint32_t trip) {
    if (end.trip != kAny) return end.trip == trip;
    return end.route == kAny || (trip != kAny && end.route == feed_.trips[trip].route);
  };
  // Trips come before routes, and stops before stations.
  const auto rank = [&](const Transfer& row) {
    std::tuple<int, int, int> sum;
    for (const TransferEnd& end : {row.from, row.to}) {
      std::get<0>(sum) += end.trip != kAny ? 1 : 0;
      std::get<1>(sum) += end.trip == kAny && end.route != kAny ? 1 : 0;
      std::get<2>(sum) += feed_.is_station[end.stop] ? 0 : 1;
    }
    return sum;
  };
  const Link& link = links_.at(stops);
  const Transfer* best = nullptr;
  for (const Transfer* row : link.rows) {
    if (holds(row->from, from_trip) && holds(row->to, to_trip) &&
        (best == nullptr || rank(*row) > rank(*best)))
      best = row;
  }
  return SecondsBy(stops, link, best);
}

std::pair<Weight, bool> Transfers::LeastSeconds(Stops stops) const {
  const Link& link = links_.at(stops);
  const Weight general = Seconds(stops, kAny, kAny);
  Weight least = general;
  bool uniform = true;
  for (const Transfer* row : link.rows) {
    if (IsGeneral(*row)) continue;
    least = std::min(least, SecondsBy(stops, link, row));
    uniform &= SecondsBy(stops, link, row) == general;
  }
  return {least, uniform};
}

}  // namespace cairn::gtfs

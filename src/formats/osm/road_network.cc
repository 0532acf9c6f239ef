#include "src/formats/osm/road_network.h"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <set>

#include "src/base/text.h"
#include "src/formats/osm/pockets.h"
#include "src/graph/geo.h"

namespace cairn::osm {
namespace {

double ToThousandths(double value) { return std::round(value * 1000) / 1000; }

// Drops the ways that are open only as links, and meet the other ways at fewer than two nodes.
void DropIdleLinks(std::vector<Extract::Way>& ways) {
  std::unordered_map<int64_t, bool> on_other_way;
  for (const Extract::Way& way : ways) {
    if (!way.use.only_as_link) continue;
    for (const int64_t node : way.nodes) on_other_way[node] = false;
  }
  for (const Extract::Way& way : ways) {
    if (way.use.only_as_link) continue;
    for (const int64_t node : way.nodes) {
      if (const auto found = on_other_way.find(node); found != on_other_way.end())
        found->second = true;
    }
  }
  std::erase_if(ways, [&](const Extract::Way& way) {
    if (!way.use.only_as_link) return false;
    std::set<int64_t> joints(way.nodes.begin(), way.nodes.end());
    std::erase_if(joints, [&](int64_t node) { return !on_other_way.at(node); });
    return joints.size() < 2;
  });
}

class EdgeMaker {
 public:
  EdgeMaker(const Extract& extract, const Profile& profile, EdgeTable& table)
      : extract_(extract), profile_(profile), table_(table) {}

  void AddWay(const Extract::Way& way) {
    const std::optional<double> timetabled_kmh = TimetabledSpeed(way);
    for (size_t i = 1; i < way.nodes.size(); ++i) {
      if (way.nodes[i - 1] != way.nodes[i])
        AddSegment(way, way.nodes[i - 1], way.nodes[i], timetabled_kmh);
    }
  }

  const std::vector<int64_t>& way_of_edge() const { return way_of_edge_; }
  uint64_t cut_segments() const { return cut_segments_; }

 private:
  // Nothing for a ferry that leaves the extract, since its duration is for a length not known.
  std::optional<double> TimetabledSpeed(const Extract::Way& way) const {
    if (!way.use.seconds) return std::nullopt;
    double metres = 0;
    for (size_t i = 1; i < way.nodes.size(); ++i) {
      const Point& from = extract_.nodes.at(way.nodes[i - 1]).point;
      const Point& to = extract_.nodes.at(way.nodes[i]).point;
      if (!from.known() || !to.known()) return std::nullopt;
      metres += MetresBetween(from, to);
    }
    return metres > 0 ? std::optional(metres / *way.use.seconds * 3.6) : std::nullopt;
  }

  Vertex VertexOf(int64_t node) {
    const Vertex v = table_.vertex_ids.Intern(node);
    if (v == table_.points.size()) table_.points.push_back(extract_.nodes.at(node).point);
    return v;
  }

  void AddSegment(const Extract::Way& way, int64_t first, int64_t second,
                  std::optional<double> timetabled_kmh) {
    const Extract::Node& from = extract_.nodes.at(first);
    const Extract::Node& to = extract_.nodes.at(second);
    if (!from.point.known() || !to.point.known()) {
      ++cut_segments_;
      return;
    }
    const double metres = MetresBetween(from.point, to.point);
    // A light's delay is part of the edge that leads up to it. A turn rule would cost memory.
    const auto seconds = [&](Direction direction, const Extract::Node& head) {
      const WayUse::Passage& passage = way.use.passages[direction];
      if (passage.access == Access::kClosed) return kInfinity;
      return ToThousandths(metres / timetabled_kmh.value_or(passage.kmh) * 3.6 +
                           (head.use.signals[direction] ? profile_.signal_seconds : 0));
    };
    const auto is_local = [&](Direction direction) {
      return way.use.passages[direction].access == Access::kEndsOnly ||
             from.use.access == Access::kEndsOnly || to.use.access == Access::kEndsOnly;
    };
    const auto add = [&](const Edge& edge, Direction direction) {
      const auto e = static_cast<EdgeIndex>(table_.edges.size());
      table_.Append(edge);
      table_.roads.Set(e, {ToThousandths(metres), way.use.name, way.use.kinds});
      if (is_local(direction)) table_.roads.AddKinds(e, kLocal);
      way_of_edge_.push_back(way.id);
    };
    const Vertex source = VertexOf(first);
    const Vertex target = VertexOf(second);
    const Weight along = seconds(kForward, to);
    const Weight against = seconds(kBackward, from);
    // Kinds belong to a whole edge, so a street that is local one way only is two edges.
    if (along != kInfinity && is_local(kForward) == is_local(kBackward)) {
      add({source, target, along, against}, kForward);
      return;
    }
    if (along != kInfinity) add({source, target, along}, kForward);
    if (against != kInfinity) add({target, source, against}, kBackward);
  }

  const Extract& extract_;
  const Profile& profile_;
  EdgeTable& table_;
  std::vector<int64_t> way_of_edge_;
  uint64_t cut_segments_ = 0;
};

}  // namespace

Imported BuildRoadNetwork(Extract extract, const Profile& profile) {
  DropIdleLinks(extract.ways);
  Imported graph{.format = "OpenStreetMap"};
  EdgeTable& table = graph.table;
  EdgeMaker edges(extract, profile, table);
  for (const Extract::Way& way : extract.ways) edges.AddWay(way);
  if (table.edges.empty()) return graph;

  const Streets streets(extract, table, edges.way_of_edge());
  const TurnCosts turns = FindTurnCosts(extract.restrictions, streets, profile.u_turn_seconds);
  table.turns = AsTurnRules(turns, table);
  const uint64_t local = table.roads.CountOfKind(kLocal);
  const std::vector<EdgeIndex> pockets = FindPockets(streets, turns);
  for (const EdgeIndex e : pockets) table.roads.AddKinds(e, kLocal);

  graph.notes = {
      fmt::format("ways: {}; segments cut where they leave the extract: {}",
                  Grouped(extract.ways.size()), Grouped(edges.cut_segments())),
      fmt::format("turn restrictions: {} obeyed, {} not supported (malformed), {} not on these "
                  "roads; barriers: {}",
                  Grouped(turns.obeyed_restrictions), Grouped(extract.malformed_restrictions),
                  Grouped(extract.restrictions.size() - turns.obeyed_restrictions),
                  Grouped(turns.barriers)),
      fmt::format("edges for a trip's ends only: {} by their tags, {} that lie behind those",
                  Grouped(local), Grouped(pockets.size()))};
  return graph;
}

}  // namespace cairn::osm

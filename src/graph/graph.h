#pragma once

#include <cstdint>
#include <functional>
#include <memory>
#include <optional>
#include <vector>

#include "src/graph/closed_edges.h"
#include "src/graph/digraph.h"
#include "src/graph/edge_table.h"
#include "src/graph/places/place_index.h"
#include "src/graph/turns/junctions.h"

// The user's graph in memory: ids, edges, points and arcs.
namespace cairn {

// One version of the user's graph, ready to search. Vertices are numbered so that neighbours lie
// close in memory. A number, once given, keeps its id. Copies share what they do not change.
//
// Edges join the user's own vertices. Arcs also join the copies that turn rules make of them. In a
// graph that has just been loaded, the copies come last.
class Graph {
 public:
  explicit Graph(EdgeTable table, uint64_t version = 0);

  uint64_t version() const { return version_; }
  const Digraph& digraph() const { return digraph_; }
  Vertex vertex_count() const { return digraph_.vertex_count(); }  // Copies included.
  Vertex whole_count() const { return vertex_count() - junctions_.copy_count(); }
  const IdMap& vertex_ids() const { return vertex_ids_; }
  const IdMap& edge_ids() const { return edge_ids_; }
  const Edge& edge(EdgeIndex e) const { return edges_[e]; }

  // It includes deleted edges, and those that only a turn rule names.
  EdgeIndex edge_count() const { return edge_ids_.size(); }
  size_t CountEdges() const;  // Those that exist.
  const Junctions& junctions() const { return junctions_; }

  // No edge weighs less.
  Weight least_weight() const { return least_weight_; }

  // Null for an edge whose cost does not depend on the time.
  const Schedule* schedule(EdgeIndex e) const {
    return e < schedules_.size() ? schedules_[e].get() : nullptr;
  }
  size_t schedule_count() const { return schedule_count_; }

  // An empty one for an edge that did not come from a map.
  RoadView road(EdgeIndex e) const { return roads_[e]; }
  bool is_map() const { return roads_.has_lengths(); }

  const std::vector<KeptColumn>& kept() const { return kept_; }

  Surface surface() const { return surface_; }
  bool has_points() const { return !points_.empty(); }
  Point point(Vertex v) const {
    v = junctions_.Whole(v);
    return v < points_.size() ? points_[v] : Point{};
  }
  const PlaceIndex& place_index() const { return place_index_; }

  // A copy has the id of its whole.
  Id IdOf(Vertex v) const { return vertex_ids_[v]; }

  // A vertex exists while it is listed or an edge names it. A copy never does.
  bool Exists(Vertex v) const { return mentions_[v] > 0; }
  std::optional<Vertex> FindVertex(const Id& id) const;
  std::optional<EdgeIndex> FindEdge(const Id& id) const;

  // As the two above, but throw kUnknownVertex and kUnknownEdge.
  Vertex RequireVertex(const Id& id) const;
  EdgeIndex RequireEdge(const Id& id) const;

  // Append edges, open or closed, each once: those that end at `v`, or that join `a` and `b` either
  // way round. The vertices are no copies.
  void AppendEdgesAt(Vertex v, std::vector<EdgeIndex>& out) const;
  void AppendEdgesBetween(Vertex a, Vertex b, std::vector<EdgeIndex>& out) const;

  // Appends the ways over `e` from its source, or else from its target, even if that is closed.
  void AppendPassages(EdgeIndex e, bool along, std::vector<Passage>& out) const;

  // What the inner arc that leads to `copy` weighs. All that lead to an arrival are free.
  Weight TurnCost(Vertex copy) const { return digraph_.arcs(kBackward)[copy][0].weight; }

  // All rules, each once.
  std::vector<TurnRule> TurnRules() const;

  // A hash of which ids the edges join, whatever their weights, directions and order.
  uint64_t Shape() const;

  // Becomes the version that `delta` describes. Returns what that did to digraph(), less
  // perhaps some new weights that `sieve` has held back.
  std::vector<ArcChange> Apply(const GraphDelta& delta, const ChangeSieve& sieve = {});

 private:
  using Marks = std::vector<std::pair<Vertex, Junction::Mark>>;
  using Arcs = std::vector<std::pair<Vertex, Arc>>;

  static constexpr uint32_t kListed = 1;
  static constexpr uint32_t kEdgeEnd = 2;

  template <class Visit>
  void ForEachPart(Vertex v, const Visit& visit) const;
  template <class IsWanted>
  void AppendEdges(Vertex v, const IsWanted& is_wanted, std::vector<EdgeIndex>& out) const;

  // graph_changes.cc
  Vertex InternVertex(const Id& id);
  EdgeIndex InternEdge(const Id& id);
  void SetVertices(std::span<const GraphDelta::VertexState> states);
  void SetSchedule(EdgeIndex e, std::shared_ptr<const Schedule> schedule);
  void SetRoad(EdgeIndex e, const Road& road, std::vector<ArcChange>& changes);
  void SetValues(EdgeIndex e, std::span<const std::pair<std::string, double>> values);
  bool NoteCosts(const GraphDelta::Reweighing& costs, std::vector<ArcChange>& changes);
  void SetManyCosts(std::span<const GraphDelta::Reweighing> all, const ChangeSieve& sieve,
                    std::vector<ArcChange>& changes);
  void SetCosts(const GraphDelta::Reweighing& costs, std::vector<ArcChange>& changes);
  void SetEdge(EdgeIndex e, const Edge& edge, std::vector<ArcChange>& changes);
  void SetPlainEdge(EdgeIndex e, const Edge& edge, std::vector<ArcChange>& changes);
  void CountEnds(EdgeIndex e, int sign);

  // graph_turns.cc
  bool IsLocal(EdgeIndex e) const { return (road(e).kinds & kLocal) != 0; }
  bool IsPlain(const Edge& edge) const {
    return junctions_.at(edge.source) == nullptr && junctions_.at(edge.target) == nullptr;
  }
  Digraph Expand(const std::vector<TurnRule>& rules);
  SharedRule Number(const TurnRule& row);
  Marks MarksOf(const SharedRule& rule) const;
  void LayOut(Vertex v);
  void AppendArcs(EdgeIndex e, Arcs& arcs) const;
  void Rewire(std::vector<Vertex> around, EdgeIndex e, const std::function<void()>& change,
              std::vector<ArcChange>& changes);
  void Enforce(std::span<const SharedRule> dropped, std::span<const SharedRule> added,
               std::vector<ArcChange>& changes);
  void SetTurns(std::span<const GraphDelta::TurnState> states, std::vector<ArcChange>& changes);

  uint64_t version_;
  IdMap vertex_ids_;
  IdMap edge_ids_;
  PagedVector<Edge> edges_;
  PagedVector<uint32_t> mentions_;  // By vertex: kListed, and kEdgeEnd for each end of an edge.
  Digraph digraph_;
  ClosedEdges closed_;
  Weight least_weight_ = kInfinity;
  PagedVector<Point> points_;
  Surface surface_;
  PagedVector<std::shared_ptr<const Schedule>> schedules_;  // By edge.
  size_t schedule_count_ = 0;
  RoadTable roads_;
  std::vector<KeptColumn> kept_;
  Junctions junctions_;
  PlaceIndex place_index_;
};

}  // namespace cairn

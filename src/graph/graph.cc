#include "src/graph/graph.h"

#include <mutex>
#include <numeric>
#include <utility>

#include "src/base/error.h"
#include "src/base/hash.h"
#include "src/graph/snapper.h"

namespace cairn {
namespace {

template <class Visit>
void ForEachArc(EdgeIndex e, const Edge& edge, const Visit& visit) {
  if (edge.cost != kInfinity) visit(edge.source, Arc{edge.target, e, edge.cost});
  if (edge.reverse_cost != kInfinity) visit(edge.target, Arc{edge.source, e, edge.reverse_cost});
}

// Numbers the vertices in the order of a depth-first walk that ignores direction. It reads no
// weights, so the numbering outlasts changes to them.
BigVector<Vertex> LocalityOrder(Vertex vertex_count, const BigVector<Edge>& edges) {
  BigVector<uint32_t> first(size_t{vertex_count} + 1);
  for (const Edge& edge : edges) {
    ++first[edge.source];
    ++first[edge.target];
  }
  std::partial_sum(first.begin(), first.end(), first.begin());
  BigVector<Vertex> neighbours(2 * edges.size());
  for (const Edge& edge : edges) {
    neighbours[--first[edge.source]] = edge.target;
    neighbours[--first[edge.target]] = edge.source;
  }

  BigVector<Vertex> number(vertex_count, kNoVertex);
  std::vector<Vertex> stack;
  Vertex next = 0;
  const auto discover = [&](Vertex v) {
    if (number[v] != kNoVertex) return;
    number[v] = next++;
    stack.push_back(v);
  };
  for (Vertex root = 0; root < vertex_count; ++root) {
    discover(root);
    while (!stack.empty()) {
      const Vertex v = stack.back();
      stack.pop_back();
      for (uint32_t i = first[v]; i < first[v + 1]; ++i) discover(neighbours[i]);
    }
  }
  return number;
}

}  // namespace

struct Graph::LazySnapper {
  std::once_flag built;
  std::unique_ptr<Snapper> snapper;
};

Graph::Graph(EdgeTable table, uint64_t version)
    : version_(version),
      vertex_ids_(std::move(table.vertex_ids)),
      edge_ids_(std::move(table.edge_ids)),
      edges_(std::move(table.edges)),
      listed_(vertex_ids_.size(), true),
      edge_ends_(vertex_ids_.size()),
      points_(table.points.empty() ? 0 : vertex_ids_.size()),
      snapper_(std::make_shared<LazySnapper>()) {
  const Vertex count = vertex_ids_.size();
  const BigVector<Vertex> number = LocalityOrder(count, edges_);
  vertex_ids_.Renumber(number);
  for (Vertex v = count - table.unlisted; v < count; ++v) listed_[number[v]] = false;
  for (Edge& edge : edges_) {
    edge.source = number[edge.source];
    edge.target = number[edge.target];
    ++edge_ends_[edge.source];
    ++edge_ends_[edge.target];
  }
  digraph_ = Digraph(count, [&](const auto& add) {
    for (EdgeIndex e = 0; e < edges_.size(); ++e) ForEachArc(e, edges_[e], add);
  });
  for (size_t v = 0; v < table.points.size(); ++v) points_[number[v]] = table.points[v];
  for (JunctionPart& part : table.junction_parts) {
    part.part = number[part.part];
    part.junction = number[part.junction];
  }
  fixed_ = std::make_shared<Fixed>(
      Fixed{Junctions(table.junction_parts), std::move(table.timetable), std::move(table.roads)});
}

const Snapper& Graph::snapper() const {
  std::call_once(snapper_->built, [&] { snapper_->snapper = std::make_unique<Snapper>(*this); });
  return *snapper_->snapper;
}

std::optional<Vertex> Graph::FindVertex(const Id& id) const {
  const std::optional<Vertex> v = vertex_ids_.Find(id);
  return v && Exists(*v) ? v : std::nullopt;
}

std::optional<EdgeIndex> Graph::FindEdge(const Id& id) const {
  const std::optional<EdgeIndex> e = edge_ids_.Find(id);
  return e && edges_[*e].source != kNoVertex ? e : std::nullopt;
}

Vertex Graph::RequireVertex(const Id& id) const {
  if (const std::optional<Vertex> v = FindVertex(id)) return *v;
  throw Error(ErrorCode::kUnknownVertex, "no vertex " + Describe(id) + " in the graph");
}

EdgeIndex Graph::RequireEdge(const Id& id) const {
  if (const std::optional<EdgeIndex> e = FindEdge(id)) return *e;
  throw Error(ErrorCode::kUnknownEdge, "no edge " + Describe(id) + " in the graph");
}

uint64_t Graph::Shape() const {
  std::vector<uint64_t> hashes(vertex_count());
  for (Vertex v = 0; v < vertex_count(); ++v) {
    const Id id = vertex_ids_[v];
    const auto* integer = std::get_if<int64_t>(&id);
    hashes[v] = integer != nullptr ? Mix(0, *integer) : HashText(std::get<std::string>(id));
  }
  uint64_t sum = 0;
  for (const Edge& edge : edges_) {
    if (edge.source != kNoVertex) sum += Mix(0, hashes[edge.source] + hashes[edge.target]);
  }
  return sum;
}

std::vector<ArcChange> Graph::Apply(const GraphDelta& delta) {
  for (const GraphDelta::VertexState& state : delta.vertices) SetVertex(state);
  std::vector<ArcChange> changes;
  for (const auto& [id, row] : delta.edges) {
    if (!row && !edge_ids_.Find(id)) continue;
    const EdgeIndex e = edge_ids_.Intern(id);
    edges_.resize(edge_ids_.size());
    Edge edge;
    if (row) {
      edge = {InternVertex(row->source), InternVertex(row->target), row->cost, row->reverse_cost};
    }
    if (edge != edges_[e]) SetEdge(e, edge, changes);
  }
  version_ = delta.version;
  return changes;
}

Vertex Graph::InternVertex(const Id& id) {
  const Vertex v = vertex_ids_.Intern(id);
  if (v == vertex_count()) {
    listed_.push_back(false);
    edge_ends_.push_back(0);
    digraph_.Grow(v + 1);
  }
  return v;
}

void Graph::SetVertex(const GraphDelta::VertexState& state) {
  if (!state.listed && !vertex_ids_.Find(state.id)) return;
  const Vertex v = InternVertex(state.id);
  listed_[v] = state.listed;
  const Point old = point(v);
  if (old.known() ? old.x == state.point.x && old.y == state.point.y : !state.point.known()) return;
  points_.resize(vertex_count());
  points_[v] = state.point;
  snapper_ = std::make_shared<LazySnapper>();
}

void Graph::SetEdge(EdgeIndex e, const Edge& edge, std::vector<ArcChange>& changes) {
  const Edge old = std::exchange(edges_[e], edge);
  ForEachArc(e, old, [&](Vertex tail, const Arc& arc) { digraph_.Erase(tail, arc); });
  ForEachArc(e, edge, [&](Vertex tail, const Arc& arc) { digraph_.Insert(tail, arc); });

  const auto report = [&](const Edge& before, const Edge& after, Vertex source, Vertex target) {
    if (before.cost != after.cost) changes.push_back({source, target, before.cost, after.cost});
    if (before.reverse_cost != after.reverse_cost) {
      changes.push_back({target, source, before.reverse_cost, after.reverse_cost});
    }
  };
  if (old.source == edge.source && old.target == edge.target) {
    report(old, edge, edge.source, edge.target);
    return;
  }
  if (old.source != kNoVertex) {
    report(old, Edge{}, old.source, old.target);
    --edge_ends_[old.source];
    --edge_ends_[old.target];
  }
  if (edge.source != kNoVertex) {
    report(Edge{}, edge, edge.source, edge.target);
    ++edge_ends_[edge.source];
    ++edge_ends_[edge.target];
  }
}

}  // namespace cairn

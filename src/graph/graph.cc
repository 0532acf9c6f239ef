#include "src/graph/graph.h"

#include <algorithm>
#include <future>
#include <numeric>
#include <utility>

#include "src/base/error.h"
#include "src/base/hash.h"
#include "src/graph/spelling.h"

namespace cairn {
namespace {

constexpr size_t kLeastEdgesShared = 20'000;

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

Graph::Graph(EdgeTable table, uint64_t version)
    : version_(version),
      vertex_ids_(std::move(table.vertex_ids)),
      edge_ids_(std::move(table.edge_ids)),
      surface_(table.surface),
      roads_(std::move(table.roads)),
      kept_(std::move(table.kept)) {
  const Vertex count = vertex_ids_.size();
  const BigVector<Vertex> number = LocalityOrder(count, table.edges);
  for (Edge& edge : table.edges) {
    edge.source = number[edge.source];
    edge.target = number[edge.target];
  }
  const bool plain = table.turns.empty() && roads_.CountOfKind(kLocal) == 0;
  const bool shared = plain && table.edges.size() >= kLeastEdgesShared;
  auto plain_arcs = std::async(shared ? std::launch::async : std::launch::deferred, [&] {
    return Digraph(count, [&](const auto& add) {
      for (EdgeIndex e = 0; e < table.edges.size(); ++e) ForEachArcOf(e, table.edges[e], add);
    });
  });

  vertex_ids_.Renumber(number);
  BigVector<Vertex> row_of(count);
  for (Vertex v = 0; v < count; ++v) row_of[number[v]] = v;
  BigVector<uint32_t> mentions(count, kListed);  // Pages are slow to write at random.
  for (Vertex v = count - table.unlisted; v < count; ++v) mentions[number[v]] = 0;
  for (EdgeIndex e = 0; e < table.edges.size(); ++e) {
    const Edge& edge = table.edges[e];
    closed_.Note(e, edge, /*moved=*/true);
    mentions[edge.source] += kEdgeEnd;
    mentions[edge.target] += kEdgeEnd;
    least_weight_ = std::min({least_weight_, edge.cost, edge.reverse_cost});
  }
  edges_ = {table.edges.size(), [&](size_t e) { return table.edges[e]; }};
  mentions_ = {count, [&](size_t v) { return mentions[v]; }};
  points_ = {table.points.empty() ? 0 : count, [&](size_t v) {
               return row_of[v] < table.points.size() ? table.points[row_of[v]] : Point{};
             }};
  for (auto& [e, schedule] : table.timetable)
    SetSchedule(e, std::make_shared<Schedule>(std::move(schedule)));
  for (TurnRule& rule : table.turns) {
    if (rule.spelling.empty()) rule.spelling = SpellTurnPath(rule.path);
  }
  digraph_ = plain ? plain_arcs.get() : Expand(table.turns);
  digraph_.ShareMirroredLists();
}

size_t Graph::CountEdges() const {
  size_t count = 0;
  for (EdgeIndex e = 0; e < edge_count(); ++e) count += edges_[e].exists() ? 1 : 0;
  return count;
}

std::optional<Vertex> Graph::FindVertex(const Id& id) const {
  const std::optional<Vertex> v = vertex_ids_.Find(id);
  return v && Exists(*v) ? v : std::nullopt;
}

std::optional<EdgeIndex> Graph::FindEdge(const Id& id) const {
  const std::optional<EdgeIndex> e = edge_ids_.Find(id);
  return e && edges_[*e].exists() ? e : std::nullopt;
}

Vertex Graph::RequireVertex(const Id& id) const {
  if (const std::optional<Vertex> v = FindVertex(id)) return *v;
  if (const std::optional<Vertex> v = FindVertex(StoredVertexId(*this, id))) return *v;
  throw Error(ErrorCode::kUnknownVertex, "no vertex " + Describe(id) + " in the graph");
}

EdgeIndex Graph::RequireEdge(const Id& id) const {
  if (const std::optional<EdgeIndex> e = FindEdge(id)) return *e;
  if (const std::optional<EdgeIndex> e = FindEdge(StoredEdgeId(*this, id))) return *e;
  throw Error(ErrorCode::kUnknownEdge, "no edge " + Describe(id) + " in the graph");
}

template <class Visit>
void Graph::ForEachPart(Vertex v, const Visit& visit) const {
  visit(v);
  if (const Junction* junction = junctions_.at(v)) std::ranges::for_each(junction->copies, visit);
}

// Those at `v` whose other end is wanted.
template <class IsWanted>
void Graph::AppendEdges(Vertex v, const IsWanted& is_wanted, std::vector<EdgeIndex>& out) const {
  const auto first = std::ssize(out);
  ForEachPart(v, [&](Vertex part) {
    for (const Direction direction : {kForward, kBackward}) {
      for (const Arc& arc : digraph_.arcs(direction)[part]) {
        if (arc.edge != kInnerEdge && is_wanted(junctions_.Whole(arc.head)))
          out.push_back(arc.edge);
      }
    }
  });
  for (const EdgeIndex e : closed_.near(v)) {
    const Edge& edge = edges_[e];
    if ((edge.source == v && is_wanted(edge.target)) ||
        (edge.target == v && is_wanted(edge.source)))
      out.push_back(e);
  }
  std::sort(out.begin() + first, out.end());
  out.erase(std::unique(out.begin() + first, out.end()), out.end());
}

void Graph::AppendEdgesAt(Vertex v, std::vector<EdgeIndex>& out) const {
  AppendEdges(
      v, [](Vertex /*other*/) { return true; }, out);
}

// It looks at the end that has fewer edges, since the other may be a hub.
void Graph::AppendEdgesBetween(Vertex a, Vertex b, std::vector<EdgeIndex>& out) const {
  constexpr uint32_t kFewEdges = 16;
  if (mentions_[a] > kFewEdges * kEdgeEnd && mentions_[a] > mentions_[b]) std::swap(a, b);
  AppendEdges(
      a, [&](Vertex other) { return other == b; }, out);
}

uint64_t Graph::Shape() const {
  BigVector<uint64_t> hashes(vertex_count());
  for (Vertex v = 0; v < vertex_count(); ++v) {
    const Id id = vertex_ids_[v];
    const auto* integer = std::get_if<int64_t>(&id);
    hashes[v] = integer != nullptr ? Mix(0, *integer) : HashText(std::get<std::string>(id));
  }
  uint64_t sum = 0;
  for (EdgeIndex e = 0; e < edge_count(); ++e) {
    const Edge& edge = edges_[e];
    if (edge.exists()) sum += Mix(0, hashes[edge.source] + hashes[edge.target]);
  }
  return sum;
}

}  // namespace cairn

#include "tests/support/model.h"

#include <algorithm>
#include <cmath>

namespace cairn {

Weight DrawWeight(Weights weights, Random& random) {
  const auto small = static_cast<Weight>(1 + random.Below(100));
  switch (weights) {
    case Weights::kEqual:
      return 3;
    case Weights::kWithZeros:
      return static_cast<Weight>(random.Below(3));
    case Weights::kHuge:
      return random.Below(3) == 0 ? small : static_cast<Weight>(random.Below(uint64_t{1} << 43U));
    case Weights::kReal:
      return random.Fraction() * 1e-3;
    case Weights::kMixedScales:
      return random.Fraction() * std::pow(10.0, static_cast<double>(random.Below(19)) - 9);
    case Weights::kMostlyFree:
      return random.Below(10) == 0 ? small : 0;
    case Weights::kExtremeScales:
      return std::pow(10.0, static_cast<double>(random.Below(25)) - 9) * (1 + random.Fraction());
    case Weights::kTied:
      return random.Below(2) == 0 ? 1 : std::sqrt(2);
    case Weights::kTenths:
      return small / 10;
    default:
      return small;
  }
}

bool SameDistance(Weight found, Weight right) {
  if (found == right) return true;
  const bool whole = right == std::trunc(right) && found == std::trunc(found);
  return !whole && std::abs(found - right) <= 1e-9 * std::min(found, right);
}

Model Model::RandomGraph(int vertex_count, Weights weights, Random& random) {
  Model model;
  for (int64_t i = 0; i < vertex_count; ++i)
    model.vertices.push_back(i % 7 == 6 ? (int64_t{1} << 62U) + i : i % 11 == 10 ? -i : i + 1);
  const int width = std::max(2, static_cast<int>(std::sqrt(vertex_count)));
  const auto add = [&](int a, int b) {
    if (b >= vertex_count) return;
    if (random.Below(2) == 0) std::swap(a, b);
    const Weight cost = DrawWeight(weights, random);
    const uint64_t kind = random.Below(4);
    model.edges[3 * std::ssize(model.edges) + 1] = {model.vertices[a], model.vertices[b], cost,
                                                    kind == 0   ? kInfinity
                                                    : kind == 1 ? DrawWeight(weights, random)
                                                                : cost};
  };
  for (int v = 0; v < vertex_count; ++v) {
    if (random.Below(8) != 0 && (v + 1) % width != 0) add(v, v + 1);
    if (random.Below(3) != 0 && v / width != width - 3) add(v, v + width);
    if (random.Below(25) == 0) add(v, v + static_cast<int>(random.Below(2)));
    if (random.Below(60) == 0) add(v, static_cast<int>(random.Below(v + 1)));
  }
  return model;
}

EdgeTable Model::ToTable() const {
  EdgeTable table;
  const auto width = std::max<size_t>(2, static_cast<size_t>(std::sqrt(vertices.size())));
  for (const int64_t id : vertices) {
    const size_t v = table.vertex_ids.Intern(id);
    const size_t row = v / width;
    table.points.push_back({static_cast<double>(v % width), static_cast<double>(row)});
  }
  for (const auto& [id, row] : edges) {
    table.edge_ids.Intern(id);
    table.edges.push_back({table.vertex_ids.Intern(row.source), table.vertex_ids.Intern(row.target),
                           row.cost, row.reverse_cost});
  }
  return table;
}

int64_t Model::AnyEdge(Random& random) const {
  return std::next(edges.begin(), static_cast<ptrdiff_t>(random.Below(edges.size())))->first;
}

Weight Model::Distance(int64_t from, int64_t to) const {
  if (!lemon_) {
    for (const int64_t id : vertices) numbers_.emplace(id, numbers_.size());
    std::vector<PlainArc> arcs;
    for (const auto& [id, row] : edges) {
      if (row.cost != kInfinity)
        arcs.push_back({numbers_.at(row.source), numbers_.at(row.target), row.cost});
      if (row.reverse_cost != kInfinity)
        arcs.push_back({numbers_.at(row.target), numbers_.at(row.source), row.reverse_cost});
    }
    lemon_ = MakeLemon(static_cast<uint32_t>(numbers_.size()), arcs, /*whole=*/false);
  }
  return lemon_->Distance(numbers_.at(from), numbers_.at(to));
}

Model Model::Without(const std::set<int64_t>& closed_edges,
                     const std::set<int64_t>& closed_vertices) const {
  Model rest;
  rest.vertices = vertices;
  rest.edges = edges;
  std::erase_if(rest.edges, [&](const auto& entry) {
    return closed_edges.contains(entry.first) || closed_vertices.contains(entry.second.source) ||
           closed_vertices.contains(entry.second.target);
  });
  return rest;
}

EdgeChange Model::Change(Weights weights, bool structural, Random& random) {
  lemon_.reset();
  const int64_t id = AnyEdge(random);
  const Row old = edges[id];
  const Weight cost = random.Below(6) == 0 ? kInfinity : DrawWeight(weights, random);
  const uint64_t kind = random.Below(structural ? 20 : 15);
  if (kind < 8) return {.edge = id, .cost = edges[id].cost = cost};
  if (kind < 12 || (kind < 15 && old.cost == kInfinity))
    return {.edge = id, .reverse_cost = edges[id].reverse_cost = cost};
  if (kind < 15) {
    for (auto& [other, row] : edges) {
      if (row.source == old.source && row.target == old.target && row.cost != kInfinity)
        row.cost = cost;
      if (row.target == old.source && row.source == old.target && row.reverse_cost != kInfinity)
        row.reverse_cost = cost;
    }
    return {.from = old.source, .to = old.target, .cost = cost};
  }
  if (kind == 15 && edges.size() > 1) {
    edges.erase(id);
    return {.edge = id, .remove = true};
  }
  if (kind == 16) vertices.push_back(++next_id_);
  const Row row{old.source,
                kind == 16   ? vertices.back()
                : kind == 17 ? old.target
                             : AnyVertex(random),
                cost, DrawWeight(weights, random)};
  edges[++next_id_] = row;
  return {next_id_, row.source, row.target, row.cost, row.reverse_cost};
}

GraphDelta Model::DeltaFor(const std::vector<EdgeChange>& changes, uint64_t version) const {
  GraphDelta delta{.version = version};
  const auto restate = [&](int64_t id) {
    const auto found = edges.find(id);
    delta.edges.push_back({id, std::nullopt});
    if (found != edges.end()) {
      delta.edges.back().row = {found->second.source, found->second.target, found->second.cost,
                                found->second.reverse_cost};
    }
  };
  for (const EdgeChange& change : changes) {
    if (change.edge) restate(std::get<int64_t>(*change.edge));
    if (change.edge && change.to) delta.vertices.push_back({*change.to, true, {0, 0}});
    for (const auto& [id, row] : edges) {
      if (!change.edge && (change.from == Id(row.source) || change.from == Id(row.target)))
        restate(id);
    }
  }
  for (const int64_t id : vertices) {
    if (!changes.empty() && changes.back().remove)
      delta.vertices.push_back({id, true, {static_cast<double>(id % 5), 1}});
  }
  return delta;
}

GraphDelta Model::Report(const Graph& graph, double share, Weights weights, Random& random) {
  lemon_.reset();
  GraphDelta delta{.version = graph.version() + 1};
  const int64_t certain = AnyEdge(random);
  for (auto& [id, row] : edges) {
    if (id != certain && random.Fraction() >= share) continue;
    for (Weight* cost : {&row.cost, &row.reverse_cost}) {
      const bool flips = random.Below(*cost == kInfinity ? 8 : 40) == 0;
      *cost = flips == (*cost == kInfinity) ? DrawWeight(weights, random) : kInfinity;
    }
    delta.weights.push_back({graph.RequireEdge(id), row.cost, row.reverse_cost});
  }
  return delta;
}

testing::AssertionResult Model::Agrees(const Graph& graph, int64_t from, int64_t to,
                                       const Route& route, bool path) const {
  const auto failure = [&] {
    return testing::AssertionFailure() << "from " << from << " to " << to << ": ";
  };
  const Weight right = Distance(from, to);
  if (!SameDistance(route.distance, right))
    return failure() << route.distance << ", but LEMON gives " << right;
  if (!path || right == kInfinity) return testing::AssertionSuccess();
  int64_t at = from;
  Weight length = 0;
  std::set<int64_t> visited = {from};
  for (const Step& step : route.steps) {
    const Row& row = edges.at(std::get<int64_t>(graph.edge_ids()[step.edge]));
    const int64_t next = std::get<int64_t>(graph.IdOf(step.vertex));
    length += row.source == at && row.target == next   ? row.cost
              : row.target == at && row.source == next ? row.reverse_cost
                                                       : kInfinity;
    at = next;
    if (!visited.insert(at).second) return failure() << "the path visits " << at << " twice";
  }
  if (at != to || !SameDistance(length, right))
    return failure() << "the path ends at " << at << " after " << length << ", not " << right;
  return testing::AssertionSuccess();
}

}  // namespace cairn

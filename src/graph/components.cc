#include "src/graph/components.h"

#include <algorithm>
#include <utility>

namespace cairn {
namespace {

// The vertices in the order in which a depth-first search finishes them.
std::vector<Vertex> FinishOrder(const Digraph& graph) {
  std::vector<Vertex> finished;
  std::vector<bool> seen(graph.vertex_count());
  std::vector<std::pair<Vertex, uint32_t>> stack;  // A vertex and its next arc.
  for (Vertex root = 0; root < graph.vertex_count(); ++root) {
    if (seen[root]) continue;
    seen[root] = true;
    stack.emplace_back(root, 0);
    while (!stack.empty()) {
      auto& [v, next] = stack.back();
      const std::span<const Arc> arcs = graph.arcs(kForward)[v];
      if (next == arcs.size()) {
        finished.push_back(v);
        stack.pop_back();
      } else if (const Vertex head = arcs[next++].head; !seen[head]) {
        seen[head] = true;
        stack.emplace_back(head, 0);
      }
    }
  }
  return finished;
}

}  // namespace

uint32_t Components::largest_size() const { return sizes.empty() ? 0 : std::ranges::max(sizes); }

// Kosaraju's algorithm.
Components StrongComponents(const Digraph& graph) {
  constexpr uint32_t kUnassigned = UINT32_MAX;
  Components components{std::vector<uint32_t>(graph.vertex_count(), kUnassigned), {}};
  std::vector<Vertex> stack;
  const auto assign = [&](Vertex v) {
    if (components.of_vertex[v] != kUnassigned) return;
    components.of_vertex[v] = static_cast<uint32_t>(components.sizes.size() - 1);
    ++components.sizes.back();
    stack.push_back(v);
  };
  for (std::vector<Vertex> roots = FinishOrder(graph); !roots.empty(); roots.pop_back()) {
    if (components.of_vertex[roots.back()] != kUnassigned) continue;
    components.sizes.push_back(0);
    assign(roots.back());
    while (!stack.empty()) {
      const Vertex v = stack.back();
      stack.pop_back();
      for (const Arc& arc : graph.arcs(kBackward)[v]) assign(arc.head);
    }
  }
  return components;
}

}  // namespace cairn

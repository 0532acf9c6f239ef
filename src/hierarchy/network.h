#pragma once

#include <optional>
#include <span>
#include <vector>

#include "src/graph/graph.h"
#include "src/hierarchy/hierarchy.h"
#include "src/search/route.h"

// A graph together with its contraction.
namespace cairn {

// Without a hierarchy the whole graph is the core, so all that works on cores serves both kinds.
// Copies share what they do not change.
class Network {
 public:
  // `order` lists the vertices to contract. If it has any, the core starts with `first_nodes`.
  explicit Network(Graph graph, std::span<const Vertex> order = {}, const CellLimits& limits = {},
                   std::span<const Vertex> first_nodes = {});

  const Graph& graph() const { return graph_; }
  const Hierarchy* hierarchy() const { return hierarchy_ ? &*hierarchy_ : nullptr; }

  const Digraph& core() const {
    return hierarchy_ ? hierarchy_->core().digraph() : graph_.digraph();
  }
  Vertex VertexOf(Node node) const { return hierarchy_ ? hierarchy_->vertex(node) : node; }
  Id IdOf(Node node) const { return graph_.vertex_ids()[VertexOf(node)]; }
  std::optional<Node> NodeOf(Vertex v) const;
  // `v` itself if it is a node, or else one of the nodes that a walk up from it ends at.
  std::optional<Node> NodeAbove(Vertex v) const;

  // Appends `entries`, whose vertices differ, as terminals. Two make one where a single walk can
  // start from both, as it can from the ends of an edge.
  void AppendTerminals(std::span<const Entry> entries, std::vector<Terminal>& terminals) const;

  // Returns what `delta` did to the core. What it did to the graph is appended to `log`.
  std::vector<ArcChange> Apply(const GraphDelta& delta, std::vector<ArcChange>* log = nullptr);

  // Goes on to `graph`, which `changes` have made from graph(). Returns what they did to the core.
  std::vector<ArcChange> Follow(Graph graph, std::vector<ArcChange> changes);

  // The memory beyond the graph's own.
  size_t index_bytes() const { return hierarchy_ ? hierarchy_->bytes() : 0; }

 private:
  Graph graph_;
  std::optional<Hierarchy> hierarchy_;
};

}  // namespace cairn

#pragma once

#include <memory>
#include <span>
#include <vector>

#include "src/base/paged_vector.h"
#include "src/graph/adjacency.h"
#include "src/graph/turns/junction.h"

// Turn rules as copies of vertices, so that every search sees a plain graph.
namespace cairn {

// One way over an edge, in one direction.
struct Passage {
  Vertex state;      // The copy at which a route turns onto the edge.
  Weight turn_cost;  // Between that and `tail`, which are one vertex if the turn is free.
  Vertex tail;
  Vertex head;
};

// A graph's turn rules and junctions. Copies share what they do not change. Only Graph edits them,
// since it must lay its arcs anew when they change.
class Junctions {
 public:
  bool empty() const { return by_vertex_.empty(); }
  Vertex copy_count() const { return copy_count_; }
  size_t rule_count() const { return rule_count_; }

  // Null where nothing matters of how a route has come.
  const Junction* at(Vertex v) const {
    return v < by_vertex_.size() ? by_vertex_[v].get() : nullptr;
  }

  // Each gives `v` itself where nothing is copied.
  Vertex Whole(Vertex v) const {
    return v < whole_.size() && whole_[v] != kNoVertex ? whole_[v] : v;
  }
  Vertex Arrival(Vertex v) const { return at(v) != nullptr ? at(v)->arrival() : v; }

  // The state in which a route goes on after a stop in `state`: it may take local roads again.
  Vertex AfterStop(Vertex state) const;

  // Appends `v` and all its copies.
  void AppendParts(Vertex v, std::vector<Vertex>& out) const;

  // Those that name `e`, whether or not it exists.
  std::span<const SharedRule> RulesOn(EdgeIndex e) const {
    return e < rules_.size() ? std::span(rules_[e]) : std::span<const SharedRule>();
  }

  // Appends the ways from `tail` to `head` over `e`. The first is that of a route which starts
  // there.
  void AppendPassages(EdgeIndex e, Vertex tail, Vertex head, bool local,
                      std::vector<Passage>& out) const;

  // Calls visit(tail, arc) for the arcs between the copies of `v`.
  template <class Visit>
  void ForEachInnerArc(Vertex v, const Visit& visit) const {
    const Junction* junction = at(v);
    if (junction == nullptr || junction->states.size() < 2) return;
    for (const Junction::State& state : junction->states) {
      visit(state.vertex, Arc{junction->arrival(), kInnerEdge, 0});
      for (const Junction::Turn& turn : state.turns) {
        if (turn.cost != kInfinity) visit(state.vertex, Arc{turn.copy, kInnerEdge, turn.cost});
      }
    }
  }

 private:
  friend class Graph;

  Junction& Edit(Vertex v);
  void AddCopy(Vertex copy, Vertex whole);
  void List(const SharedRule& rule);
  void Unlist(std::vector<SharedRule> rules);

  PagedVector<Shared<Junction>> by_vertex_;
  PagedVector<Vertex> whole_;                   // By vertex. kNoVertex unless it is a copy.
  PagedVector<std::vector<SharedRule>> rules_;  // By edge.
  Vertex copy_count_ = 0;
  size_t rule_count_ = 0;
};

}  // namespace cairn

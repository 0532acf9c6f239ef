#pragma once

#include <array>
#include <cstdint>
#include <functional>
#include <span>

#include "src/graph/adjacency.h"

// The arcs that searches run on.
namespace cairn {

// Weighted arcs, listed from both ends. Copies share what they do not change.
class Digraph {
 public:
  Digraph() = default;

  // `for_each_arc(add)` calls add(tail, arc) for every arc. It is run twice.
  template <class ListArcs>
  Digraph(Vertex vertex_count, const ListArcs& for_each_arc) : vertex_count_(vertex_count) {
    std::array<BigVector<uint32_t>, 2> degrees;
    degrees.fill(BigVector<uint32_t>(vertex_count));
    for_each_arc([&](Vertex tail, const Arc& arc) {
      ++degrees[kForward][tail];
      ++degrees[kBackward][arc.head];
      ++arc_count_;
    });
    std::array next = {sides_[kForward].LayOut(degrees[kForward]),
                       sides_[kBackward].LayOut(degrees[kBackward])};
    for_each_arc([&](Vertex tail, const Arc& arc) {
      *next[kForward][tail]++ = arc;
      *next[kBackward][arc.head]++ = {tail, arc.edge, arc.weight};
    });
  }

  Vertex vertex_count() const { return vertex_count_; }
  size_t arc_count() const { return arc_count_; }
  size_t bytes() const { return sides_[kForward].bytes() + sides_[kBackward].bytes(); }

  // In the backward lists, `head` is where the arc comes from.
  const Adjacency& arcs(Direction direction) const { return sides_[direction]; }

  // Calls visit(tail, arc).
  template <class Visit>
  void ForEachArc(const Visit& visit) const {
    for (Vertex tail = 0; tail < vertex_count(); ++tail) {
      for (const Arc& arc : sides_[kForward][tail]) visit(tail, arc);
    }
  }

  // Where edges cost the same both ways, the arcs into a vertex are listed just as those out of it.
  // This keeps such lists once, until they change.
  void ShareMirroredLists();

  // Gives every arc the weight weight_of(tail, arc), and calls note(tail, arc, weight) once for
  // each that had another. It goes through memory in order, and shares the lists that are mirrored.
  // See Adjacency::ReweighPage() for `source_of`.
  template <class SourceOf, class WeightOf, class Note>
  void ReweighAll(const SourceOf& source_of, const WeightOf& weight_of, const Note& note) {
    for (Vertex first = 0; first < vertex_count_; first += Adjacency::kPage) {
      sides_[kForward].ReweighPage(first, source_of, [&](Vertex tail, const Arc& arc) {
        const Weight weight = weight_of(tail, arc);
        if (weight != arc.weight) note(tail, arc, weight);
        return weight;
      });
      sides_[kBackward].ReweighPage(first, source_of, [&](Vertex head, const Arc& arc) {
        return weight_of(arc.head, Arc{head, arc.edge, arc.weight});
      });
      sides_[kBackward].SharePageIfEqual(first, sides_[kForward]);
    }
  }

  void Grow(Vertex vertex_count);
  void Insert(Vertex tail, const Arc& arc);

  // These two need an arc from `tail` with the same head and edge. Reweigh returns its old weight.
  Weight Reweigh(Vertex tail, const Arc& arc);
  void Erase(Vertex tail, const Arc& arc);

 private:
  std::array<Adjacency, 2> sides_;
  Vertex vertex_count_ = 0;
  size_t arc_count_ = 0;
};

// Calls visit(tail, arc) for the open directions of an edge, whatever turn rules say.
template <class Visit>
void ForEachArcOf(EdgeIndex e, const Edge& edge, const Visit& visit) {
  if (edge.cost != kInfinity) visit(edge.source, Arc{edge.target, e, edge.cost});
  if (edge.reverse_cost != kInfinity) visit(edge.target, Arc{edge.source, e, edge.reverse_cost});
}

// An arc that appeared, vanished or changed its weight. Absent arcs weigh kInfinity.
struct ArcChange {
  Vertex tail;
  Vertex head;
  Weight before;
  Weight after;
};

// Says whether a new weight of an arc from `tail` is worth listing. Once it has said no, it
// always does for that tail. An empty one lets all pass.
using ChangeSieve = std::function<bool(Vertex tail)>;

}  // namespace cairn

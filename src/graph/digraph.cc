#include "src/graph/digraph.h"

#include <algorithm>
#include <cassert>
#include <utility>

namespace cairn {

void Adjacency::LayOut() {
  uint32_t next = 0;
  for (size_t v = 0; v < lists_.size(); ++v) {
    lists_[v].first = next;
    next += capacity_[v];
  }
  arcs_.resize(next);
}

void Adjacency::Insert(Vertex tail, const Arc& arc) {
  List& list = lists_[tail];
  if (list.size == capacity_[tail]) {
    const auto first = static_cast<uint32_t>(arcs_.size());
    capacity_[tail] = 2 * list.size + 1;
    arcs_.resize(arcs_.size() + capacity_[tail]);
    std::copy_n(arcs_.begin() + list.first, list.size, arcs_.begin() + first);
    list.first = first;
  }
  arcs_[list.first + list.size++] = arc;
}

Arc& Adjacency::Find(Vertex tail, Vertex head, EdgeIndex edge) {
  const std::span<Arc> arcs(arcs_.data() + lists_[tail].first, lists_[tail].size);
  const auto found = std::ranges::find_if(
      arcs, [&](const Arc& arc) { return arc.head == head && arc.edge == edge; });
  assert(found != arcs.end());
  return *found;
}

void Adjacency::Erase(Vertex tail, Vertex head, EdgeIndex edge) {
  Arc& erased = Find(tail, head, edge);
  List& list = lists_[tail];
  erased = arcs_[list.first + --list.size];
}

size_t Digraph::bytes() const {
  size_t total = 0;
  for (const Adjacency& side : sides_) total += BytesOf(side.lists_, side.capacity_, side.arcs_);
  return total;
}

void Digraph::Grow(Vertex vertex_count) {
  for (Adjacency& side : sides_) {
    side.lists_.resize(vertex_count);
    side.capacity_.resize(vertex_count);
  }
}

void Digraph::Insert(Vertex tail, const Arc& arc) {
  sides_[kForward].Insert(tail, arc);
  sides_[kBackward].Insert(arc.head, {tail, arc.edge, arc.weight});
  ++arc_count_;
}

Weight Digraph::Reweigh(Vertex tail, const Arc& arc) {
  sides_[kBackward].Find(arc.head, tail, arc.edge).weight = arc.weight;
  return std::exchange(sides_[kForward].Find(tail, arc.head, arc.edge).weight, arc.weight);
}

void Digraph::Erase(Vertex tail, const Arc& arc) {
  sides_[kForward].Erase(tail, arc.head, arc.edge);
  sides_[kBackward].Erase(arc.head, tail, arc.edge);
  --arc_count_;
}

}  // namespace cairn

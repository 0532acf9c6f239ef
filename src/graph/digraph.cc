#include "src/graph/digraph.h"

namespace cairn {

void Digraph::ShareMirroredLists() {
  for (Vertex first = 0; first < vertex_count_; first += Adjacency::kPage)
    sides_[kBackward].SharePageIfEqual(first, sides_[kForward]);
}

void Digraph::Grow(Vertex vertex_count) {
  for (Adjacency& side : sides_) side.Grow(vertex_count);
  vertex_count_ = vertex_count;
}

void Digraph::Insert(Vertex tail, const Arc& arc) {
  sides_[kForward].Insert(tail, arc);
  sides_[kBackward].Insert(arc.head, {tail, arc.edge, arc.weight});
  ++arc_count_;
}

Weight Digraph::Reweigh(Vertex tail, const Arc& arc) {
  sides_[kBackward].Reweigh(arc.head, {tail, arc.edge, arc.weight});
  return sides_[kForward].Reweigh(tail, arc);
}

void Digraph::Erase(Vertex tail, const Arc& arc) {
  sides_[kForward].Erase(tail, arc);
  sides_[kBackward].Erase(arc.head, {tail, arc.edge, arc.weight});
  --arc_count_;
}

}  // namespace cairn

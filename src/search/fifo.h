#pragma once

#include <vector>

#include "src/base/big_vector.h"
#include "src/graph/types.h"

namespace cairn {

// The queue of a breadth-first search. Where all arcs weigh the same, vertices arrive in the order
// of their keys, and no key ever falls.
class VertexFifo {
 public:
  void Reset(Vertex vertex_count) {
    while (!empty()) Pop();
    waiting_.clear();
    next_ = 0;
    if (queued_.size() < vertex_count) queued_.resize(vertex_count);
  }

  bool empty() const { return next_ == waiting_.size(); }
  size_t size() const { return waiting_.size() - next_; }
  bool Contains(Vertex v) const { return queued_[v]; }
  Weight min_key() const { return waiting_[next_].second; }

  void Push(Vertex v, Weight key) {
    waiting_.emplace_back(v, key);
    queued_[v] = true;
  }
  void Lower(Vertex /*v*/, Weight /*key*/) {}

  Vertex Pop() {
    const Vertex v = waiting_[next_++].first;
    queued_[v] = false;
    return v;
  }

 private:
  std::vector<std::pair<Vertex, Weight>> waiting_;
  size_t next_ = 0;
  std::vector<bool> queued_;
};

}  // namespace cairn

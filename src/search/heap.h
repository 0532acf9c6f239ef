#pragma once

#include <algorithm>
#include <bit>
#include <cassert>
#include <cstdint>

#include "src/base/big_vector.h"
#include "src/graph/types.h"

namespace cairn {

// A 4-ary min-heap of vertices whose keys can fall. Among equal keys the newest tends to come
// first, which lets A* run straight along a path whose bounds are exact.
class VertexHeap {
 public:
  // Empties the heap, in time proportional to what it held.
  void Reset(Vertex vertex_count) {
    for (uint32_t i = 0; i < size_; ++i) {
      position_[vertices_[i]] = kAbsent;
      keys_[i] = kPadding;
    }
    size_ = 0;
    if (position_.size() < vertex_count) position_.resize(vertex_count, kAbsent);
  }

  bool empty() const { return size_ == 0; }
  size_t size() const { return size_; }
  bool Contains(Vertex v) const { return position_[v] != kAbsent; }
  Weight min_key() const { return std::bit_cast<Weight>(keys_[0]); }

  void Push(Vertex v, Weight key) {
    if (size_ + 2 * kArity > keys_.size()) Grow();
    SiftUp(size_++, v, Bits(key));
  }

  void Lower(Vertex v, Weight key) { SiftUp(position_[v], v, Bits(key)); }

  Vertex Pop() {
    assert(!empty());
    const Vertex top = vertices_[0];
    const Key key = keys_[--size_];
    keys_[size_] = kPadding;
    if (size_ > 0) SiftDown(vertices_[size_], key);
    position_[top] = kAbsent;
    return top;
  }

 private:
  // Weights of 0 or more sort as their bits do, and integers compare without branching.
  using Key = uint64_t;
  static constexpr uint32_t kArity = 4;
  static constexpr uint32_t kAbsent = UINT32_MAX;
  static constexpr Key kPadding = UINT64_MAX;  // Beyond the end, so every parent has four children.

  static Key Bits(Weight key) { return std::bit_cast<Key>(key + 0.0); }  // -0 becomes 0.

  [[gnu::noinline]] void Grow() {
    keys_.resize(size_t{2} * (size_ + kArity), kPadding);
    vertices_.resize(keys_.size());
  }

  void Put(uint32_t at, Vertex v, Key key) {
    keys_[at] = key;
    vertices_[at] = v;
    position_[v] = at;
  }

  void SiftUp(uint32_t at, Vertex v, Key key) {
    while (at > 0) {
      const uint32_t parent = (at - 1) / kArity;
      if (keys_[parent] < key) break;
      Put(at, vertices_[parent], keys_[parent]);
      at = parent;
    }
    Put(at, v, key);
  }

  void SiftDown(Vertex v, Key key) {
    uint32_t at = 0;
    for (uint32_t first = 1; first < size_; first = at * kArity + 1) {
      // Which child is least cannot be predicted, so it is computed rather than branched on.
      const uint32_t left = first + static_cast<uint32_t>(keys_[first + 1] < keys_[first]);
      const uint32_t right = first + 2 + static_cast<uint32_t>(keys_[first + 3] < keys_[first + 2]);
      const uint32_t least =
          left + ((right - left) & -static_cast<uint32_t>(keys_[right] < keys_[left]));
      if (key < keys_[least]) break;
      Put(at, vertices_[least], keys_[least]);
      at = least;
    }
    Put(at, v, key);
  }

  uint32_t size_ = 0;
  std::vector<Key> keys_;
  std::vector<Vertex> vertices_;
  BigVector<uint32_t> position_;
};

}  // namespace cairn

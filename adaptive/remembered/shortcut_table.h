#pragma once

#include <atomic>
#include <span>
#include <vector>

#include "src/hierarchy/hierarchy.h"

// The edges of busy shortcuts, kept so that a path is copied rather than unpacked.
namespace cairn {

// One piece of a path: a shortcut of a cell, or for kInCore an edge that leads to `head`.
struct PathPiece {
  ArcOrigin origin;
  Vertex head = kNoVertex;
};

// Searches fill it themselves, since they have just unpacked what it is to hold, and none takes a
// lock. Nothing ever leaves: when it is full, the next view gets an empty one.
class ShortcutTable {
 public:
  explicit ShortcutTable(size_t room_bytes);
  ShortcutTable(const ShortcutTable&) = delete;
  ShortcutTable& operator=(const ShortcutTable&) = delete;
  ~ShortcutTable();

  // Appends the steps that `pieces` stand for. `table` may be null. A shortcut is kept the second
  // time that it is asked for, and holds for as long as its cell is unchanged.
  static void Unpack(ShortcutTable* table, const Hierarchy& hierarchy,
                     std::span<const PathPiece> pieces, std::vector<Step>& steps);

  bool full() const { return used_.load(std::memory_order_relaxed) >= capacity_; }
  size_t bytes() const;

 private:
  struct Record;
  struct Key;

  const Record* Find(const Key& key) const;
  void Offer(const Key& key, std::span<const Step> steps);

  // The upper half of a slot is part of a key's hash. The lower is where its record starts, or
  // kSeenOnce.
  BigVector<std::atomic<uint64_t>> slots_;
  size_t capacity_;  // In words of eight bytes, as `used_` is.
  uint64_t* words_;  // Its memory is not touched until it is used.
  std::atomic<size_t> used_ = 1;
};

}  // namespace cairn

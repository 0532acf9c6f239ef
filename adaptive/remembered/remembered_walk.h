#pragma once

#include <memory>
#include <span>

#include "adaptive/remembered/entry.h"
#include "src/hierarchy/upward_walk.h"

// The result of a busy vertex's walk up its cell, kept so that later queries need not walk.
namespace cairn {

// A walk holds for as long as its cell is unchanged. Its arrays follow it in memory.
class RememberedWalk {
 public:
  struct Deleter {
    void operator()(const RememberedWalk* walk) const;
  };
  using Pointer = std::unique_ptr<const RememberedWalk, Deleter>;

  // `end` lies below the core. `walk` is scratch.
  static Pointer Compute(const Hierarchy& hierarchy, TripEnd end, UpwardWalk& walk);

  TripEnd end() const { return end_; }
  CellId cell() const { return cell_; }
  const Score& score() const { return score_; }
  size_t bytes() const { return Bytes(gate_count_, depth_); }

  bool HoldsIn(const Hierarchy& hierarchy) const {
    const std::vector<Shared<Cell>>& cells = hierarchy.cells();
    return cell_ < cells.size() && cells[cell_] && cells[cell_]->stamp == stamp_;
  }

  // As FindGates() has them, but as nodes.
  std::span<const Entry> gates() const {
    return {reinterpret_cast<const Entry*>(this + 1), gate_count_};
  }

  // The walked vertices from the root down, and their labels.
  std::span<const uint16_t> ranks() const {
    return {reinterpret_cast<const uint16_t*>(labels().data() + depth_), depth_};
  }
  std::span<const Weight> labels() const {
    return {reinterpret_cast<const Weight*>(gates().data() + gate_count_), depth_};
  }
  Chain chain() const { return {cell_, ranks(), labels().data()}; }

  // Appends the shortcuts between its own vertex and `top`, the highest first. `top` is a gate, or
  // a walked vertex with a finite label.
  void Trace(const EliminationForest& forest, Position top, std::vector<Shortcut>& shortcuts) const;

 private:
  RememberedWalk() = default;
  static size_t Bytes(size_t gates, size_t depth) {
    return sizeof(RememberedWalk) + gates * (sizeof(Entry) + sizeof(uint16_t)) +
           depth * (sizeof(Weight) + 2 * sizeof(uint16_t));
  }

  // Of the walked vertices, and then of the gates: where among the walked ones the label came from.
  const uint16_t* parents() const { return ranks().data() + depth_; }

  uint64_t stamp_ = 0;
  TripEnd end_{};
  CellId cell_ = 0;
  uint16_t gate_count_ = 0;
  uint16_t depth_ = 0;
  Score score_;
};

}  // namespace cairn

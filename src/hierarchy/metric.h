#pragma once

#include <array>
#include <optional>
#include <span>
#include <vector>

#include "src/hierarchy/elimination_forest.h"
#include "src/search/route.h"

// What the shortcuts of one cell weigh.
namespace cairn {

// A link, travelled one way: kForward climbs it and kBackward descends it.
using Shortcut = uint32_t;

constexpr Shortcut ShortcutOf(Link link, Direction direction) { return 2 * link + direction; }

// The weights of a forest's links. A shortcut weighs as much as the shortest route between its ends
// whose other vertices are removed ones below both. That route is an arc, or two shortcuts that
// meet at a lower vertex: a lower triangle. Arcs between two rim vertices are left to the core.
//
// Copies share the pages that they do not change.
class Metric {
 public:
  Metric() = default;
  Metric(const EliminationForest& forest, const Digraph& graph, const Positions& positions);

  Weight weight(Link link, Direction direction) const {
    return pages_[link / kPage]->weights[direction][link % kPage];
  }

  // The row that starts at EliminationForest::dense_row(). Where there is no link, kInfinity.
  const Weight* dense_weights(uint32_t row, Direction direction) const {
    return &dense_[2 * (row / kDensePage) + direction]->weights[row % kDensePage];
  }

  // Whether Update() would weigh all links anew rather than follow so many changes.
  static bool WeighsAnew(const EliminationForest& forest, size_t changes) {
    constexpr size_t kLinksPerChange = 500;  // Following one costs as much as weighing so many.
    return changes > 8 + forest.link_count() / kLinksPerChange;
  }

  // Follows changes to the arcs along `changed`. Returns the rim links whose weights changed.
  std::vector<Link> Update(const EliminationForest& forest, const Digraph& graph,
                           const Positions& positions, std::span<const Link> changed);

  // Appends the steps that the shortcuts on `stack` stand for, last shortcut first, and empties it.
  void Unpack(std::vector<Shortcut>& stack, std::vector<Step>& steps) const;

  // A shortcut stands for one edge, or else for two other shortcuts.
  std::optional<EdgeIndex> EdgeOf(Shortcut shortcut) const {
    const uint32_t first = parts(shortcut).first;
    return (first & kArcBit) != 0 ? std::optional(first & ~kArcBit) : std::nullopt;
  }
  std::pair<Shortcut, Shortcut> HalvesOf(Shortcut shortcut) const {
    return {parts(shortcut).first, parts(shortcut).second};
  }

  size_t bytes() const { return pages_.size() * sizeof(Page) + dense_.size() * sizeof(DensePage); }

 private:
  static constexpr Link kPage = 512;
  static constexpr uint32_t kArcBit = uint32_t{1} << 31U;

  // Two shortcuts; or, marked by kArcBit, an edge and the vertex that it leads to.
  struct Parts {
    uint32_t first;
    uint32_t second;
  };
  struct Page {
    std::array<std::array<Weight, kPage>, 2> weights;  // By direction, then by link.
    std::array<Parts, size_t{2} * kPage> parts;        // By shortcut.
  };
  struct alignas(64) DensePage {
    DensePage() { weights.fill(kInfinity); }
    std::array<Weight, kDensePage> weights;
  };
  struct Best;
  struct Due;

  const Parts& parts(Shortcut shortcut) const {
    return pages_[shortcut / (2 * kPage)]->parts[shortcut % (2 * kPage)];
  }
  std::array<Weight, 2> weights(Link link) const {
    return {weight(link, kForward), weight(link, kBackward)};
  }
  Best Stored(Link link) const;
  static void Store(Page& page, Link link, const Best& best);
  Weight* EditDense(uint32_t row, Direction direction);
  Best Evaluate(const EliminationForest& forest, const Digraph& graph, Link link) const;
  Best Triangle(Link to_lower, Link to_upper) const;
  void Revise(const EliminationForest& forest, Link link, const Best& best);
  template <class Visit>
  void ForEachAffected(const EliminationForest& forest, Link link, std::array<Weight, 2> before,
                       const Visit& visit) const;

  SharedList<Page> pages_;
  SharedList<DensePage> dense_;  // The two directions alternate.
};

}  // namespace cairn

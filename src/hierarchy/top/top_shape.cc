#include "src/hierarchy/top/top_shape.h"

#include <bit>
#include <utility>

namespace cairn {

// A node is linked to its own upper neighbours, and to those of its children. Each depth has a set
// of depths, as bits, in which the children of its current node leave theirs.
TopShape::TopShape(const Digraph& core, const TopTree& tree) : ends_(size_t{tree.size()} + 1) {
  constexpr uint32_t kBits = 64;
  const size_t words = tree.height() / kBits + 1;
  std::vector<uint64_t> sets(tree.height() * words);
  Work triangles = 0;
  for (TopRank r = tree.size(); r-- > 0;) {
    const uint32_t depth = tree.depth(r);
    uint64_t* const own = &sets[depth * words];
    own[depth / kBits] &= ~(uint64_t{1} << depth % kBits);
    for (const Direction direction : {kForward, kBackward}) {
      for (const Arc& arc : core.arcs(direction)[tree.node(r)]) {
        const uint32_t upper = tree.depth(tree.rank(arc.head));
        own[upper / kBits] |= static_cast<uint64_t>(upper < depth) << upper % kBits;
      }
    }
    for (size_t word = depth / kBits + 1; word-- > 0;) {
      if (depth > 0) sets[(depth - 1) * words + word] |= own[word];
      for (uint64_t bits = std::exchange(own[word], 0); bits != 0; bits ^= std::bit_floor(bits))
        depths_.push_back(static_cast<uint16_t>(word * kBits + std::bit_width(bits) - 1));
    }
    ends_[r] = depths_.size();
    const auto links = static_cast<Work>(end_link(r) - first_link(r));
    triangles += links * links / 2;
  }
  weighing_ = triangles / 2 + 20 * std::ssize(depths_) + Work{4} * tree.height() * tree.height();
}

}  // namespace cairn

// Weighing a top takes two passes over its tree. Each needs only the weights among the nodes on one
// path from the root. So it keeps those in a square matrix, by depth, and relaxes rows of that.
#include "src/hierarchy/top/top.h"

#include <algorithm>
#include <utility>

#include "src/base/interruption.h"
#include "src/hierarchy/dense_relax.h"

namespace cairn {
namespace {

class SquareMatrix {
 public:
  // An odd number of lines to a row keeps a column from crowding into few sets of the cache.
  explicit SquareMatrix(uint32_t size)
      : stride_(InWholeLines(size) | kWeightsPerLine), cells_(size * stride_, kInfinity) {}

  Weight* operator[](uint32_t row) { return &cells_[row * stride_]; }

 private:
  size_t stride_;
  BigVector<Weight> cells_;
};

class TopWeigher {
 public:
  // With `sum_of_arc`, contraction also adds up a second quantity.
  TopWeigher(const Digraph& core, const TopTree& tree, const TopShape& shape,
             std::function<double(EdgeIndex)> sum_of_arc = {})
      : core_(core),
        tree_(tree),
        shape_(shape),
        sum_of_arc_(std::move(sum_of_arc)),
        between_{SquareMatrix(tree.height()), SquareMatrix(tree.height())},
        path_(tree.height(), kNoParent),
        weights_(shape.link_count()),
        sums_(sum_of_arc_ ? shape.link_count() : 0) {}

  // Upward: each link gets the weight of the shortest route below its ends.
  void Contract() {
    std::vector<TopRank> entering;
    for (TopRank r = tree_.size(); r-- > 0;) {
      for (TopRank above = r; above != kNoParent && path_[tree_.depth(above)] != above;
           above = tree_.parent(above)) {
        entering.push_back(above);
      }
      for (; !entering.empty(); entering.pop_back()) Enter(entering.back());
      Checkpoint(shape_.end_link(r) - shape_.first_link(r));
      Remove(r);
    }
  }

  // Downward: the links that weigh a true distance.
  std::array<TopLinks, 2> Prune() {
    std::array<TopLinks, 2> kept;
    for (TopLinks& links : kept) links.first.assign(1, 0);
    for (TopRank r = 0; r < tree_.size(); ++r) {
      Checkpoint(shape_.end_link(r) - shape_.first_link(r));
      path_[tree_.depth(r)] = r;
      ListLines(r);
      for (const Direction direction : {kForward, kBackward}) Prune(r, direction, kept[direction]);
    }
    return kept;
  }

  // In place of Prune(): the sums of the links that it has kept before.
  BigVector<double> SumsOf(const TopLinks& kept, Direction direction) const {
    BigVector<double> sums;
    sums.reserve(kept.uppers.size());
    for (TopRank r = 0; r < tree_.size(); ++r) {
      size_t link = shape_.first_link(r);
      for (uint32_t i = kept.first[r]; i < kept.first[r + 1]; ++i) {
        while (shape_.upper_depth(link) != tree_.depth(kept.uppers[i])) ++link;
        sums.push_back(sums_[link][direction]);
      }
    }
    return sums;
  }

 private:
  // The way up leaves the second matrix free.
  SquareMatrix& summed() { return between_[kBackward]; }

  // The lines of a row that hold the upper ends of the links of `r`.
  void ListLines(TopRank r) {
    lines_.resize(shape_.end_link(r) - shape_.first_link(r) + 1);
    size_t count = 0;
    uint32_t last = UINT32_MAX;
    for (size_t link = shape_.first_link(r); link < shape_.end_link(r); ++link) {
      const uint32_t line = shape_.upper_depth(link) / kWeightsPerLine * kWeightsPerLine;
      lines_[count] = line;
      count += std::exchange(last, line) != line ? 1 : 0;
    }
    lines_.resize(count);
  }

  // Puts `r` on the path, with its arcs to and from its ancestors.
  void Enter(TopRank r) {
    SquareMatrix& between = between_[kForward];
    const uint32_t depth = tree_.depth(r);
    path_[depth] = r;
    for (const Direction direction : {kForward, kBackward}) {
      for (const Arc& arc : core_.arcs(direction)[tree_.node(r)]) {
        const uint32_t other = tree_.depth(tree_.rank(arc.head));
        if (other >= depth) continue;
        const uint32_t from = direction == kForward ? depth : other;
        const uint32_t to = direction == kForward ? other : depth;
        if (sum_of_arc_ && arc.weight < between[from][to])
          summed()[from][to] = sum_of_arc_(arc.edge);
        between[from][to] = std::min(between[from][to], arc.weight);
      }
    }
  }

  // Offers each two of its upper neighbours the route through `r`. Only links are ever finite, so
  // this leaves its row and its column at kInfinity for the next node of its depth.
  void Remove(TopRank r) {
    SquareMatrix& between = between_[kForward];
    const uint32_t depth = tree_.depth(r);
    Weight* const upward = between[depth];
    upward[depth] = kInfinity;
    ListLines(r);
    for (size_t link = shape_.first_link(r); link < shape_.end_link(r); ++link) {
      Weight* const upper = between[shape_.upper_depth(link)];
      weights_[link] = {upward[shape_.upper_depth(link)], std::exchange(upper[depth], kInfinity)};
      const Weight down = weights_[link][kBackward];
      if (sum_of_arc_) {
        double* const upper_sums = summed()[shape_.upper_depth(link)];
        sums_[link] = {summed()[depth][shape_.upper_depth(link)], upper_sums[depth]};
        relax_summed_({down, upper_sums[depth]}, {upward, summed()[depth]}, lines_,
                      {upper, upper_sums});
      } else if (down != kInfinity) {
        relax_(down, upward, lines_, upper);
      }
    }
    for (const uint32_t line : lines_) std::fill_n(upward + line, kWeightsPerLine, kInfinity);
  }

  // A node's true distances to its upper neighbours follow from its links, and from those among the
  // neighbours. A link is dropped if a route over another does as well. That other is strictly
  // cheaper, or no dearer and was tried first, so links never drop each other.
  void Prune(TopRank r, Direction direction, TopLinks& kept) {
    const uint32_t depth = tree_.depth(r);
    Weight* const row = between_[direction][depth];
    for (const uint32_t line : lines_) std::fill_n(row + line, kWeightsPerLine, kInfinity);
    tried_.clear();
    for (size_t link = shape_.first_link(r); link < shape_.end_link(r); ++link) {
      const uint32_t upper = shape_.upper_depth(link);
      if (row[upper] <= weights_[link][direction]) continue;
      relax_(weights_[link][direction], between_[direction][upper], lines_, row);
      tried_.push_back(link);
    }
    for (const size_t link : tried_) {
      if (row[shape_.upper_depth(link)] < weights_[link][direction]) continue;
      kept.uppers.push_back(path_[shape_.upper_depth(link)]);
      kept.weights.push_back(weights_[link][direction]);
    }
    kept.first.push_back(static_cast<uint32_t>(kept.uppers.size()));
    row[depth] = 0;
    for (size_t link = shape_.first_link(r); link < shape_.end_link(r); ++link)
      between_[Opposite(direction)][shape_.upper_depth(link)][depth] =
          row[shape_.upper_depth(link)];
  }

  const Digraph& core_;
  const TopTree& tree_;
  const TopShape& shape_;
  std::function<double(EdgeIndex)> sum_of_arc_;
  SummedRelax relax_summed_ = ChooseSummedRelax();
  decltype(WalkMath::relax_lines) relax_ = WalkMath::Best().relax_lines;

  // By direction: the weights from the node of each row, or else to it. On the way down, a cell
  // means something only if its two nodes are linked.
  std::array<SquareMatrix, 2> between_;
  std::vector<TopRank> path_;                 // By depth.
  BigVector<std::array<Weight, 2>> weights_;  // By link, then by direction.
  BigVector<std::array<double, 2>> sums_;     // Likewise.
  std::vector<uint32_t> lines_;
  std::vector<size_t> tried_;
};

}  // namespace

Top::Top(const Digraph& core, TopTree tree, const TopShape& shape)
    : tree_(std::move(tree)), weighing_(shape.weighing()) {
  TopWeigher weigher(core, tree_, shape);
  weigher.Contract();
  links_ = weigher.Prune();
}

// The links keep no record of their routes. So the core is contracted again, to the same weights.
TopSums Top::SumLinks(const Digraph& core,
                      const std::function<double(EdgeIndex)>& sum_of_arc) const {
  const TopShape shape(core, tree_);
  TopWeigher weigher(core, tree_, shape, sum_of_arc);
  weigher.Contract();
  return {weigher.SumsOf(links_[kForward], kForward), weigher.SumsOf(links_[kBackward], kBackward)};
}

}  // namespace cairn

// Highway compiles this file once for each instruction set, and picks one at run time.
#include "src/hierarchy/top/top_sweep.h"

#include <algorithm>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "src/hierarchy/top/top_sweep.cc"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace cairn::HWY_NAMESPACE {

namespace hn = hwy::HWY_NAMESPACE;
using LineTag = hn::CappedTag<Weight, TopSweep::kWidth>;
constexpr size_t kLine = TopSweep::kWidth;

void ClimbLines(const TopLinks& links, std::span<const TopRank> ranks, Weight* lines) {
  const LineTag tag;
  const TopRank* const uppers = links.uppers.data();
  const Weight* const weights = links.weights.data();
  for (size_t left = ranks.size(); left-- > 0;) {
    const size_t r = ranks[left];
    const uint32_t end = links.first[r + 1];
    for (Weight* lanes = lines; lanes < lines + kLine; lanes += hn::Lanes(tag)) {
      const auto here = hn::Load(tag, lanes + r * kLine);
      for (uint32_t i = links.first[r]; i < end; ++i) {
        Weight* const upper = lanes + uppers[i] * kLine;
        hn::Store(hn::Min(hn::Load(tag, upper), hn::Add(here, hn::Set(tag, weights[i]))), tag,
                  upper);
      }
    }
  }
}

void DescendLines(const TopLinks& links, std::span<const TopRank> ranks, Weight* lines) {
  const LineTag tag;
  const TopRank* const uppers = links.uppers.data();
  const Weight* const weights = links.weights.data();
  for (const size_t r : ranks) {
    const uint32_t first = links.first[r];
    for (Weight* lanes = lines; lanes < lines + kLine; lanes += hn::Lanes(tag)) {
      const auto over = [&](uint32_t i) {
        return hn::Add(hn::Load(tag, lanes + uppers[i] * kLine), hn::Set(tag, weights[i]));
      };
      // The first links come from the ranks that were finished last, so they are read last.
      auto best = hn::Load(tag, lanes + r * kLine);
      uint32_t end = links.first[r + 1];
      for (; end >= first + 2; end -= 2)
        best = hn::Min(best, hn::Min(over(end - 1), over(end - 2)));
      if (end > first) best = hn::Min(best, over(first));
      hn::Store(best, tag, lanes + r * kLine);
    }
  }
}

// Offers `best` a line of routes with one link more. Of routes that tie, the first stays.
template <class Vector>
HWY_INLINE void OfferSummed(const Vector& distance, const Vector& sum, WithSum<double> link,
                            Vector& best, Vector& best_sum) {
  const LineTag tag;
  const Vector offered = hn::Add(distance, hn::Set(tag, link.distance));
  best_sum = hn::IfThenElse(hn::Lt(offered, best), hn::Add(sum, hn::Set(tag, link.sum)), best_sum);
  best = hn::Min(best, offered);
}

// A climb writes along the links of each rank, and a descent reads along them.
template <bool kClimbs>
void PassSummed(const TopLinks& links, const double* link_sums, std::span<const TopRank> ranks,
                WithSum<double*> lines) {
  const LineTag tag;
  const TopRank* const uppers = links.uppers.data();
  const Weight* const weights = links.weights.data();
  for (size_t turn = 0; turn < ranks.size(); ++turn) {
    const size_t r = ranks[kClimbs ? ranks.size() - 1 - turn : turn];
    const uint32_t first = links.first[r];
    for (size_t lane = 0; lane < kLine; lane += hn::Lanes(tag)) {
      auto own = hn::Load(tag, lines.distance + r * kLine + lane);
      auto own_sum = hn::Load(tag, lines.sum + r * kLine + lane);
      for (uint32_t i = links.first[r + 1]; i-- > first;) {
        const size_t at = uppers[i] * kLine + lane;
        auto upper = hn::Load(tag, lines.distance + at);
        auto upper_sum = hn::Load(tag, lines.sum + at);
        if constexpr (kClimbs) {
          OfferSummed(own, own_sum, {weights[i], link_sums[i]}, upper, upper_sum);
          hn::Store(upper, tag, lines.distance + at);
          hn::Store(upper_sum, tag, lines.sum + at);
        } else {
          OfferSummed(upper, upper_sum, {weights[i], link_sums[i]}, own, own_sum);
        }
      }
      hn::Store(own, tag, lines.distance + r * kLine + lane);
      hn::Store(own_sum, tag, lines.sum + r * kLine + lane);
    }
  }
}

void SweepSummed(const Top& top, const TopSums& sums, Direction direction,
                 std::span<const TopRank> climbed, std::span<const TopRank> descended,
                 WithSum<double*> lines) {
  const Direction back = Opposite(direction);
  PassSummed<true>(top.links(direction), sums[direction].data(), climbed, lines);
  PassSummed<false>(top.links(back), sums[back].data(), descended, lines);
}

}  // namespace cairn::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace cairn {

HWY_EXPORT(ClimbLines);
HWY_EXPORT(DescendLines);
HWY_EXPORT(SweepSummed);

void TopSweep::Aim(const Top& top, Direction direction, std::span<const Node> goals) {
  top_ = &top;
  direction_ = direction;
  const TopTree& tree = top.tree();
  if (lines_.size() < tree.size() * kWidth) lines_.resize(tree.size() * kWidth);
  of_goals_.Clear(tree);
  for (const Node goal : goals) of_goals_.Add(tree, tree.rank(goal));
}

void TopSweep::AimAtAll(const Top& top, Direction direction) {
  Aim(top, direction, {});
  for (TopRank r = 0; r < top.tree().size(); ++r) of_goals_.Add(top.tree(), r);
}

void TopSweep::Start(std::span<const std::span<const Entry>> starts, const double* sums) {
  const TopTree& tree = top_->tree();
  of_starts_.Clear(tree);
  for (const std::span<const Entry> entries : starts) {
    for (const Entry& entry : entries) of_starts_.Add(tree, tree.rank(entry.vertex));
  }
  for (const Ancestry* ancestry : {&of_starts_, &of_goals_}) {
    for (const TopRank r : ancestry->ranks()) std::fill_n(&lines_[r * kWidth], kWidth, kInfinity);
  }
  for (size_t lane = 0; lane < starts.size(); ++lane) {
    for (const Entry& entry : starts[lane]) {
      const size_t at = tree.rank(entry.vertex) * kWidth + lane;
      const double sum = sums != nullptr ? *sums++ : 0;
      if (sums != nullptr && entry.distance < lines_[at]) sums_[at] = sum;
      lines_[at] = std::min(lines_[at], entry.distance);
    }
  }
}

void TopSweep::Run(std::span<const std::span<const Entry>> starts,
                   std::span<const double> of_entries, const TopSums& of_links) {
  sums_.resize(lines_.size());
  Start(starts, of_entries.data());
  HWY_DYNAMIC_DISPATCH(SweepSummed)
  (*top_, of_links, direction_, of_starts_.ranks(), of_goals_.ranks(),
   {lines_.data(), sums_.data()});
}

void TopSweep::Run(std::span<const std::span<const Entry>> starts) {
  Start(starts, nullptr);
  HWY_DYNAMIC_DISPATCH(ClimbLines)(top_->links(direction_), of_starts_.ranks(), lines_.data());
  HWY_DYNAMIC_DISPATCH(DescendLines)
  (top_->links(Opposite(direction_)), of_goals_.ranks(), lines_.data());
}

}  // namespace cairn
#endif

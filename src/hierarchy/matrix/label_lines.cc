// Highway compiles this file once for each instruction set, and picks one at run time.
#include "src/hierarchy/matrix/label_lines.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "src/hierarchy/matrix/label_lines.cc"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace cairn::HWY_NAMESPACE {

namespace hn = hwy::HWY_NAMESPACE;

template <bool kLowers, bool kSums>
void JoinGoals(const LabelLines& lines, const uint8_t* live, const GoalRange& goals,
               LabelLines& found) {
  const hn::CappedTag<Weight, LabelLines::kWidth> tag;
  const Entry* const labels = goals.lists.labels.data();
  const Weight* const distances = lines.distances.data();
  const double* const sums = lines.sums.data();
  for (size_t goal = goals.first; goal < goals.end; ++goal) {
    const size_t end = goals.lists.first[goal + 1];
    for (size_t lane = 0; lane < LabelLines::kWidth; lane += hn::Lanes(tag)) {
      const size_t own = goal * LabelLines::kWidth + lane;
      auto best = kLowers ? hn::Load(tag, &found.distances[own]) : hn::Set(tag, kInfinity);
      auto sum = kLowers && kSums ? hn::Load(tag, &found.sums[own]) : hn::Zero(tag);
      for (size_t i = goals.lists.first[goal]; i < end; ++i) {
        if (kLowers && live[labels[i].vertex] == 0) break;
        const size_t at = labels[i].vertex * LabelLines::kWidth + lane;
        const auto offered =
            hn::Add(hn::Load(tag, distances + at), hn::Set(tag, labels[i].distance));
        if constexpr (kSums) {
          sum = hn::IfThenElse(kLowers ? hn::Le(offered, best) : hn::Lt(offered, best),
                               hn::Add(hn::Load(tag, sums + at), hn::Set(tag, goals.sums[i])), sum);
        }
        best = hn::Min(best, offered);
      }
      hn::Store(best, tag, &found.distances[own]);
      if constexpr (kSums) hn::Store(sum, tag, &found.sums[own]);
    }
  }
}

void JoinAnyGoals(const LabelLines& lines, const uint8_t* live, const GoalRange& goals,
                  LabelLines& found) {
  const bool sums = goals.sums != nullptr;
  const auto join = live != nullptr ? (sums ? JoinGoals<true, true> : JoinGoals<true, false>)
                                    : (sums ? JoinGoals<false, true> : JoinGoals<false, false>);
  join(lines, live, goals, found);
}

}  // namespace cairn::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace cairn {

HWY_EXPORT(JoinAnyGoals);

void JoinLabels(const LabelLines& lines, const GoalRange& goals, LabelLines& found) {
  HWY_DYNAMIC_DISPATCH(JoinAnyGoals)(lines, nullptr, goals, found);
}

void LowerLabels(const LabelLines& lines, const uint8_t* live, const GoalRange& goals,
                 LabelLines& found) {
  HWY_DYNAMIC_DISPATCH(JoinAnyGoals)(lines, live, goals, found);
}

}  // namespace cairn
#endif

// Highway compiles this file once for each instruction set, and picks one at run time.
#include "src/hierarchy/dense_relax.h"

#include <algorithm>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "src/hierarchy/dense_relax.cc"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace cairn::HWY_NAMESPACE {

namespace hn = hwy::HWY_NAMESPACE;
using Tag = hn::CappedTag<Weight, kWeightsPerLine>;

void Relax(Weight here, const Weight* row, size_t count, Weight* labels) {
  const Tag tag;
  const auto start = hn::Set(tag, here);
  for (size_t i = 0; i < count; i += hn::Lanes(tag)) {
    hn::Store(hn::Min(hn::Load(tag, labels + i), hn::Add(start, hn::Load(tag, row + i))), tag,
              labels + i);
  }
}

void RelaxWithParents(Weight here, const Weight* row, size_t count, Weight* labels,
                      int64_t* parents) {
  const Tag tag;
  const hn::RebindToSigned<Tag> whole;
  const auto start = hn::Set(tag, here);
  const auto parent = hn::Set(whole, static_cast<int64_t>(count));
  for (size_t i = 0; i < count; i += hn::Lanes(tag)) {
    const auto known = hn::Load(tag, labels + i);
    const auto offered = hn::Add(start, hn::Load(tag, row + i));
    const auto falls = hn::RebindMask(whole, hn::Lt(offered, known));
    hn::Store(hn::Min(known, offered), tag, labels + i);
    hn::Store(hn::IfThenElse(falls, parent, hn::Load(whole, parents + i)), whole, parents + i);
  }
}

void RelaxLines(Weight here, const Weight* row, std::span<const uint32_t> lines, Weight* labels) {
  for (const uint32_t line : lines) Relax(here, row + line, kWeightsPerLine, labels + line);
}

void RelaxSummed(WithSum<double> here, WithSum<const double*> row, std::span<const uint32_t> lines,
                 WithSum<double*> labels) {
  const Tag tag;
  for (const uint32_t line : lines) {
    for (size_t i = line; i < line + kWeightsPerLine; i += hn::Lanes(tag)) {
      const auto known = hn::Load(tag, labels.distance + i);
      const auto offered = hn::Add(hn::Set(tag, here.distance), hn::Load(tag, row.distance + i));
      const auto sum = hn::Add(hn::Set(tag, here.sum), hn::Load(tag, row.sum + i));
      hn::Store(hn::Min(known, offered), tag, labels.distance + i);
      hn::Store(hn::IfThenElse(hn::Lt(offered, known), sum, hn::Load(tag, labels.sum + i)), tag,
                labels.sum + i);
    }
  }
}

Weight LeastSum(const Weight* a, const Weight* b, size_t count) {
  const Tag tag;
  const size_t lanes = hn::Lanes(tag);
  if (count < lanes) {
    Weight least = kInfinity;
    for (size_t i = 0; i < count; ++i) least = std::min(least, a[i] + b[i]);
    return least;
  }
  const auto sums = [&](size_t i) { return hn::Add(hn::LoadU(tag, a + i), hn::LoadU(tag, b + i)); };
  auto least = sums(count - lanes);
  for (size_t i = 0; i + lanes < count; i += lanes) least = hn::Min(least, sums(i));
  return hn::GetLane(hn::MinOfLanes(tag, least));
}

bool Round(const Adjacency& incoming, Vertex count, bool descending, Weight* labels) {
  const Tag tag;
  bool lowered = false;
  for (Vertex i = 0; i < count; ++i) {
    const Vertex v = descending ? count - 1 - i : i;
    for (Weight* lanes = labels; lanes < labels + kWeightsPerLine; lanes += hn::Lanes(tag)) {
      const auto before = hn::Load(tag, lanes + v * kWeightsPerLine);
      auto best = before;
      for (const Arc& arc : incoming[v]) {
        best = hn::Min(best, hn::Add(hn::Load(tag, lanes + arc.head * kWeightsPerLine),
                                     hn::Set(tag, arc.weight)));
      }
      lowered |= !hn::AllTrue(tag, hn::Eq(best, before));
      hn::Store(best, tag, lanes + v * kWeightsPerLine);
    }
  }
  return lowered;
}

WalkMath GetWalkMath() { return {&Relax, &RelaxWithParents, &RelaxLines, &LeastSum}; }
SummedRelax GetSummedRelax() { return &RelaxSummed; }
LineRound GetRound() { return &Round; }

}  // namespace cairn::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace cairn {

HWY_EXPORT(GetWalkMath);
HWY_EXPORT(GetSummedRelax);
HWY_EXPORT(GetRound);

SummedRelax ChooseSummedRelax() { return HWY_DYNAMIC_DISPATCH(GetSummedRelax)(); }

LineRound ChooseLineRound() { return HWY_DYNAMIC_DISPATCH(GetRound)(); }

WalkMath WalkMath::Best() { return HWY_DYNAMIC_DISPATCH(GetWalkMath)(); }

}  // namespace cairn
#endif

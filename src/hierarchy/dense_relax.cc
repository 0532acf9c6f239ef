// Highway compiles this file once for each instruction set, and picks one at run time.
#include "src/hierarchy/dense_relax.h"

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

DenseRelax GetRelax() { return &Relax; }
LineRound GetRound() { return &Round; }

}  // namespace cairn::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace cairn {

HWY_EXPORT(GetRelax);
HWY_EXPORT(GetRound);

LineRound ChooseLineRound() { return HWY_DYNAMIC_DISPATCH(GetRound)(); }

DenseRelax ChooseDenseRelax() { return HWY_DYNAMIC_DISPATCH(GetRelax)(); }

}  // namespace cairn
#endif

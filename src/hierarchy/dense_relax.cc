// Highway compiles this file once for each instruction set, and picks one at run time.
#include "src/hierarchy/dense_relax.h"

#include <algorithm>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "src/hierarchy/dense_relax.cc"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace cairn::HWY_NAMESPACE {

void Relax(Weight here, const Weight* row, size_t count, Weight* labels) {
#if HWY_HAVE_FLOAT64
  namespace hn = hwy::HWY_NAMESPACE;
  const hn::CappedTag<Weight, kWeightsPerLine> tag;
  const auto start = hn::Set(tag, here);
  for (size_t i = 0; i < count; i += hn::Lanes(tag)) {
    hn::Store(hn::Min(hn::Load(tag, labels + i), hn::Add(start, hn::Load(tag, row + i))), tag,
              labels + i);
  }
#else
  for (size_t i = 0; i < count; ++i) labels[i] = std::min(labels[i], here + row[i]);
#endif
}

DenseRelax GetRelax() { return &Relax; }

}  // namespace cairn::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace cairn {

HWY_EXPORT(GetRelax);

DenseRelax ChooseDenseRelax() { return HWY_DYNAMIC_DISPATCH(GetRelax)(); }

}  // namespace cairn
#endif

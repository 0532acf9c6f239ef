#include "src/graph/places/segment.h"

#include <algorithm>
#include <cmath>

namespace cairn {
namespace {

// The place at `share` of the straight line, brought up to the Earth's surface.
InSpacePoint AtShare(const Segment& segment, double share, bool geographic) {
  const auto& [from, to] = segment;
  if (share <= 0 || share >= 1) return share <= 0 ? from : to;
  const InSpacePoint along = Minus(to, from);
  const InSpacePoint at = {from[0] + share * along[0], from[1] + share * along[1],
                           from[2] + share * along[2]};
  const double scale = geographic ? kEarthMetres / std::max(std::sqrt(Dot(at, at)), 1e-9) : 1;
  return {at[0] * scale, at[1] * scale, at[2] * scale};
}

// On the Earth it is where the angle at the centre is least. All terms are of differences, which
// keeps the digits that a segment of a few metres needs.
double NearestShare(const Segment& segment, const InSpacePoint& point, bool geographic) {
  const auto& [from, to] = segment;
  const InSpacePoint along = Minus(to, from);
  const InSpacePoint off = Minus(point, from);
  double above = Dot(off, along);
  double below = Dot(along, along);
  if (geographic) {
    constexpr double kSquaredRadius = kEarthMetres * kEarthMetres;
    const double dip = -below / 2;  // Dot(from, along).
    const double drop = -Dot(off, off) / 2;
    below = (kSquaredRadius + drop) * below - (dip + above) * dip;
    above = above * kSquaredRadius - drop * dip;
  }
  if (below > 0 && above > 0 && above < below) return above / below;
  return Dot(off, off) <= Dot(Minus(point, to), Minus(point, to)) ? 0 : 1;
}

}  // namespace

Approach Segment::ApproachTo(const InSpacePoint& point, bool geographic) const {
  const double share = NearestShare(*this, point, geographic);
  const InSpacePoint at = AtShare(*this, share, geographic);
  const InSpacePoint gap = Minus(point, at);
  return {share, at, std::sqrt(Dot(gap, gap))};
}

}  // namespace cairn

#include "src/graph/areas/geos.h"

#include <algorithm>

#include "src/base/error.h"

namespace cairn {

static_assert(sizeof(Point) == 2 * sizeof(double), "GEOS reads and writes points as plain numbers");

Geos::Geos() : context_(GEOS_init_r()) {
  GEOSContext_setErrorMessageHandler_r(
      context_, [](const char* text, void* message) { *static_cast<std::string*>(message) = text; },
      &message_);
}

Geos::Geometry Geos::Own(GEOSGeometry* geometry) const {
  if (geometry == nullptr)
    throw Error(ErrorCode::kBadRequest, "a geometry is unusable: " + message_);
  return {geometry, {context_}};
}

Geos::Geometry Geos::Collection(std::vector<Geometry> parts) const {
  std::vector<GEOSGeometry*> given;
  for (Geometry& part : parts) given.push_back(part.release());
  return Own(
      GEOSGeom_createCollection_r(context_, GEOS_GEOMETRYCOLLECTION, given.data(), given.size()));
}

std::vector<Polygon> Geos::PolygonsOf(const GEOSGeometry& geometry) const {
  const auto points_of = [&](const GEOSGeometry* ring, bool outer) {
    const GEOSCoordSequence* sequence = GEOSGeom_getCoordSeq_r(context_, ring);
    std::vector<Point> points(GEOSGetNumCoordinates_r(context_, ring));
    GEOSCoordSeq_copyToBuffer_r(context_, sequence, &points.front().x, 0, 0);
    char counterclockwise = 0;
    GEOSCoordSeq_isCCW_r(context_, sequence, &counterclockwise);
    if ((counterclockwise != 0) != outer) std::ranges::reverse(points);
    return points;
  };
  std::vector<Polygon> polygons;
  for (int i = 0; i < GEOSGetNumGeometries_r(context_, &geometry); ++i) {
    const GEOSGeometry* part = GEOSGetGeometryN_r(context_, &geometry, i);
    if (GEOSGeomTypeId_r(context_, part) != GEOS_POLYGON || GEOSisEmpty_r(context_, part) != 0)
      continue;
    polygons.push_back({points_of(GEOSGetExteriorRing_r(context_, part), /*outer=*/true)});
    for (int hole = 0; hole < GEOSGetNumInteriorRings_r(context_, part); ++hole)
      polygons.back().push_back(
          points_of(GEOSGetInteriorRingN_r(context_, part, hole), /*outer=*/false));
  }
  return polygons;
}

}  // namespace cairn

#pragma once

#include <geos_c.h>

#include <memory>
#include <string>
#include <vector>

#include "src/graph/areas/polygon.h"

// A thin owner of GEOS's handles. One thread at a time may use a context and its geometries.
namespace cairn {

class Geos {
 public:
  struct Destroy {
    void operator()(GEOSGeometry* geometry) const { GEOSGeom_destroy_r(context, geometry); }

    GEOSContextHandle_t context;
  };
  using Geometry = std::unique_ptr<GEOSGeometry, Destroy>;

  Geos();
  Geos(const Geos&) = delete;
  Geos& operator=(const Geos&) = delete;
  ~Geos() { GEOS_finish_r(context_); }

  GEOSContextHandle_t context() const { return context_; }

  // Takes what a GEOS function has returned. For null, it throws kBadRequest with GEOS's words.
  Geometry Own(GEOSGeometry* geometry) const;

  Geometry Collection(std::vector<Geometry> parts) const;

  // Outer rings run counterclockwise, as GeoJSON wants them.
  std::vector<Polygon> PolygonsOf(const GEOSGeometry& geometry) const;

 private:
  GEOSContextHandle_t context_;
  std::string message_;
};

}  // namespace cairn

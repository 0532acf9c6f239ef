#include "storage/import/placement.h"

#include <fmt/core.h>

#include <algorithm>

#include "src/formats/lines/network.h"
#include "src/formats/lines/shapes.h"
#include "src/graph/geo.h"
#include "storage/import/gdal_loader.h"

namespace cairn {
namespace {

constexpr std::string_view kDegrees = "EPSG:4326";

// Converts points from one coordinate system.
class PointPlacer {
 public:
  PointPlacer(const std::string& file_crs, const ImportOptions& options,
              std::vector<std::string>& notes) {
    const std::string& crs = options.crs.empty() ? file_crs : options.crs;
    if (crs.empty()) return;
    name_ = crs == "plane" ? "a plane" : "WGS 84";
    surface_ = crs == "plane" ? Surface::kPlane : Surface::kEarth;
    if (crs != "plane" && crs != kDegrees) {
      projection_ = CallGdal([&] { return Gdal().ProjectionFrom(crs); });
      name_ = Printable(projection_->name());
      if (!projection_->is_on_earth()) surface_ = Surface::kPlane;
    }
    notes.push_back(fmt::format("coordinate system: {}, as {} says", name_,
                                options.crs.empty() ? "the file" : "--crs"));
  }

  Surface surface() const { return surface_; }

  void Apply(std::span<Point> points) {
    if (surface_ != Surface::kEarth) return;
    before_.assign(points.begin(), points.end());
    if (projection_) projection_->Apply(points);
    for (size_t i = 0; i < points.size(); ++i) {
      Point& point = points[i];
      if (point.x > 180 && point.x <= 360) point.x -= 360;
      if (!before_[i].known() || IsOnEarth(point)) continue;
      throw Error(ErrorCode::kBadInput,
                  fmt::format("the point [{},{}] is not on Earth in {}; name the right system, as "
                              "in --crs=EPSG:32632, or give --crs=plane",
                              before_[i].x, before_[i].y, name_));
    }
  }

 private:
  Surface surface_ = Surface::kUnknown;
  std::string name_;
  std::unique_ptr<gdal::Projection> projection_;
  std::vector<Point> before_;
};

bool CouldBeDegrees(std::span<const Point> points) {
  bool any_fraction = false;
  for (const Point& point : points) {
    if (point.x < -180 || point.x > 360 || std::abs(point.y) > 90) return false;
    any_fraction |= point.x != std::trunc(point.x) || point.y != std::trunc(point.y);
  }
  return any_fraction;
}

void WeighByLines(Imported& graph) {
  EdgeTable& table = graph.table;
  table.points.resize(table.vertex_ids.size());
  if (table.surface == Surface::kUnknown)
    table.surface = CouldBeDegrees(table.points) ? Surface::kEarth : Surface::kPlane;
  const bool geographic = table.surface == Surface::kEarth;
  for (uint32_t e = 0; e < table.edges.size(); ++e) {
    Edge& edge = table.edges[e];
    InSpacePoint at = InSpace(table.points[edge.source], geographic);
    double metres = 0;
    const auto go_to = [&](const Point& point) {
      const InSpacePoint next = InSpace(point, geographic);
      metres += Separation(std::exchange(at, next), next, geographic);
    };
    std::ranges::for_each(table.roads[e].bends, go_to);
    go_to(table.points[edge.target]);
    const bool placed = table.points[edge.source].known() && table.points[edge.target].known();
    if (!placed || edge.cost == 0 || edge.reverse_cost == 0) {
      throw Error(ErrorCode::kBadInput,
                  "edge " + Describe(table.edge_ids[e]) +
                      (placed ? " has a speed of 0; fill it in, or leave the edge out"
                              : " has no line and no points, so its length is not known"));
    }
    edge.cost = CostOfStretch(graph.weighing, edge.cost, metres, 1);
    edge.reverse_cost = CostOfStretch(graph.weighing, edge.reverse_cost, metres, 1);
  }
  graph.notes.push_back(DescribeWeighing(graph.weighing, table.surface));
}

}  // namespace

std::string CheckedCrs(const std::string& flag) {
  if (flag.empty()) return flag;
  if (EqualsIgnoringCase(flag, "plane")) return "plane";
  const size_t colon = flag.find(':');
  const std::string authority = colon == std::string::npos ? "EPSG" : flag.substr(0, colon);
  const std::optional<int64_t> code = ParseInteger(flag.substr(colon + 1));
  for (const char* known : {"EPSG", "ESRI"}) {
    if (code > 0 && EqualsIgnoringCase(authority, known)) return fmt::format("{}:{}", known, *code);
  }
  throw Error(ErrorCode::kUsage,
              "--crs takes plane, or a code such as EPSG:32632, not " + Quoted(flag));
}

Surface PlaceLines(const std::string& file_crs, const ImportOptions& options,
                   std::span<Point> points, std::vector<std::string>& notes) {
  PointPlacer placer(file_crs, options, notes);
  if (placer.surface() != Surface::kUnknown) {
    placer.Apply(points);
    return placer.surface();
  }
  const bool degrees = CouldBeDegrees(points);
  notes.push_back(
      fmt::format("the file names no coordinate system, so its points are taken for "
                  "{}; --crs says otherwise",
                  degrees ? "longitude and latitude" : "a plane"));
  for (Point& point : points) point.x -= degrees && point.x > 180 ? 360 : 0;
  return degrees ? Surface::kEarth : Surface::kPlane;
}

void PlaceGraph(const ImportOptions& options, Imported& graph) {
  if (graph.from_lines) return;
  EdgeTable& table = graph.table;
  AttachShapes(graph);
  PointPlacer placer(graph.crs, options, graph.notes);
  placer.Apply(table.points);
  for (EdgeIndex e = 0; e < table.roads.size(); ++e) {
    std::vector<Point> bends = table.roads[e].bends;
    placer.Apply(bends);
    table.roads.SetBends(e, std::move(bends));
  }
  if (placer.surface() != Surface::kUnknown) table.surface = placer.surface();
  if (!options.speed.empty()) graph.weighing = Weighing::kSpeed;
  if (graph.weighing != Weighing::kShares) WeighByLines(graph);
}

std::string DescribeWeighing(Weighing weighing, Surface surface) {
  if (weighing == Weighing::kShares) return "a line's edges share its weight by their lengths";
  const bool metres = surface == Surface::kEarth;
  if (weighing == Weighing::kSpeed) {
    return std::string("weights are seconds: each length over its speed in km/h") +
           (metres ? "" : ", if the plane's unit is the metre");
  }
  return fmt::format("weights are lengths in {}; --weight or --speed names a column instead",
                     metres ? "metres" : "the plane's unit");
}

}  // namespace cairn

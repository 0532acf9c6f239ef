// The readers of graphs. CAIRN_FUZZ_READER chooses one: a --format name, such as mtx, tntp,
// networkx or distances; coords, travel_times, departures, turns or profile_file; geometry for a
// cell of WKT or WKB, wkt for a table of those, and lines for joining; or values for
// OpenStreetMap's quantities and conditions. Without it the format is detected, which also covers
// the formats that are refused by name.
#include "src/formats/lines/line_column.h"
#include "src/formats/lines/network.h"
#include "src/formats/lines/shapes.h"
#include "src/formats/osm/rules/conditions.h"
#include "src/formats/osm/rules/profile.h"
#include "src/formats/osm/rules/quantities.h"
#include "src/formats/readers.h"
#include "storage/import/gdal_loader.h"
#include "storage/import/text_source.h"
#include "tests/fuzz/checked_graph.h"

namespace cairn {
namespace {

LineReader LinesOf(std::string bytes) { return {"input", AsText(OpenBytes(std::move(bytes)), "")}; }

void ReadValues(std::string_view bytes) {
  if (!(osm::ParseMaxSpeed(bytes).value_or(1) >= 1)) std::abort();
  for (const auto parse : {osm::ParseMetres, osm::ParseTonnes, osm::ParseDuration}) {
    const double quantity = parse(bytes).value_or(1);
    if (!(quantity > 0 && std::isfinite(quantity))) std::abort();
  }
  osm::ParseMoment(bytes);
  osm::Conditions conditions({.weight = 2}, osm::ParseMoment("2026-05-04T08:00"));
  const osm::Tags tags = [&](const std::string& key) { return key == "access" ? "" : bytes; };
  if (conditions.PossibleValues(tags, std::vector<std::string>{"access"}).empty()) std::abort();
}

void ReadGeometryCell(std::string_view bytes) {
  Geometry geometry;
  ReadGeometryWithGdal(bytes, geometry);
  for (const Point& point : geometry.points) {
    if (!std::isfinite(point.x + point.y)) std::abort();
  }
}

// The first byte is the tolerance. Each other is a point of a small grid, and may end its line.
void JoinLines(std::string_view bytes) {
  if (bytes.empty()) return;
  LineTable input;
  Geometry line;
  for (const unsigned char byte : bytes.substr(1)) {
    line.points.push_back({static_cast<double>(byte & 7U), static_cast<double>((byte >> 3U) & 7U)});
    if (byte < 0x80 || line.points.size() < 2) continue;
    line.ends = {line.points.size()};
    AppendLines(line, input.rows.edges.size(), input.lines);
    input.rows.Append({0, 0, 1, 1});
    line.points.clear();
  }
  Imported graph;
  BuildNetwork(std::move(input), {.tolerance = (bytes[0] & 15) / 4.0}, graph);
  if (graph.table.edge_ids.size() != graph.table.edges.size()) std::abort();
}

void Fuzz(std::string bytes) {
  const std::string reader = ChosenReader();
  if (reader == "values") {
    ReadValues(bytes);
    return;
  }
  if (reader == "geometry" || reader == "lines") {
    (reader == "lines" ? JoinLines : ReadGeometryCell)(bytes);
    return;
  }
  LineReader lines = LinesOf(std::move(bytes));
  if (reader == "profile_file") {
    osm::Profile profile = osm::BuiltInProfile("bike");
    osm::AdjustProfile(lines, profile);
    return;
  }
  if (reader == "wkt") {
    Imported graph = ReadTextOrLines(lines, {.read_geometry = ReadGeometryWithGdal});
    AttachShapes(graph);
    return;
  }
  LineReader small = LinesOf("1 2 3\n2 3 4\n");
  const bool adds =
      reader == "coords" || reader == "travel_times" || reader == "departures" || reader == "turns";
  Imported graph = ReadTextGraph(adds ? small : lines, {.format = adds ? "" : reader});
  if (reader == "coords") ReadCoordinates(lines, graph);
  if (reader == "travel_times") ReadTravelTimes(lines, 0, graph.table);
  if (reader == "departures") ReadDepartures(lines, 0, graph.table);
  if (reader == "turns") ReadTurns(lines, 0, graph.table);
  CompleteImport({}, graph);
  CheckGraph(std::move(graph.table));
}

}  // namespace
}  // namespace cairn

extern "C" int LLVMFuzzerTestOneInput(const char* data, size_t size) {
  try {
    cairn::Fuzz({data, size});
  } catch (const cairn::Error&) {  // NOLINT(bugprone-empty-catch): a refusal is a right answer.
  }
  return 0;
}

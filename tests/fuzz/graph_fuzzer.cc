// Every text reader. CAIRN_FUZZ_READER chooses one: a --format name, coords, travel_times or
// departures. Without it the format is detected.
#include <cstdlib>

#include "src/formats/readers.h"
#include "src/graph/graph.h"

namespace cairn {
namespace {

LineReader LinesOf(std::string bytes) { return {"input", AsText(OpenBytes(std::move(bytes)), "")}; }

void Fuzz(std::string bytes) {
  static const char* const kChosen = std::getenv("CAIRN_FUZZ_READER");
  const std::string reader = kChosen != nullptr ? kChosen : "";
  LineReader lines = LinesOf(std::move(bytes));
  LineReader small = LinesOf("1 2 3\n2 3 4\n");
  const bool adds = reader == "coords" || reader == "travel_times" || reader == "departures";
  Imported graph = ReadTextGraph(adds ? small : lines, {.format = adds ? "" : reader});
  if (reader == "coords") ReadCoordinates(lines, graph);
  if (reader == "travel_times") ReadTravelTimes(lines, 0, graph.table);
  if (reader == "departures") ReadDepartures(lines, 0, graph.table);

  if (graph.table.edge_ids.size() != graph.table.edges.size()) std::abort();
  Graph(std::move(graph.table)).digraph().ForEachArc([](Vertex /*tail*/, const Arc& arc) {
    if (!(arc.weight >= 0 && arc.weight <= kMaxWeight)) std::abort();
  });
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

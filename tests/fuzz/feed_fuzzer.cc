// The reader of GTFS feeds. The input is the feed's tables, with a form feed between them.
#include <map>

#include "src/formats/transit/feed.h"
#include "tests/fuzz/checked_graph.h"

namespace cairn {
namespace {

void FuzzFeed(std::string_view bytes) {
  std::map<std::string, std::string> tables;
  for (const char* name : {"calendar", "stops", "routes", "trips", "stop_times", "transfers",
                           "frequencies", "calendar_dates"}) {
    const size_t end = std::min(bytes.find('\f'), bytes.size());
    tables[std::string(name) + ".txt"] = bytes.substr(0, end);
    bytes.remove_prefix(std::min(end + 1, bytes.size()));
  }
  const gtfs::FeedFiles files{
      "feed", [&](const std::string& name) {
        return std::optional(LineReader(name, AsText(OpenBytes(tables[name]), "")));
      }};
  Imported graph = gtfs::BuildTransitNetwork(gtfs::ReadFeed(files, "2026-05-04"), gtfs::kUsualWalk);
  CheckGraph(std::move(graph.table));
}

}  // namespace
}  // namespace cairn

extern "C" int LLVMFuzzerTestOneInput(const char* data, size_t size) {
  try {
    cairn::FuzzFeed({data, size});
  } catch (const cairn::Error&) {  // NOLINT(bugprone-empty-catch): a refusal is a right answer.
  }
  return 0;
}

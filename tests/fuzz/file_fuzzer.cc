// The readers that need a real file, through the whole of an import. The reader's name is the
// file's extension. Two are special: "gmns" is a folder's tables with a form feed between them, and
// "database" is Cairn's own, which is opened and migrated.
#include <unistd.h>

#include <filesystem>
#include <fstream>

#include "storage/graph/graph_store.h"
#include "storage/import/importer.h"
#include "tests/fuzz/checked_graph.h"

namespace cairn {
namespace {

namespace fs = std::filesystem;

struct ScratchFolder {
  ScratchFolder() { fs::create_directory(path); }
  ~ScratchFolder() { fs::remove_all(path); }

  std::string Write(const std::string& name, std::string_view bytes) const {
    std::ofstream(path / name, std::ios::binary) << bytes;
    return path / name;
  }

  fs::path path = fs::temp_directory_path() / ("cairn-fuzz-" + std::to_string(getpid()));
};

void FuzzFile(std::string_view bytes) {
  const std::string reader = ChosenReader();
  const ScratchFolder folder;
  if (reader == "database") {
    CheckGraph(GraphStore(folder.Write("g.db", bytes), /*sync=*/false).Load());
  } else if (reader == "gmns") {
    for (const char* name : {"link.csv", "node.csv", "config.csv"}) {
      const size_t end = std::min(bytes.find('\f'), bytes.size());
      if (end > 0) folder.Write(name, bytes.substr(0, end));
      bytes.remove_prefix(std::min(end + 1, bytes.size()));
    }
    CheckGraph(ImportFile(folder.path, {}).table);
  } else {
    ImportOptions options;
    if (reader.starts_with("osm"))
      options.profile = std::array{"car", "bike", "foot"}[bytes.size() % 3];
    if (reader == "gtfs.zip") options.date = "2026-05-04";
    CheckGraph(ImportFile(folder.Write("input." + reader, bytes), options).table);
  }
}

}  // namespace
}  // namespace cairn

extern "C" int LLVMFuzzerTestOneInput(const char* data, size_t size) {
  try {
    cairn::FuzzFile({data, size});
  } catch (const cairn::Error&) {  // NOLINT(bugprone-empty-catch): a refusal is a right answer.
  }
  return 0;
}

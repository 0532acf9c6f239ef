#include <gflags/gflags.h>

#include <filesystem>

#include "src/base/text.h"
#include "storage/graph/graph_store.h"
#include "tools/cairn/commands.h"
#include "tools/cli/output.h"
#include "tools/cli/shared_flags.h"
#include "tools/protocol/answers/answer_format.h"
#include "tools/protocol/requests/change_table.h"

DECLARE_bool(replace);
DEFINE_bool(temporary, false, "remember the usual costs, so that they can be restored");
DEFINE_bool(skip_unknown, false, "skip and count the rows that name roads which the graph lacks");

namespace cairn {
namespace {

// An update needs the graph, and no index.
struct BareMirror : GraphMirror {
  explicit BareMirror(Graph loaded) : graph(std::make_shared<Graph>(std::move(loaded))) {}

  std::shared_ptr<const Graph> Current() override { return graph; }
  void Apply(const GraphDelta& delta) override { graph->Apply(delta); }
  void Reload(Graph fresh, const Stamp& /*stamp*/) override { *graph = std::move(fresh); }

  std::shared_ptr<Graph> graph;
};

// The table is read within the update's transaction, perhaps twice. A pipe can do neither, so what
// comes through one is kept, as it comes.
std::function<LineReader()> Rereadable(const std::string& path) {
  if (std::error_code ignored; path != "-" && std::filesystem::is_regular_file(path, ignored))
    return [=] { return LineReader::Open(path, {.encoding = FLAGS_encoding}); };
  LineReader pipe(path == "-" ? "standard input" : Printable(path), OpenFile(path, {}));
  const auto bytes = std::make_shared<std::string>();
  for (std::string_view more; !(more = pipe.NextBytes()).empty();) *bytes += more;
  return [bytes, name = pipe.name()] {
    return LineReader(name, AsText(ViewBytes(*bytes), FLAGS_encoding));
  };
}

int UpdateFromTable(const Arguments& arguments) {
  if (FLAGS_replace && !FLAGS_temporary)
    throw Error(ErrorCode::kUsage, "--replace goes with --temporary");
  GraphStore store(DatabasePath());
  if (!store.stamp().stream.empty()) {
    throw Error(ErrorCode::kUsage,
                "this is a replica's database; send the table to its daemon's /v1/update, so that "
                "all replicas get it");
  }
  const std::function<LineReader()> open = Rereadable(arguments[0]);
  const UpdateTerms terms{FLAGS_temporary, FLAGS_replace, FLAGS_skip_unknown, open().name()};
  ChangeTable changes(open, DecimalMarkFromFlags(), ErrorCode::kBadInput);
  BareMirror mirror(store.Load());
  const Updated updated = store.Update(changes, terms, mirror, std::nullopt);
  if (!changes.unused().empty()) Note("cairn: columns that are not used: " + changes.unused());
  ResultWriter result("");
  JsonLines().Version({}, updated, result.out());
  result.Finish();
  return kExitDone;
}

}  // namespace

Command UpdateCommand() {
  return {.name = "update",
          .arguments = "--db=FILE INPUT",
          .summary =
              "Apply a table of changes as one version, also beside a running daemon. With "
              "--temporary and --replace, it takes the place of the report before",
          .example = "cairn update --db=roads.db --temporary --replace speeds.csv",
          .flags = {"db", "temporary", "replace", "skip_unknown", "decimal", "encoding"},
          .least_arguments = 1,
          .most_arguments = 1,
          .run = UpdateFromTable};
}

}  // namespace cairn

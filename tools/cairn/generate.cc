#include "src/graph/generate.h"

#include <gflags/gflags.h>

#include <array>

#include "storage/graph/graph_loader.h"
#include "storage/graph/graph_writer.h"
#include "tools/cairn/commands.h"
#include "tools/cairn/graph_output.h"
#include "tools/cli/shared_flags.h"
#include "tools/protocol/answers/csv_row.h"

DECLARE_string(coords);
DECLARE_bool(replace);
DEFINE_uint32(vertices, 10'000, "N: the size of a graph");
DEFINE_string(kind, "uniform", "NAME: the kind of a stream: uniform, hotspot or moving");
DEFINE_uint64(queries, 10'000, "N: how many queries");
DEFINE_uint32(spot, 0, "N: the vertices of a hot spot; a twentieth of the graph, at most 3,000");
DEFINE_uint64(move_every, 0, "N: queries between a hot spot's moves; a quarter of the stream");

namespace cairn {
namespace {

void MakeGraph() {
  EdgeTable city =
      GenerateCity(InRange("vertices", FLAGS_vertices, 1, kMaxElements / 4), FLAGS_seed);
  if (!FLAGS_db.empty()) {
    WriteGraph(
        FLAGS_db, city,
        {.replace = FLAGS_replace, .source = fmt::format("a generated city, seed {}", FLAGS_seed)});
    if (FLAGS_out.empty()) return;
  }
  WriteGraphFiles(Graph(std::move(city)), FLAGS_out.ends_with(".gr"), FLAGS_out, FLAGS_coords);
}

void MakeStream() {
  const StreamOptions options{
      .kind = Choose<StreamKind>("kind", FLAGS_kind, std::array{"uniform", "hotspot", "moving"}),
      .queries = FLAGS_queries,
      .spot_size = FLAGS_spot,
      .move_every = FLAGS_move_every,
      .seed = FLAGS_seed};
  const Graph graph = ReadStoredGraph(DatabasePath()).graph;
  ResultWriter file(FLAGS_out);
  const bool integers = graph.vertex_ids().kind() == IdKind::kInteger;
  if (!integers) file.out() += "from,to\n";
  GenerateStream(graph, options, [&](Vertex source, Vertex target) {
    if (integers) {
      file.out() += ToString(graph.IdOf(source)) + " " + ToString(graph.IdOf(target)) + "\n";
    } else {
      AppendCsvRow(file.out(), graph.IdOf(source), graph.IdOf(target));
    }
  });
  file.Finish();
}

}  // namespace

Command GenerateCommand() {
  return {
      .name = "generate",
      .arguments = "graph | stream",
      .summary =
          "Make a seeded road-like graph, or a stream of queries. A graph goes into --db, or else "
          "out as CSV, or as DIMACS if --out ends in .gr. A stream is for the graph in --db",
      .example =
          "cairn generate graph --db=city.db && cairn generate stream --db=city.db --kind=moving",
      .flags = {"db", "out", "seed", "vertices", "coords", "replace", "kind", "queries", "spot",
                "move_every"},
      .least_arguments = 1,
      .most_arguments = 1,
      .run = [](const Arguments& arguments) {
        if (arguments[0] != "graph" && arguments[0] != "stream")
          throw Error(ErrorCode::kUsage, "expected graph or stream, not " + Quoted(arguments[0]));
        (arguments[0] == "graph" ? MakeGraph : MakeStream)();
        return kExitDone;
      }};
}

}  // namespace cairn

#include "storage/checker.h"

#include <fmt/core.h>

#include <algorithm>

#include "adaptive/index/index_builder.h"
#include "adaptive/search/route_search.h"
#include "src/base/random.h"
#include "src/base/text.h"
#include "src/graph/geo.h"
#include "src/graph/places/geography.h"
#include "storage/graph/graph_loader.h"
#include "storage/graph/stream_mark.h"
#include "storage/state/state_folder.h"
#include "storage/state/state_reader.h"

namespace cairn {
namespace {

using Passed = std::function<void(const std::string&)>;

[[noreturn]] void Fail(const std::string& cause) { throw Error(ErrorCode::kStorage, cause); }

void CheckFile(const std::string& path, const Passed& passed) {
  sqlite::Connection db = OpenGraphDatabase(path);
  sqlite::Statement verdict(db, "PRAGMA integrity_check(1)");
  if (!verdict.Step() || verdict.Text(0) != "ok") {
    Fail(Printable(path) + ": " + Printable(verdict.Text(0)) +
         "; restore a backup or import again");
  }
  if (!HasAllTriggers(db)) {
    Fail(Printable(path) +
         ": triggers that log changes are missing; the next `cairn query` or `cairnd` puts them "
         "back");
  }
  if (!HasAllIndexes(db)) {
    Fail(Printable(path) +
         ": a table has lost its key; the next `cairn query` or `cairnd` gives it an index");
  }
  sqlite::Statement twice(db, "SELECT id FROM vertices GROUP BY id HAVING count(*) > 1");
  if (twice.Step())
    Fail("vertex id " + Describe(twice[0].AsId()) + " repeats; correct it with SQL");
  passed("SQLite's pages, constraints and triggers");
}

// Rows that loading lets pass, since only some requests depend on them.
void CheckRows(const Graph& graph) {
  for (EdgeIndex e = 0; e < graph.edge_count(); ++e) {
    const Schedule* schedule = graph.schedule(e);
    if (schedule != nullptr && !schedule->fault.empty()) Fail(schedule->fault);
  }
  if (!IsGeographic(graph)) return;
  for (Vertex v = 0; v < graph.vertex_count(); ++v) {
    const Point point = graph.point(v);
    if (!point.known() || IsOnEarth(point)) continue;
    Fail(fmt::format("vertex {} is at [{},{}], which is not on Earth; correct it with SQL",
                     Describe(graph.vertex_ids()[v]), point.x, point.y));
  }
}

SavedState CheckState(const StateReader& state, const StoredGraph& stored, const Passed& passed) {
  state.rocks().VerifyChecksums();
  uint64_t count = 0;
  uint64_t last = 0;
  state.ForEachEvent(0, UINT64_MAX, [&](const Event& event) {
    if (count++ > 0 && event.seq != last + 1)
      Fail(fmt::format("the history has no event {}", last + 1));
    last = event.seq;
    return true;
  });
  SavedState saved = state.Recall(stored.graph, stored.stamp.import_id);
  passed(fmt::format("the learned state's checksums, {} landmarks and {} events",
                     saved.landmarks.size(), Grouped(count)));
  return saved;
}

// The index that the next start would use. Stored labels may be too high even after a clean stop,
// since a start numbers the copies of a junction anew. Every start lowers them, so that is no
// fault.
Index IndexFrom(const SavedState& saved, const Graph& graph, const Passed& passed) {
  if (!Covers(saved, graph)) return BuildIndex(graph, {}, OrderFor(graph, {}, {}), {});
  size_t lowered = 0;
  Index index = RestoreIndex(graph, {}, saved, &lowered);
  if (lowered > 0)
    passed(fmt::format("the landmarks' distances, of which a start lowers {}", Grouped(lowered)));
  return index;
}

void CheckAnswers(const Index& index, const Passed& passed) {
  constexpr int kSources = 10;
  constexpr int kTargets = 100;
  const Graph& graph = index.network->graph();
  if (graph.vertex_count() == 0) return;
  Random random(1);
  Dijkstra reference;
  RouteSearch search;
  Route route;
  for (int i = 0; i < kSources; ++i) {
    const auto source = static_cast<Vertex>(random.Below(graph.vertex_count()));
    reference.Reset(graph.vertex_count());
    reference.AddSource(source, 0);
    reference.Exhaust(graph.digraph().arcs(kForward));
    for (int j = 0; j < kTargets; ++j) {
      const auto target = static_cast<Vertex>(random.Below(graph.vertex_count()));
      search.Find(*index.network, {.table = index.landmarks.get()}, {source, target}, route);
      const Weight right = reference.distance(target);
      if (AreSameDistance(route.distance, right)) continue;
      Fail(fmt::format("the index gives {} from {} to {}, and Dijkstra's algorithm {}",
                       route.distance, Describe(graph.IdOf(source)), Describe(graph.IdOf(target)),
                       right));
    }
  }
  passed(fmt::format("the index, against Dijkstra's algorithm on {} pairs",
                     Grouped(uint64_t{kSources} * kTargets)));
}

}  // namespace

void CheckDatabase(const std::string& path, const std::string& state_folder, const Passed& passed) {
  CheckFile(path, passed);
  // The state is opened first, so that beside a running owner it is never ahead of the graph.
  const std::optional<StateReader> state =
      StateReader::Open(state_folder, ReadStamp(path).database_id,
                        HasOwner(state_folder) ? Rocks::Role::kReader : Rocks::Role::kInspector);
  const StoredGraph stored = ReadStoredGraph(path);
  CheckRows(stored.graph);
  passed(fmt::format("{} vertices and {} edges, at version {}", Grouped(stored.graph.whole_count()),
                     Grouped(stored.graph.CountEdges()), stored.stamp.version));
  const std::string divergence = Divergence(StreamMark::Of(stored.stamp), stored.stamp.version);
  if (!divergence.empty()) Fail(Printable(path) + ": " + divergence);
  Index index;
  try {
    index =
        IndexFrom(state ? CheckState(*state, stored, passed) : SavedState{}, stored.graph, passed);
  } catch (const Error& error) {
    Fail(Printable(state_folder) + ": " + error.what());
  }
  CheckAnswers(index, passed);
}

}  // namespace cairn

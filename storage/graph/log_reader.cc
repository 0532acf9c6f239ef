#include "storage/graph/log_reader.h"

#include <algorithm>

#include "src/base/text.h"
#include "storage/graph/graph_loader.h"
#include "storage/graph/side_tables.h"
#include "storage/graph/table_traits.h"

namespace cairn {
namespace {

// So many new edges, as when a tool refills the table, are better served by a new index.
bool AreManyNew(size_t added, size_t old) { return added > std::max<size_t>(2000, old / 4); }

// Its methods give false where only loading all tables gives what a fresh start would.
class LoggedRows {
 public:
  LoggedRows(sqlite::Connection& db, const LogTraits& traits, const Graph& graph)
      : db_(db),
        traits_(traits),
        graph_(graph),
        edge_(db, std::string(kSelectEdges) + " WHERE id = ?"),
        vertex_(db, std::string(kSelectVertices) + " WHERE id = ?"),
        sides_(db) {}

  bool Read(Changed kind, const sqlite::Value& cell) {
    const Id id = cell.AsId();
    const IdKind expected =
        (kind == Changed::kVertex ? graph_.vertex_ids() : graph_.edge_ids()).kind();
    if (kind == Changed::kTurn) delta_.turns.push_back(sides_.FindTurns(cell.Text()));
    if (kind == Changed::kSchedule || kind == Changed::kRoad)
      ReadSideRows(kind, AsKind(id, expected));
    if (kind > Changed::kEverything) return !traits_.hides_side_rows;
    const bool fits = expected == IdKind::kInteger
                          ? cell.is_number() && std::holds_alternative<int64_t>(id)
                          : cell.type() == sqlite::Type::kText && IsUtf8(ToString(id));
    if (!fits) return false;
    return kind == Changed::kEdge ? ReadEdge(id) : kind == Changed::kVertex && ReadVertex(id);
  }

  std::optional<GraphDelta> Finish(uint64_t version) && {
    if (traits_.hides_edges && !delta_.edges.empty() &&
        graph_.CountEdges() + added_ - removed_ !=
            static_cast<size_t>(db_.Integer("SELECT count(*) FROM edges"))) {
      return std::nullopt;
    }
    // Where a column declares no kind of id, its last text may have gone.
    if ((removed_ > 0 && IdKindOf(db_, "edges") != graph_.edge_ids().kind()) ||
        (!delta_.vertices.empty() && IdKindOf(db_, "vertices") != graph_.vertex_ids().kind())) {
      return std::nullopt;
    }
    delta_.version = version;
    return std::move(delta_);
  }

 private:
  // Without a key an id may repeat, and a collation may find another.
  static bool IsOnlyRow(sqlite::Statement& row, const Id& id) {
    return row[0].AsId() == id && !row.Step();
  }

  bool ReadVertex(const Id& id) {
    const bool listed = vertex_.With(id).Step();
    delta_.vertices.push_back({id, listed, listed ? PointAt(vertex_) : Point{}});
    return !traits_.hides_vertices && (!listed || IsOnlyRow(vertex_, id));
  }

  bool ReadEdge(const Id& id) {
    const bool known = graph_.FindEdge(id).has_value();
    if (!edge_.With(id).Step()) {
      delta_.edges.push_back({id, std::nullopt});
      removed_ += known ? 1 : 0;
      return true;
    }
    delta_.edges.push_back({id, EdgeRowAt(edge_, graph_.vertex_ids().kind())});
    if (!known) {
      if (AreManyNew(++added_, graph_.edge_count())) return false;
      if (auto schedule = sides_.FindSchedule(id))
        delta_.schedules.push_back({id, std::move(schedule)});
      delta_.roads.push_back(sides_.FindRoad(id));
    }
    return IsOnlyRow(edge_, id);
  }

  // Those of an edge which the graph lacks are read when the edge comes.
  void ReadSideRows(Changed kind, const Id& id) {
    if (!graph_.FindEdge(id)) return;
    if (kind == Changed::kRoad) delta_.roads.push_back(sides_.FindRoad(id));
    if (kind == Changed::kSchedule) delta_.schedules.push_back({id, sides_.FindSchedule(id)});
  }

  sqlite::Connection& db_;
  const LogTraits& traits_;
  const Graph& graph_;
  sqlite::Statement edge_;
  sqlite::Statement vertex_;
  SideTableReader sides_;
  GraphDelta delta_;
  size_t added_ = 0;
  size_t removed_ = 0;
};

}  // namespace

LogTraits LogTraits::Of(sqlite::Connection& db) {
  const auto interrupted = [&](const GraphTable& table) {
    return HasInterruptingTrigger(db, table.name);
  };
  const auto hides_rows = [&](const GraphTable& table) {
    return HasRivalKey(db, table.name, table.key);
  };
  const std::vector<GraphTable> tables = GraphTablesOf(db);
  return {.complete = HasAllTriggers(db) && std::ranges::none_of(tables, interrupted),
          .indexed = HasAllIndexes(db),
          .hides_edges = HasRivalKey(db, "edges", "id"),
          .hides_vertices = HasRivalKey(db, "vertices", "id"),
          .hides_side_rows = std::ranges::any_of(std::span(tables).subspan(2), hides_rows)};
}

std::optional<GraphDelta> ReadLog(sqlite::Connection& db, const LogTraits& traits,
                                  const Graph& graph, const Stamp& before, const Stamp& now) {
  // Rows of split junctions are not those of the graph.
  if (!traits.complete || !traits.indexed || HasJunctionParts(db)) return std::nullopt;
  sqlite::Statement count(db, "SELECT count(*) FROM cairn_changes WHERE seq > ?");
  if (!count.With(before.log_end).Step() || count.Integer(0) != now.log_end - before.log_end)
    return std::nullopt;

  LoggedRows rows(db, traits, graph);
  sqlite::Statement log(db, "SELECT DISTINCT id, kind FROM cairn_changes WHERE seq > ?");
  for (log.With(before.log_end); log.Step();) {
    if (!rows.Read(static_cast<Changed>(log.Integer(1)), log[0])) return std::nullopt;
  }
  return std::move(rows).Finish(now.version);
}

}  // namespace cairn

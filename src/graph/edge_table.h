#pragma once

#include <cstdint>
#include <memory>
#include <optional>
#include <vector>

#include "src/base/big_vector.h"
#include "src/graph/id_map.h"
#include "src/graph/road_table.h"
#include "src/graph/timetable.h"
#include "src/graph/turns/turn_rule.h"
#include "src/graph/types.h"

// A graph as rows, and changes to those rows.
namespace cairn {

// A vertex that stands for one side of a junction. See FoldJunctionParts().
struct JunctionPart {
  Vertex part;
  Vertex junction;
};

// A quantity that each edge has besides its costs, such as its toll. NaN where it is not known.
struct KeptColumn {
  std::string name;
  PagedVector<double> values = {};
  size_t known = 0;

  double operator[](EdgeIndex e) const { return e < values.size() ? values[e] : std::nan(""); }
};

// A suffix of a column's name. Where a line was cut into several edges, such a column holds the
// value of the whole line.
inline constexpr std::string_view kOfWholeLine = " of its line";

// Null unless some edge has a value of that name.
const KeptColumn* FindKept(const std::vector<KeptColumn>& columns, std::string_view name);

// Makes the column if it is new.
void SetKept(std::vector<KeptColumn>& columns, std::string_view name, EdgeIndex e, double value);

// A graph as files and databases hold it: rows, with nothing to search on.
struct EdgeTable {
  IdMap vertex_ids;
  IdMap edge_ids;
  BigVector<Edge> edges;      // By the numbers of `edge_ids`.
  std::vector<Point> points;  // By the numbers of `vertex_ids`, or empty.
  Surface surface = Surface::kUnknown;

  RoadTable roads;  // By the numbers of `edge_ids`.
  std::vector<JunctionPart> junction_parts;
  Timetable timetable;
  std::vector<TurnRule> turns;
  std::vector<KeptColumn> kept;

  // The last `unlisted` vertices are named by edges alone and have no row of their own.
  uint32_t unlisted = 0;

  // Adds an edge whose id is its 1-based position.
  void Append(const Edge& edge) {
    edge_ids.Intern(static_cast<int64_t>(edges.size()) + 1);
    edges.push_back(edge);
  }
};

// An edge in users' ids.
struct EdgeRow {
  Id source;
  Id target;
  Weight cost = kInfinity;
  Weight reverse_cost = kInfinity;
};

// What some rows have become. Ids are of the graph's own kinds.
struct GraphDelta {
  // Nearly all changes are of this kind, which names no id.
  struct Reweighing {
    EdgeIndex edge;  // It exists, and `edges` does not name it.
    Weight cost;
    Weight reverse_cost;
  };
  struct EdgeState {
    Id id;
    std::optional<EdgeRow> row;  // Nothing if deleted.
  };
  struct VertexState {
    Id id;
    bool listed = true;
    Point point = {};
  };
  struct ScheduleState {
    Id edge;
    std::shared_ptr<const Schedule> schedule;  // Settled. Null if the edge has none.
  };
  struct RoadState {
    Id edge;
    Road road;
    std::vector<std::pair<std::string, double>> values = {};  // All that it has in kept columns.
  };
  struct TurnState {
    std::string spelling;
    std::vector<TurnRule> rules;  // All whose path is spelled so.
  };

  std::vector<Reweighing> weights = {};  // Each edge once. In their order, they are quickest.
  std::vector<EdgeState> edges;          // A deleted edge loses its schedule and its road.
  std::vector<VertexState> vertices;
  std::vector<ScheduleState> schedules;  // Of edges as they are after `edges`.
  std::vector<RoadState> roads;          // Likewise.
  std::vector<TurnState> turns;
  uint64_t version = 0;  // Of the graph with these rows.
};

}  // namespace cairn

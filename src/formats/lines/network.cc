#include "src/formats/lines/network.h"

#include <fmt/core.h>

#include <algorithm>

#include "src/base/error.h"
#include "src/base/text.h"
#include "src/formats/lines/loose_ends.h"
#include "src/graph/geo.h"

namespace cairn {
namespace {

// Makes the edges, once it is known where lines meet.
class LineCutter {
 public:
  LineCutter(const LineTable& input, const Joints& joints, EdgeTable& table)
      : input_(input),
        joints_(joints),
        table_(table),
        vertex_of_(joints.first_point.size(), kNoVertex) {}

  void CutAll() {
    const Lines& lines = input_.lines;
    std::vector<uint8_t> arms = CountArms(lines, joints_);
    for (const Lines::Part& part : lines.parts)
      arms[joints_.of_point[part.begin]] = arms[joints_.of_point[part.end - 1]] = 3;
    for (const Lines::Part& part : lines.parts) {
      size_t begin = part.begin;
      for (size_t i = begin + 1; i < part.end; ++i) {
        if (arms[joints_.of_point[i]] < 3) continue;
        // Points that follow each other within one joint make no edge.
        if (i > begin + 1 || joints_.of_point[i] != joints_.of_point[begin])
          AddEdge(part.row, begin, i);
        begin = i;
      }
    }
  }

  // By edge.
  const std::vector<size_t>& rows() const { return rows_; }

 private:
  Vertex VertexAt(size_t point) {
    const uint32_t joint = joints_.of_point[point];
    if (vertex_of_[joint] == kNoVertex) {
      vertex_of_[joint] = table_.vertex_ids.Intern(int64_t{table_.vertex_ids.size()} + 1);
      table_.points.push_back(input_.lines.points[joints_.first_point[joint]]);
    }
    return vertex_of_[joint];
  }

  void AddEdge(size_t row, size_t first, size_t last) {
    const std::vector<Point>& points = input_.lines.points;
    const bool geographic = input_.surface == Surface::kEarth;
    Edge edge;
    edge.source = VertexAt(first);
    edge.target = VertexAt(last);
    Road road{.metres = 0, .name = input_.names.empty() ? "" : input_.names[row]};
    road.bends.assign(points.data() + first + 1, points.data() + last);
    InSpacePoint at = InSpace(table_.points[edge.source], geographic);
    for (size_t i = first + 1; i <= last; ++i) {
      const InSpacePoint next =
          InSpace(i == last ? table_.points[edge.target] : points[i], geographic);
      road.metres += Separation(std::exchange(at, next), next, geographic);
    }
    table_.roads.Set(static_cast<EdgeIndex>(table_.edges.size()), road);
    table_.edges.push_back(edge);
    rows_.push_back(row);
  }

  const LineTable& input_;
  const Joints& joints_;
  EdgeTable& table_;
  std::vector<Vertex> vertex_of_;  // By joint.
  std::vector<size_t> rows_;
};

// A toll is shared out among a line's pieces, and a capacity holds for each. Which a column is
// shows only when it is asked for, so both are kept.
void KeepForPieces(const LineTable& input, const std::vector<size_t>& rows,
                   std::span<const double> row_metres, EdgeTable& table) {
  for (const KeptColumn& column : input.rows.kept) {
    const std::string whole = column.name + std::string(kOfWholeLine);
    for (EdgeIndex e = 0; e < rows.size(); ++e) {
      const double share =
          row_metres[rows[e]] > 0 ? table.roads[e].metres / row_metres[rows[e]] : 1;
      SetKept(table.kept, column.name, e, share * column[rows[e]]);
      if (share != 1) SetKept(table.kept, whole, e, column[rows[e]]);
    }
  }
}

void WeighPieces(const LineTable& input, const std::vector<size_t>& rows, EdgeTable& table) {
  std::vector<double> row_metres(input.rows.edges.size());
  for (EdgeIndex e = 0; e < rows.size(); ++e) row_metres[rows[e]] += table.roads[e].metres;
  KeepForPieces(input, rows, row_metres, table);
  for (EdgeIndex e = 0; e < rows.size(); ++e) {
    const Edge& row = input.rows.edges[rows[e]];
    const double metres = table.roads[e].metres;
    const double share = metres > 0 ? metres / row_metres[rows[e]] : 0;
    table.edges[e].cost = CostOfStretch(input.weighing, row.cost, metres, share);
    table.edges[e].reverse_cost = CostOfStretch(input.weighing, row.reverse_cost, metres, share);
  }
}

// No new id is that of a row, so a change by a row's id never hits another road.
void NumberPieces(const IdMap& row_ids, const std::vector<size_t>& rows, Imported& graph) {
  IdMap& ids = graph.table.edge_ids;
  ids = IdMap(row_ids.kind());
  int64_t number = 0;
  for (uint32_t row = 0; row < row_ids.size() && row_ids.kind() == IdKind::kInteger; ++row) {
    const int64_t id = std::get<int64_t>(row_ids[row]);
    if (id < INT64_MAX - kMaxElements) number = std::max(number, id);
  }
  const int64_t first_new = number + 1;
  uint64_t added = 0;
  for (size_t e = 0; e < rows.size(); ++e) {
    const Id own = row_ids[rows[e]];
    Id id = own;
    if (e > 0 && rows[e] == rows[e - 1]) {
      ++added;
      do {
        ++number;
        id = row_ids.kind() == IdKind::kInteger ? Id(number)
                                                : Id(fmt::format("{}/{}", ToString(own), number));
      } while (row_ids.Find(id) || ids.Find(id));
    } else if (row_ids.kind() == IdKind::kText) {
      number = 1;
    }
    ids.Intern(id);
  }
  if (added == 0) return;
  graph.notes.push_back(fmt::format(
      "lines were cut at junctions: a line's first edge has its id, and {} more have ids {}",
      Grouped(added),
      row_ids.kind() == IdKind::kInteger ? fmt::format("from {}", first_new) : "such as ID/2"));
}

// Ties the loose ends that touch a line, and says how many others nearly do.
void SettleLooseEnds(const Nearness& nearness, Lines& lines, Joints& joints, Imported& graph) {
  const double reach = std::max(5.0, 2 * nearness.tolerance);
  std::vector<LooseEnd> touching;
  std::vector<LooseEnd> near;
  for (const LooseEnd& end : FindLooseEnds(lines, joints, nearness, reach))
    (end.gap <= nearness.tolerance ? touching : near).push_back(end);
  const char* unit = nearness.geographic ? " m" : "";
  std::string note = fmt::format("dangling ends that nearly touch another line, within {}{}: {}",
                                 reach, unit, Grouped(near.size()));
  if (!near.empty()) {
    const LooseEnd& nearest = *std::ranges::min_element(near, {}, &LooseEnd::gap);
    const Point& at = lines.points[nearest.point];
    note += fmt::format(
        "; the nearest is {:.3g}{} short, at [{:.10g},{:.10g}]; --tolerance joins "
        "such ends",
        nearest.gap, unit, at.x, at.y);
  }
  graph.notes.push_back(std::move(note));
  TieLooseEnds(std::move(touching), lines, joints);
}

}  // namespace

Weight CostOfStretch(Weighing weighing, Weight cost, double metres, double share) {
  if (cost == kInfinity) return cost;
  const Weight weight = weighing == Weighing::kShares  ? cost * share
                        : weighing == Weighing::kSpeed ? 3.6 * metres / cost
                                                       : cost * metres;
  if (!(weight <= kMaxWeight))
    throw Error(ErrorCode::kBadInput, "a line's length and speed give too large a weight");
  return weight;
}

void BuildNetwork(LineTable input, const ImportOptions& options, Imported& graph) {
  if (input.lines.points.size() > kMaxElements / 2)
    throw Error(ErrorCode::kBadInput, "the lines have too many points; import a part of them");
  const auto progress = [&](double share) {
    if (options.on_joining) options.on_joining(share);
  };
  const bool geographic = input.surface == Surface::kEarth;
  // A centimetre forgives rounding. A plane's unit is not known.
  const Nearness nearness{geographic, options.tolerance.value_or(geographic ? 0.01 : 1e-9)};
  graph.notes.push_back(fmt::format("{} lines, joined where they share a point within {}{}",
                                    Grouped(input.rows.edges.size()), nearness.tolerance,
                                    geographic ? " m" : ""));
  progress(0);
  Joints joints = FindJoints(input.lines, nearness);
  if (joints.kept_apart > 0) {
    graph.notes.push_back("points that do not join, because their heights differ: " +
                          Grouped(joints.kept_apart));
  }
  progress(0.4);
  SettleLooseEnds(nearness, input.lines, joints, graph);
  progress(0.7);

  LineCutter cutter(input, joints, graph.table);
  cutter.CutAll();
  const std::vector<size_t>& rows = cutter.rows();
  if (rows.empty()) throw Error(ErrorCode::kBadInput, "no line is longer than the tolerance");
  size_t left_out = input.rows.edges.size();
  for (size_t e = 0; e < rows.size(); ++e) left_out -= e == 0 || rows[e] != rows[e - 1] ? 1 : 0;
  if (left_out > 0)
    graph.notes.push_back("lines left out, as shorter than the tolerance: " + Grouped(left_out));
  WeighPieces(input, rows, graph.table);
  NumberPieces(input.rows.edge_ids, rows, graph);
  graph.table.surface = input.surface;
  progress(1);
}

}  // namespace cairn

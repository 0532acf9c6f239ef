#include "src/formats/lines/shapes.h"

#include <algorithm>

#include "src/base/text.h"

namespace cairn {
namespace {

struct EdgeShape {
  size_t edge;
  std::vector<Point> line;
};

// In the file's own units. It is 0 to a point that is not known.
double FlatGap(const Point& a, const Point& b) {
  return a.known() && b.known() ? std::hypot(a.x - b.x, a.y - b.y) : 0;
}

double GapToEnds(const Point& point, std::span<const Point> line) {
  return std::min(FlatGap(point, line.front()), FlatGap(point, line.back()));
}

// One line for each edge: its parts in their order, each turned to follow the one before.
std::vector<EdgeShape> ChainParts(const Lines& lines) {
  std::vector<EdgeShape> shapes;
  size_t parts_chained = 0;
  for (const Lines::Part& part : lines.parts) {
    const std::span<const Point> points = lines.PointsOf(part);
    if (shapes.empty() || shapes.back().edge != part.row) {
      shapes.push_back({part.row, {points.begin(), points.end()}});
      parts_chained = 1;
      continue;
    }
    std::vector<Point>& line = shapes.back().line;
    if (parts_chained++ == 1 && GapToEnds(line.front(), points) < GapToEnds(line.back(), points))
      std::ranges::reverse(line);
    if (FlatGap(line.back(), points.back()) < FlatGap(line.back(), points.front())) {
      line.insert(line.end(), points.rbegin(), points.rend());
    } else {
      line.insert(line.end(), points.begin(), points.end());
    }
  }
  return shapes;
}

// How far the line's ends are from the edge's, as it is drawn and the other way round.
std::pair<double, double> Misfits(const EdgeTable& table, const EdgeShape& shape) {
  const Point& source = table.points[table.edges[shape.edge].source];
  const Point& target = table.points[table.edges[shape.edge].target];
  return {FlatGap(source, shape.line.front()) + FlatGap(target, shape.line.back()),
          FlatGap(source, shape.line.back()) + FlatGap(target, shape.line.front())};
}

// Whether the line is farther from its vertices than it is long.
bool IsAstray(const EdgeTable& table, const EdgeShape& shape) {
  double length = 0;
  for (size_t i = 1; i < shape.line.size(); ++i)
    length += FlatGap(shape.line[i - 1], shape.line[i]);
  const auto [along, against] = Misfits(table, shape);
  return std::min(along, against) > length;
}

// A vertex lies at that end of its first line which its other lines come nearer to. A vertex with
// only one neighbour has no other lines to tell, and gets no point here.
void PlaceSharedVertices(const std::vector<EdgeShape>& shapes, EdgeTable& table) {
  struct Choice {
    const EdgeShape* first = nullptr;
    double for_front = 0;
  };
  std::vector<Choice> choices(table.points.size());
  for (const EdgeShape& shape : shapes) {
    for (const Vertex v : {table.edges[shape.edge].source, table.edges[shape.edge].target}) {
      Choice& choice = choices[v];
      if (choice.first == nullptr) choice.first = &shape;
      const Edge& first = table.edges[choice.first->edge];
      const Edge& edge = table.edges[shape.edge];
      if (std::minmax(first.source, first.target) == std::minmax(edge.source, edge.target))
        continue;
      choice.for_front += GapToEnds(choice.first->line.back(), shape.line) -
                          GapToEnds(choice.first->line.front(), shape.line);
    }
  }
  for (Vertex v = 0; v < choices.size(); ++v) {
    const auto& [first, for_front] = choices[v];
    if (!table.points[v].known() && for_front != 0)
      table.points[v] = for_front > 0 ? first->line.front() : first->line.back();
  }
}

}  // namespace

void AttachShapes(Imported& graph) {
  EdgeTable& table = graph.table;
  std::vector<EdgeShape> shapes = ChainParts(std::exchange(graph.shapes, {}));
  if (shapes.empty()) return;
  table.points.resize(table.vertex_ids.size());
  const auto is_astray = [&](const EdgeShape& shape) { return IsAstray(table, shape); };
  if (2 * std::ranges::count_if(shapes, is_astray) > std::ssize(shapes)) {
    if (graph.crs.empty()) {
      graph.notes.emplace_back("the lines are not used: they lie far from their vertices' points");
      return;
    }
    graph.notes.emplace_back("the vertices' points are not used: they lie far from the lines");
    table.points.assign(table.points.size(), Point{});
  }
  PlaceSharedVertices(shapes, table);

  uint64_t turned = 0;
  uint64_t astray = 0;
  for (EdgeShape& shape : shapes) {
    if (const auto [along, against] = Misfits(table, shape); against < along) {
      std::ranges::reverse(shape.line);
      ++turned;
    }
    const Edge& edge = table.edges[shape.edge];
    if (!table.points[edge.source].known()) table.points[edge.source] = shape.line.front();
    if (!table.points[edge.target].known()) table.points[edge.target] = shape.line.back();
    astray += is_astray(shape) ? 1 : 0;
    table.roads.SetBends(shape.edge, {shape.line.begin() + 1, shape.line.end() - 1});
    shape.line = std::vector<Point>();
  }
  graph.notes.push_back("edges with a shape: " + Grouped(shapes.size()));
  if (turned > 0)
    graph.notes.back() += ", of which " + Grouped(turned) + " are drawn from target to source";
  if (astray > 0) {
    graph.notes.push_back("WARNING: lines that end far from their vertices: " + Grouped(astray) +
                          "; if the ends' columns hold no node ids, give --tolerance to join "
                          "the lines by their points");
  }
}

}  // namespace cairn

#include "src/formats/tables/edge_rows.h"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "src/base/error.h"
#include "src/base/text.h"
#include "src/graph/spelling.h"
#include "src/text/fields.h"

namespace cairn {
namespace {

// Whether the ids are whole numbers, but for some such as NA.
bool AreWholeOrMissing(const IdMap& ids) {
  if (ids.kind() == IdKind::kInteger) return false;
  uint32_t missing = 0;
  for (uint32_t i = 0; i < ids.size(); ++i) {
    const std::string text = ToString(ids[i]);
    if (ParseInteger(text)) continue;
    if (!IsMissing(text)) return false;
    ++missing;
  }
  return missing > 0 && missing < ids.size();
}

// The ids as integers, if all are whole numbers and some were merely saved as "12.0". Gives each
// old number's new one, since 12 and 12.0 become the same id.
std::optional<IdMap> AsIntegers(const IdMap& ids, std::vector<uint32_t>& new_index) {
  if (ids.kind() == IdKind::kInteger) return std::nullopt;
  IdMap integers;
  for (uint32_t i = 0; i < ids.size(); ++i) {
    const std::string text = ToString(ids[i]);
    const Id whole = ParseId(std::string_view(text).substr(0, text.find_first_of(".,")));
    if (!ParseInteger(text) || !std::holds_alternative<int64_t>(whole)) return std::nullopt;
    new_index.push_back(integers.Intern(whole));
  }
  return integers;
}

void MakeVertexIdsIntegers(EdgeTable& table) {
  std::vector<uint32_t> new_index;
  std::optional<IdMap> integers = AsIntegers(table.vertex_ids, new_index);
  if (!integers) return;
  table.vertex_ids = std::move(*integers);
  for (Edge& edge : table.edges) {
    edge.source = new_index[edge.source];
    edge.target = new_index[edge.target];
  }
  for (JunctionPart& one : table.junction_parts)
    one = {new_index[one.part], new_index[one.junction]};
  std::vector<Point> points(table.points.empty() ? 0 : table.vertex_ids.size());
  for (size_t v = 0; v < table.points.size(); ++v) {
    if (table.points[v].known()) points[new_index[v]] = table.points[v];
  }
  table.points = std::move(points);
}

}  // namespace

EdgeRows::EdgeRows(const EdgeColumns& columns, LocaleNumbers numbers, Imported& graph)
    : columns_(columns), numbers_(std::move(numbers)), graph_(graph) {
  const Header& names = columns.names;
  const auto name = [&](size_t column) { return column < names.size() ? names.name(column) : ""; };
  kept_numbers_.assign(columns.kept.size(), numbers_.For("value"));
  if (columns.weight) graph.weight_name = name(*columns.weight);
  if (columns.oneway)
    directions_.emplace(name(*columns.oneway), columns.oneway_code, !columns.oneway_by_name);
  if (columns.points && names.size() > 0)
    graph.point_source.named_degrees = names.NamesDegrees(columns.points->first);
}

Vertex EdgeRows::AddVertex(size_t column, uint64_t line) {
  IdMap& ids = graph_.table.vertex_ids;
  if (Cell(column).empty()) {
    throw Error(ErrorCode::kBadInput,
                fmt::format("the vertex in column {} is missing; fill it in, or remove the row",
                            column + 1));
  }
  const Id id = IdFromCell(Cell(column));
  if (ids.kind() == IdKind::kInteger && ids.size() > 2 && std::holds_alternative<std::string>(id)) {
    first_text_id_ = fmt::format(
        "all vertex ids are text, because {} on line {} is no whole number", Describe(id), line);
  }
  if (std::holds_alternative<int64_t>(id)) return ids.Intern(id);
  if (const std::optional<Vertex> v = ids.Find(id); v && ids.kind() == IdKind::kText) return *v;
  if (!missing_vertex_ && IsMissing(Cell(column))) {
    missing_vertex_ = {line, Describe(id) +
                                 " among whole numbers is a missing value, not a vertex; "
                                 "fill it in, or remove the row"};
  }
  const Id stored = StoredId(ids, id);
  if (stored != id && respelled_.empty()) respelled_ = Describe(stored);
  return ids.Intern(stored);
}

// Tools that cannot leave out an arc give it a cost like these.
void EdgeRows::CountWrongWayMark(double cost) {
  if (cost != 1e6 && cost != 999'999 && cost != 9'999'999) return;
  ++wrong_way_marks_;
  wrong_way_mark_ = cost;
}

Weight EdgeRows::ReadWeight(size_t column, uint64_t line, Direction direction) {
  const std::string_view cell = Cell(column);
  const bool may_be_absent = columns_.reverse_weight.has_value();
  if (may_be_absent && IsMissing(cell)) return kInfinity;
  const double value = numbers_.Read(cell, line, 2 * graph_.table.edges.size() + direction);
  CountWrongWayMark(value);
  return may_be_absent && value < 0 ? kInfinity : CheckedWeight(value, cell);
}

bool EdgeRows::IsOpen(size_t column) const {
  if (const std::optional<bool> open = ParseSwitch(Cell(column))) return *open;
  throw Error(ErrorCode::kBadInput,
              fmt::format("{} in the column {} is neither 1 nor 0", Quoted(Cell(column)),
                          Quoted(columns_.names.name(column))));
}

void EdgeRows::ReadWeights(Edge& edge, uint64_t line) {
  const auto exists = [&](size_t column) {
    if (IsMissing(Cell(column))) return false;
    const double cost = RequireNumber("cost", Cell(column));
    CountWrongWayMark(cost);
    return cost >= 0;
  };
  bool along = true;
  bool against = columns_.reverse_weight || columns_.oneway || columns_.two_way;
  if (columns_.directions) {
    along = exists(columns_.directions->first);
    against = exists(columns_.directions->second);
  } else if (columns_.open_ways) {
    along = IsOpen(columns_.open_ways->first);
    against = IsOpen(columns_.open_ways->second);
  }
  const auto weight = [&](std::optional<size_t> column, Direction direction) {
    return column ? ReadWeight(*column, line, direction) : 1;
  };
  if (along) edge.cost = weight(columns_.weight, kForward);
  if (against)
    edge.reverse_cost =
        weight(columns_.reverse_weight ? columns_.reverse_weight : columns_.weight, kBackward);
  if (directions_ && columns_.oneway) directions_->Add(Cell(*columns_.oneway), line);
}

void EdgeRows::Add(std::span<const std::string_view> cells, uint64_t line) {
  cells_ = cells;
  const EdgeTable& table = graph_.table;
  const bool was_numeric = columns_.id == 0 ? table.edge_ids.kind() == IdKind::kInteger
                                            : table.vertex_ids.kind() == IdKind::kInteger;
  if (was_numeric && !table.edges.empty() && IsLabelOfTotals(Cell(0))) {
    throw Error(ErrorCode::kBadInput, "this looks like a row of totals, not an edge; remove it");
  }
  Edge edge;
  edge.source = AddVertex(columns_.source, line);
  edge.target = AddVertex(columns_.target, line);
  ReadWeights(edge, line);
  if (columns_.points) {
    const auto& [from, to] = *columns_.points;
    SetPoint(graph_, edge.source, Cell(from.first), Cell(from.second), line);
    SetPoint(graph_, edge.target, Cell(to.first), Cell(to.second), line);
  }
  if (columns_.junction) AddJunctionPart(edge.target, *columns_.junction, line);
  if (columns_.rules) AddRules(*columns_.rules);
  for (size_t i = 0; i < columns_.kept.size(); ++i) {
    const auto& [column, name] = columns_.kept[i];
    const EdgeIndex e = table.edges.size();
    const double value =
        IsMissing(Cell(column)) ? std::nan("") : kept_numbers_[i].Read(Cell(column), line, e);
    if (std::abs(value) > kMaxWeight)
      throw Error(ErrorCode::kBadInput, Quoted(Cell(column)) + " is too large");
    SetKept(graph_.table.kept, name, e, value);
  }
  AddId();
  graph_.table.edges.push_back(edge);
}

void EdgeRows::AddJunctionPart(Vertex part, ColumnPair columns, uint64_t line) {
  if (Cell(columns.first).empty()) return;
  graph_.table.junction_parts.push_back({part, AddVertex(columns.first, line)});
}

void EdgeRows::AddRules(ColumnPair columns) {
  EdgeTable& table = graph_.table;
  Fields words;
  words.Split(Cell(columns.first), kBlanks);
  for (size_t i = 0; i < words.size(); ++i) {
    const std::optional<RoadKind> kind = FindRoadKind(words[i]);
    if (!kind) throw Error(ErrorCode::kBadInput, "no road is of the kind " + Quoted(words[i]));
    table.roads.AddKinds(static_cast<EdgeIndex>(table.edges.size()), *kind);
  }
  const std::optional<std::vector<TurnRule>> rules = ParseTurnRules(Cell(columns.second));
  if (!rules) {
    throw Error(ErrorCode::kBadInput,
                Quoted(Cell(columns.second)) + " is no turn rule, such as {cost=10,via=2,4,7}");
  }
  table.turns.insert(table.turns.end(), rules->begin(), rules->end());
}

void EdgeRows::AddId() {
  EdgeTable& table = graph_.table;
  if (columns_.id) {
    const std::string_view cell = Cell(*columns_.id);
    if (!cell.empty() && table.edge_ids.Intern(IdFromCell(cell)) == table.edges.size()) return;
    UsePositions(cell.empty() ? "an edge has no id" : "edge id " + Quoted(cell) + " repeats");
  }
  table.edge_ids.Intern(std::ssize(table.edges) + 1);
}

void EdgeRows::UsePositions(const std::string& why) {
  EdgeTable& table = graph_.table;
  columns_.id.reset();
  table.edge_ids = IdMap();
  for (int64_t position = 1; position <= std::ssize(table.edges); ++position)
    table.edge_ids.Intern(position);
  graph_.notes.push_back(why + ", so edges are numbered by their position in the file");
}

std::optional<LocaleNumbers::Doubt> EdgeRows::Finish() {
  EdgeTable& table = graph_.table;
  std::vector<uint64_t> in_thousands;
  if (std::optional<LocaleNumbers::Doubt> doubt = numbers_.Finish(in_thousands)) return doubt;
  for (const uint64_t key : in_thousands) {
    Weight& weight =
        key % 2 == kForward ? table.edges[key / 2].cost : table.edges[key / 2].reverse_cost;
    weight = std::round(weight * 1000);
  }
  for (size_t i = 0; i < kept_numbers_.size() && !table.edges.empty(); ++i) {
    const std::string& name = columns_.kept[i].second;
    in_thousands.clear();
    if (auto doubt = kept_numbers_[i].Finish(in_thousands)) return doubt;
    const KeptColumn& column = *std::ranges::find(table.kept, name, &KeptColumn::name);
    for (const uint64_t e : in_thousands)
      SetKept(table.kept, name, e, std::round(column[e] * 1000));
    if (column.known == table.edges.size()) continue;
    graph_.notes.push_back(
        fmt::format("warning: {} edges have no {}, so a sum over one of them is null",
                    Grouped(table.edges.size() - column.known), Quoted(name)));
  }
  if (directions_) {
    const bool two_way = columns_.two_way || columns_.reverse_weight || columns_.directions;
    if (auto doubt = directions_->Finish(table.edges, two_way, graph_.notes)) return doubt;
  }
  if (wrong_way_marks_ > 0) {
    graph_.notes.push_back(
        fmt::format("warning: {} costs are {}; if that marks the wrong way of a one-way road, "
                    "write -1, or routes may take it",
                    Grouped(wrong_way_marks_), wrong_way_mark_));
  }
  if (!respelled_.empty())
    graph_.notes.push_back("names such as " + respelled_ +
                           " come in two Unicode forms; the first is kept");

  if (missing_vertex_ && AreWholeOrMissing(table.vertex_ids)) return missing_vertex_;
  if (AreWholeOrMissing(table.edge_ids)) UsePositions("an edge has no id");
  MakeVertexIdsIntegers(table);
  // Every edge into a part has named it.
  std::ranges::sort(table.junction_parts, {}, &JunctionPart::part);
  const auto repeats = std::ranges::unique(table.junction_parts, {}, &JunctionPart::part);
  table.junction_parts.erase(repeats.begin(), repeats.end());
  if (table.vertex_ids.kind() == IdKind::kText && !first_text_id_.empty())
    graph_.notes.push_back(first_text_id_);
  std::vector<uint32_t> new_index;
  if (std::optional<IdMap> integers = AsIntegers(table.edge_ids, new_index)) {
    table.edge_ids = std::move(*integers);
    if (table.edge_ids.size() != table.edges.size()) UsePositions("an edge id repeats");
  }
  return std::nullopt;
}

}  // namespace cairn

#include "tools/protocol/requests/trip_columns.h"

#include <fmt/core.h>

#include <algorithm>
#include <array>

#include "src/base/text.h"
#include "src/formats/tables/cells.h"
#include "tools/protocol/answers/json_writer.h"
#include "tools/protocol/requests/json_request.h"

namespace cairn {
namespace {

// The fields whose cells are put into JSON, so that they mean just what they mean there.
constexpr std::array<std::string_view, 12> kOtherTripFields = {
    "via",   "avoid_edges", "avoid_vertices", "modes", "snap",     "path",
    "stats", "min_version", "avoid_areas",    "sum",   "shortest", "alternatives"};

bool IsJsonPlace(std::string_view cell) {
  return cell.starts_with("{\"") || (cell.starts_with('[') && cell.ends_with(']'));
}

// A list may be JSON, or {4,7}, or items between commas, semicolons, bars or blanks. A name that
// holds one of those is still one item.
void WriteCellAsList(std::string_view cell, bool of_ids, const KnowsName& knows, JsonWriter& json) {
  Fields items;
  if (of_ids && knows(cell)) {
    json.Open('[').Value(cell).Close(']');
    return;
  }
  if (cell.starts_with('[')) {
    json.Raw(cell);
    return;
  }
  if (cell.starts_with("{\"") && cell.find("\":") != std::string_view::npos) {
    json.Open('[').Raw(cell).Close(']');
    return;
  }
  if (cell.starts_with('{') && cell.ends_with('}')) cell = cell.substr(1, cell.size() - 2);
  const size_t bar = cell.find_first_of(";|");
  const char delimiter = bar != std::string_view::npos              ? cell[bar]
                         : cell.find(',') != std::string_view::npos ? ','
                                                                    : kBlanks;
  if (!items.Split(cell, delimiter)) throw Error(ErrorCode::kBadRequest, "a quote is never closed");
  json.Open('[');
  for (const std::string_view item : items.cells()) {
    if (!item.empty()) of_ids ? json.Value(IdFromCell(item)) : json.Value(item);
  }
  json.Close(']');
}

std::string CellAsJson(std::string_view field, std::string_view cell, const KnowsName& knows) {
  std::string text;
  JsonWriter json(text);
  if (field == "path" || field == "stats") {
    const std::optional<bool> yes = ParseSwitch(cell);
    yes ? json.Value(*yes) : json.Value(cell);
  } else if (field == "min_version" || field == "shortest" || field == "alternatives") {
    const std::optional<int64_t> number = ParseInteger(cell);
    number ? json.Value(*number) : json.Value(cell);
  } else if (field == "snap") {
    json.Value(cell);
  } else {
    WriteCellAsList(cell, field != "modes" && field != "sum", knows, json);
  }
  return text;
}

// Whether a list may be free text instead. Only the version that answers it can tell for sure.
bool MayBeFreeText(std::string_view field, const RouteRequest& route, const KnowsName& knows) {
  const auto unknown = [&](const Id& id) {
    const auto* name = std::get_if<std::string>(&id);
    return name != nullptr && !knows(*name);
  };
  const auto unknown_place = [&](const Place& place) {
    const auto* id = std::get_if<Id>(&place);
    return id != nullptr && unknown(*id);
  };
  if (field == "via") return std::ranges::any_of(route.via, unknown_place);
  if (field == "avoid_edges") return std::ranges::any_of(route.avoid_edges, unknown);
  if (field == "avoid_vertices") return std::ranges::any_of(route.avoid_vertices, unknown);
  return field == "sum" || (field == "modes" && !route.timed());
}

}  // namespace

Error WithColumnAdvice(const Error& error, std::string_view column) {
  if (column.empty() || error.code() == ErrorCode::kStorage ||
      error.code() == ErrorCode::kOverloaded) {
    return error;
  }
  return {error.code(),
          fmt::format("{}; if the column {} means something else, rename it, or pass over it with "
                      "--ignore_columns={}",
                      error.what(), Quoted(column), column)};
}

TripColumns::TripColumns(Header header, char delimiter, std::string_view ignored)
    : header_(std::move(header)),
      likely_decimal_mark_(delimiter == ';' ? '\0' : '.'),
      ends_(header_.FindEnds()),
      points_(ends_ ? std::nullopt : header_.FindEndPoints()) {
  for (size_t column = 0; column < size(); ++column)
    has_answers_ |= header_.key(column) == "distance" || header_.key(column) == "edges";
  Fields names;
  names.Split(ignored, ',');
  const auto find = [&](std::string_view field) -> std::optional<size_t> {
    const Header alone(std::array{field});
    const auto names_it = [&](std::string_view name) { return alone.Find({name}).has_value(); };
    return std::ranges::any_of(names.cells(), names_it) ? std::nullopt : header_.Find({field});
  };
  id_ = find("id");
  depart_ = find("depart");
  arrive_ = find("arrive");
  for (const std::string_view field : kOtherTripFields) {
    if (const std::optional<size_t> column = find(field)) others_.emplace_back(field, *column);
  }
}

// The route from vertex 1 to itself is "1", which is no yes.
bool TripColumns::HoldsRoute(const Fields& row, size_t column) const {
  if (!has_answers_ || (header_.key(column) != "path" && header_.key(column) != "edges"))
    return false;
  const std::string_view cell = row[column];
  return !ParseSwitch(cell) || (ends_ && cell == row[ends_->first] && cell == row[ends_->second]);
}

size_t TripColumns::BytesBesideRoute(const Fields& row) const {
  size_t bytes = row.size();
  for (size_t column = 0; column < size(); ++column)
    bytes += HoldsRoute(row, column) ? 0 : row[column].size();
  return bytes;
}

std::string TripColumns::Caution() const {
  std::vector<std::optional<size_t>> used = {id_, depart_, arrive_};
  if (ends_) {
    used.emplace_back(ends_->first);
    used.emplace_back(ends_->second);
  }
  if (points_) {
    const auto& [from, to] = *points_;
    for (const size_t column : {from.first, from.second, to.first, to.second})
      used.emplace_back(column);
  }
  for (const auto& [field, column] : others_) used.emplace_back(column);
  std::vector<size_t> unused;
  bool has_cost = false;
  for (size_t column = 0; column < size(); ++column) {
    if (header_.name(column).empty() || std::ranges::count(used, std::optional(column)) > 0)
      continue;
    unused.push_back(column);
    has_cost |= header_.HasWord(column, {"cost"});
  }
  if (unused.empty()) return {};
  return fmt::format("columns not used: {}{}{}", header_.List(unused, unused.size()),
                     has_cost ? "; each row is taken as a route to find; " : "",
                     has_cost ? kHowToUpdate : "");
}

double TripColumns::TimeIn(std::string_view cell) const {
  if (cell.find(':') != std::string_view::npos) return RequireTime(cell);
  LocaleNumbers numbers(0, likely_decimal_mark_, "time");
  const double time = numbers.Read(cell, 0, 0);
  if (std::vector<uint64_t> in_thousands; numbers.Finish(in_thousands)) {
    throw Error(ErrorCode::kBadRequest, "time " + Quoted(cell) +
                                            " is ambiguous: its mark may be for decimals or for "
                                            "thousands; leave it out, or write HH:MM:SS");
  }
  return RequireTime(fmt::format("{}", time));
}

void TripColumns::Read(const Fields& row, const KnowsName& knows, Request& request) const {
  if (id_) {
    const std::string_view cell = row[*id_];
    JsonWriter(request.id).Value(ParseId(has_answers_ ? WithoutFormulaGuard(cell) : cell));
  }
  const auto read_end = [&](std::string_view field, std::string_view cell, Place& place) {
    if (IsJsonPlace(cell) && !knows(cell)) {
      ParseRouteField(field, cell, request);
    } else {
      place = IdFromCell(cell);
    }
  };
  const auto point = [&](ColumnPair at) {
    return Point{RequireNumber("coordinate", row[at.first]),
                 RequireNumber("coordinate", row[at.second])};
  };
  if (ends_) {
    read_end("from", row[ends_->first], request.route.from);
    read_end("to", row[ends_->second], request.route.to);
  } else if (points_) {
    request.route.from = point(points_->first);
    request.route.to = point(points_->second);
  }
  std::string_view reading = "depart";
  try {
    if (depart_ && !IsMissing(row[*depart_])) request.route.depart = TimeIn(row[*depart_]);
    reading = "arrive";
    if (arrive_ && !IsMissing(row[*arrive_]) && !(has_answers_ && request.route.depart))
      request.route.arrive = TimeIn(row[*arrive_]);
    if (request.route.depart && request.route.arrive) request.doubtful_column = reading;
    for (const auto& [field, column] : others_) {
      const std::string_view cell = row[column];
      if (cell.empty() || HoldsRoute(row, column) || (IsMissing(cell) && !knows(cell))) continue;
      reading = field;
      ParseRouteField(field, CellAsJson(field, cell, knows), request);
      if (request.doubtful_column.empty() && MayBeFreeText(field, request.route, knows))
        request.doubtful_column = field;
    }
  } catch (const Error& error) {
    throw WithColumnAdvice(error, reading);
  }
}

}  // namespace cairn

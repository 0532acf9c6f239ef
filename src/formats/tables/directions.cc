#include "src/formats/tables/directions.h"

#include <fmt/core.h>

#include <algorithm>
#include <tuple>

#include "src/base/text.h"

namespace cairn {

DirectionReader::Value DirectionReader::OfSwitch(bool yes) const {
  return yes == (code_ == DirectionCode::kTwoWay) ? Value::kBoth : Value::kAlong;
}

DirectionReader::Value DirectionReader::Parse(std::string_view cell) const {
  if (IsMissing(cell)) return code_ == DirectionCode::kOneway ? Value::kBoth : Value::kSilent;
  if (IsAnyOf(cell, {"directed", "oneway", "one-way", "one way", "one_way"})) return Value::kAlong;
  if (IsAnyOf(cell,
              {"undirected", "mutual", "bidirectional", "twoway", "two-way", "two way", "two_way"}))
    return Value::kBoth;
  if (code_ == DirectionCode::kType) return Value::kUnknown;

  if (IsAnyOf(cell, {"t"})) return Value::kT;
  if (IsAnyOf(cell, {"f"})) return Value::kF;
  if (IsAnyOf(cell, {"n"})) return Value::kN;
  if (const std::optional<bool> yes = ParseSwitch(cell)) return OfSwitch(*yes);
  if (PlainNumber(cell) == -1) {
    // Access and dBase programs write -1 for true.
    return code_ == DirectionCode::kTwoWay ? Value::kBoth : Value::kAgainst;
  }
  if (IsAnyOf(cell, {"ft", "ab", "forward", "forwards", "along"})) return Value::kAlong;
  if (IsAnyOf(cell, {"tf", "ba", "backward", "backwards", "reverse", "reversed", "against"}))
    return Value::kAgainst;
  if (IsAnyOf(cell, {"b", "both", "both ways", "alternating"})) return Value::kBoth;
  // OpenStreetMap's reversible roads change their direction at times that no table gives.
  if (IsAnyOf(cell, {"closed", "reversible"})) return Value::kClosed;
  return Value::kUnknown;
}

void DirectionReader::Add(std::string_view cell, uint64_t line) {
  values_.push_back(Parse(cell));
  has_letter_code_ |= IsAnyOf(cell, {"b", "ft", "tf"});
  has_capital_t_or_f_ |= cell == "T" || cell == "F";
  if (values_.back() != Value::kUnknown || unknown_line_ != 0) return;
  unknown_line_ = line;
  unknown_cell_ = cell;
}

DirectionReader::Value DirectionReader::Settled(Value value, bool letters) const {
  if (value == Value::kT) return letters ? Value::kAgainst : OfSwitch(true);
  if (value == Value::kF) return letters ? Value::kAlong : OfSwitch(false);
  if (value == Value::kN) return letters ? Value::kClosed : OfSwitch(false);
  return value == Value::kSilent && letters ? Value::kBoth : value;
}

// In a table that has a row for each way, the column may only say which way of a road the row is.
// Some roads in any table share both ends, so it takes a lost way, or pairs in most of the rows.
void DirectionReader::WarnOfPairs(std::span<const Edge> edges, bool letters,
                                  std::vector<std::string>& notes) const {
  const auto runs = [&](size_t e) {
    const Value value = Settled(values_[e], letters);
    return value == Value::kSilent ? Value::kAlong : value;
  };
  std::vector<std::tuple<Vertex, Vertex, Value>> rows;
  rows.reserve(values_.size());
  for (size_t e = 0; e < values_.size(); ++e)
    rows.emplace_back(edges[e].source, edges[e].target, runs(e));
  std::ranges::sort(rows);
  size_t paired = 0;
  size_t altered = 0;
  bool lost = false;
  for (const auto& [source, target, value] : rows) {
    // kAlong is the least value, so this is an opposite row that runs along, if there is one.
    const auto opposite = std::ranges::lower_bound(rows, std::tuple(target, source, Value::kAlong));
    if (source == target || opposite == rows.end() || std::get<0>(*opposite) != target ||
        std::get<1>(*opposite) != source) {
      continue;
    }
    ++paired;
    altered += value == Value::kAgainst || value == Value::kBoth ? 1 : 0;
    lost |= value == Value::kAgainst && std::get<2>(*opposite) == Value::kAlong &&
            !std::ranges::binary_search(rows, std::tuple(source, target, Value::kAlong));
  }
  if (!lost && (altered == 0 || 2 * paired <= rows.size())) return;
  notes.push_back(
      fmt::format("warning: {} rows already come in pairs, one for each way, but {} turns {} of "
                  "them round or opens them both ways; if each row runs from its source to its "
                  "target, give --oneway=none",
                  Grouped(paired), Quoted(name_), Grouped(altered)));
}

std::optional<LocaleNumbers::Doubt> DirectionReader::Finish(std::span<Edge> edges, bool two_way,
                                                            std::vector<std::string>& notes) const {
  const auto count = [&](Value value) { return std::ranges::count(values_, value); };
  const ptrdiff_t unknown = count(Value::kUnknown);
  // N may be north.
  const ptrdiff_t known = std::ssize(values_) - unknown - count(Value::kSilent) - count(Value::kN);
  const bool may_be_other =
      !required_ && (code_ == DirectionCode::kDirection || code_ == DirectionCode::kType);
  if (unknown > 0 && (!may_be_other || known > unknown)) {
    return LocaleNumbers::Doubt{
        unknown_line_,
        fmt::format("{} in the column {} is no direction, such as yes, no, -1, B, F or T; correct "
                    "it, or pass over the column with --oneway=none",
                    Quoted(unknown_cell_), Quoted(name_))};
  }
  const bool used = unknown == 0 && (known > 0 || !may_be_other);
  const bool letters =
      has_letter_code_ || (code_ == DirectionCode::kDirection && has_capital_t_or_f_);

  size_t two_way_rows = 0;
  size_t against_rows = 0;
  size_t weightless = 0;
  for (size_t e = 0; e < values_.size(); ++e) {
    Value value = used ? Settled(values_[e], letters) : Value::kSilent;
    const bool stated = value != Value::kSilent;
    if (!stated) value = two_way ? Value::kBoth : Value::kAlong;
    const auto keep = [&](Weight& weight, Value way) {
      const bool open = value == way || value == Value::kBoth;
      weightless += stated && open && weight == kInfinity ? 1 : 0;
      if (!open) weight = kInfinity;
    };
    keep(edges[e].cost, Value::kAlong);
    keep(edges[e].reverse_cost, Value::kAgainst);
    two_way_rows += value == Value::kBoth ? 1 : 0;
    against_rows += value == Value::kAgainst ? 1 : 0;
  }

  const std::string name = Quoted(name_);
  if (used) {
    notes.push_back(
        fmt::format("directions from {}: {} rows run both ways, and {} from target to source", name,
                    Grouped(two_way_rows), Grouped(against_rows)));
  } else {
    notes.push_back(
        fmt::format("{}the column {} is not used: its values do not say which ways a row runs",
                    code_ == DirectionCode::kType && known == 0 ? "" : "warning: ", name));
  }
  if (used && !two_way && two_way_rows + against_rows > 0) WarnOfPairs(edges, letters, notes);
  if (used && !letters && has_capital_t_or_f_ && code_ == DirectionCode::kOneway) {
    notes.push_back(
        "warning: no row of " + name +
        " has B, so T and F were read as true and false; if they are directions, write TF and FT");
  }
  if (weightless > 0) {
    notes.push_back(fmt::format("warning: {} ways that {} opens have no weight, and are closed",
                                Grouped(weightless), name));
  }
  return std::nullopt;
}

}  // namespace cairn

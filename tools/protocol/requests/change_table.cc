#include "tools/protocol/requests/change_table.h"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <cmath>

#include "src/base/text.h"
#include "src/formats/tables/cells.h"
#include "src/formats/tables/row_reader.h"

namespace cairn {
namespace {

using ColumnAt = std::optional<size_t>;

struct ChangeColumns {
  ColumnAt edge;
  std::optional<ColumnPair> ends;
  ColumnAt cost;
  ColumnAt reverse_cost;
  ColumnAt factor;
  ColumnAt speed;
  ColumnAt remove;

  static ChangeColumns Of(const Header& header) {
    return {header.Find({"edge", "edge_id", "id"}),
            header.FindPair({{"from", "to"}, {"source", "target"}}),
            header.Find({"cost"}),
            header.Find({"reverse_cost"}),
            header.Find({"factor"}),
            header.Find({"speed", "speed_kmh", "kmh"}),
            header.Find({"delete"})};
  }

  bool names_roads() const { return edge || ends; }
  bool sets_something() const { return cost || reverse_cost || factor || speed || remove; }
  bool Uses(size_t column) const {
    return (ends && (column == ends->first || column == ends->second)) ||
           std::ranges::count(std::array{edge, cost, reverse_cost, factor, speed, remove}, column) >
               0;
  }
};

// A small upload may unzip to any size.
class BoundedText : public ByteSource {
 public:
  explicit BoundedText(std::unique_ptr<ByteSource> text) : text_(std::move(text)) {}

  size_t Read(std::span<char> buffer) override {
    const size_t count = text_->Read(buffer);
    bytes_ += count;
    if (bytes_ <= kMaxSentTableBytes) return count;
    throw Error(ErrorCode::kBadInput, "unzipped, a table may have 256 MiB");
  }

 private:
  std::unique_ptr<ByteSource> text_;
  size_t bytes_ = 0;
};

class ChangeRows {
 public:
  ChangeRows(const ChangeColumns& columns, LocaleNumbers numbers)
      : columns_(columns), numbers_(std::move(numbers)) {}

  // `change` is new.
  void Read(const Fields& row, uint64_t line, EdgeChange& change) {
    if (count_++ == kMaxTableChanges)
      throw Error(ErrorCode::kTooLarge,
                  "a table may have " + Grouped(kMaxTableChanges) + " changes");
    const auto cell = [&](ColumnAt column) { return column ? row[*column] : std::string_view(); };
    const auto number = [&](ColumnAt column) { return numbers_.Read(cell(column), line); };
    // As in an edge table, a negative cost closes.
    const auto cost = [&](ColumnAt column) -> std::optional<Weight> {
      if (cell(column).empty()) return std::nullopt;
      if (IsAnyOf(cell(column), {"null", "closed", "inf", "infinity"})) return kInfinity;
      const double value = number(column);
      return value < 0 ? kInfinity : value;
    };
    change.cost = cost(columns_.cost);
    change.reverse_cost = cost(columns_.reverse_cost);
    change.line = static_cast<uint32_t>(line);
    if (!cell(columns_.edge).empty()) change.edge = IdFromCell(cell(columns_.edge));
    if (columns_.ends &&
        !(row[columns_.ends->first].empty() && row[columns_.ends->second].empty())) {
      change.from = IdFromCell(row[columns_.ends->first]);
      change.to = IdFromCell(row[columns_.ends->second]);
    }
    const bool by_speed = !cell(columns_.speed).empty();
    if (by_speed && !cell(columns_.factor).empty())
      throw Error(ErrorCode::kBadInput, "the row has both a speed and a factor");
    if (by_speed || !cell(columns_.factor).empty()) {
      change.scale = by_speed ? EdgeChange::Scale::kSpeed : EdgeChange::Scale::kFactor;
      change.amount = number(by_speed ? columns_.speed : columns_.factor);
    }
    change.remove = IsAnyOf(cell(columns_.remove), {"true", "yes", "1"});
    if (!change.remove && !IsAnyOf(cell(columns_.remove), {"", "false", "no", "0"}))
      throw Error(ErrorCode::kBadInput,
                  "delete must be true or false, not " + Quoted(cell(columns_.remove)));
  }

  // Whether a mark that was taken for a decimal one has turned out to group thousands.
  bool HasMisread(const LineReader& lines) const {
    std::vector<uint64_t> in_thousands;
    if (const std::optional<LocaleNumbers::Doubt> doubt = numbers_.Finish(in_thousands))
      lines.FailAt(doubt->line, doubt->cause);
    return !in_thousands.empty();
  }
  char decimal_mark() const { return numbers_.shown_decimal_mark(); }

 private:
  ChangeColumns columns_;
  LocaleNumbers numbers_;
  size_t count_ = 0;
};

}  // namespace

void ChangeTable::Read(const Visit& visit) {
  try {
    ReadRows(visit);
  } catch (const Error& error) {
    if (error.code() != ErrorCode::kBadInput) throw;
    throw Error(refusal_, error.what());
  }
}

void ChangeTable::ReadRows(const Visit& visit) {
  LineReader lines = open_();
  if (lines.Preview().empty())
    lines.FailAt(0, "the table is empty; one without changes needs its header");
  RowReader rows(lines,
                 [](const Header& header) { return ChangeColumns::Of(header).names_roads(); });
  const Header& header = rows.header();
  ChangeColumns columns{.ends = ColumnPair(0, 1), .speed = 2};
  if (rows.has_header()) columns = lines.Here([&] { return ChangeColumns::Of(header); });
  if (!columns.sets_something() || header.size() < (rows.has_header() ? 2 : 3)) {
    lines.FailAt(
        rows.header_line(),
        "expected the columns edge, or from and to, with cost, reverse_cost, factor, speed "
        "or delete; or else rows of from,to,speed");
  }
  if (!rows.has_header()) rows.AllowLongRows();
  std::vector<size_t> others;
  for (size_t column = 0; rows.has_header() && column < header.size(); ++column) {
    if (!columns.Uses(column)) others.push_back(column);
  }
  unused_ = others.empty() ? "" : header.List(others);
  ChangeRows changes(columns, LocaleNumbers(decimal_mark_, rows.likely_decimal_mark(), "number"));
  constexpr size_t kRowsAtOnce = 64;  // They stay in the first cache.
  std::vector<EdgeChange> some;
  while (const Fields* row = rows.Next()) {
    lines.Here([&] { changes.Read(*row, lines.line_number(), some.emplace_back()); });
    if (some.size() < kRowsAtOnce) continue;
    visit(some);
    some.clear();
  }
  visit(some);
  if (!changes.HasMisread(lines)) return;
  decimal_mark_ = changes.decimal_mark();
  throw ReadAgain();
}

LineReader LinesOfSentTable(std::string_view bytes) {
  return {"table", std::make_unique<BoundedText>(AsText(ViewBytes(bytes), ""))};
}

std::unique_ptr<ChangeTable> SentTable(std::string bytes) {
  return std::make_unique<ChangeTable>(
      [bytes = std::move(bytes)] { return LinesOfSentTable(bytes); }, /*decimal_mark=*/0,
      ErrorCode::kBadRequest);
}

}  // namespace cairn

#include "src/formats/tables/cells.h"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <cmath>

#include "src/base/error.h"
#include "src/base/text.h"
#include "src/text/fields.h"

namespace cairn {
namespace {

constexpr size_t kNone = std::string_view::npos;

char Other(char mark) { return mark == '.' ? ',' : '.'; }

bool IsDigits(std::string_view text) {
  return !text.empty() && text.find_first_not_of("0123456789") == kNone;
}

// `text` without the marks between its thousands, if that is what they are: 1,234,567.
std::optional<std::string> Ungrouped(std::string_view text, std::string_view mark) {
  const size_t sign = text.starts_with('-') || text.starts_with('+') ? 1 : 0;
  size_t at = text.find(mark);
  if (at == kNone || at > sign + 3 || !IsDigits(text.substr(sign, at - sign)) || text[sign] == '0')
    return std::nullopt;
  std::string digits(text.substr(0, at));
  for (; at < text.size(); at += mark.size() + 3) {
    if (!text.substr(at).starts_with(mark)) return std::nullopt;
    const std::string_view group = text.substr(at + mark.size(), 3);
    if (group.size() != 3 || !IsDigits(group)) return std::nullopt;
    digits += group;
  }
  return digits;
}

std::optional<double> WithDecimalMark(std::string_view cell, char mark) {
  const size_t at = cell.find(mark);
  std::string text(cell.substr(0, at));
  for (const std::string_view group :
       {mark == '.' ? "," : ".", " ", "'", "\u00A0", "\u202F", "\u2019"}) {
    if (std::optional<std::string> digits = Ungrouped(text, group)) text = std::move(*digits);
  }
  if (text.find(Other(mark)) != kNone) return std::nullopt;
  if (at != kNone) text.append(".").append(cell.substr(at + 1));
  return ParseNumber(text);
}

[[noreturn]] void NoNumber(std::string_view what, std::string_view cell) {
  throw Error(ErrorCode::kBadInput,
              cell.empty() ? fmt::format("the {} is missing", what)
                           : fmt::format("{} {} is not a finite number", what, Quoted(cell)));
}

}  // namespace

bool IsSpreadsheetError(std::string_view text) {
  constexpr std::array<std::string_view, 7> kErrors = {"#N/A",   "#DIV/0!", "#REF!", "#VALUE!",
                                                       "#NAME?", "#NUM!",   "#NULL!"};
  return std::ranges::any_of(kErrors,
                             [&](std::string_view error) { return text.starts_with(error); });
}

bool IsAnyOf(std::string_view cell, std::initializer_list<std::string_view> words) {
  return std::ranges::any_of(words,
                             [&](std::string_view word) { return EqualsIgnoringCase(cell, word); });
}

bool IsMissing(std::string_view cell) {
  return IsAnyOf(cell, {"", "null", "\\N", "na", "nan", "n/a", "<na>", "none"});
}

bool IsLabelOfTotals(std::string_view cell) {
  return IsAnyOf(cell, {"total", "totals", "sum", "grand total"});
}

std::optional<bool> ParseSwitch(std::string_view cell) {
  if (IsAnyOf(cell, {"true", "yes", "t", "y"}) || PlainNumber(cell) == 1) return true;
  if (IsAnyOf(cell, {"false", "no", "f", "n"}) || PlainNumber(cell) == 0) return false;
  return std::nullopt;
}

Id IdFromCell(std::string_view cell) {
  Id id = ParseId(WithoutFormulaGuard(cell));
  if (std::holds_alternative<int64_t>(id)) return id;
  if (cell.empty()) throw Error(ErrorCode::kBadInput, "an id is missing");
  if (IsSpreadsheetError(cell))
    throw Error(ErrorCode::kBadInput, "id " + Quoted(cell) + " is a spreadsheet's error value");
  if (!IsUtf8(cell) || cell.find('\0') != kNone) {
    throw Error(ErrorCode::kBadInput,
                Quoted(cell) +
                    " is not UTF-8 text; name the file's code page, as in --encoding=windows-1250");
  }
  const size_t exponent = std::min(cell.find("E+"), cell.find("e+"));
  const std::optional<double> number = exponent != kNone ? PlainNumber(cell) : std::nullopt;
  if (!number) return id;
  // 1.20e+02 spells every digit of 120. 1.2e+02 may have been 123.
  const size_t mark = cell.find_first_of(".,");
  const double decimals = mark < exponent ? static_cast<double>(exponent - mark - 1) : 0;
  const double power = ParseNumber(cell.substr(exponent + 2)).value_or(0);
  // R writes 1e+05 where that is exact and shorter. Spreadsheets round with a capital E, and C's
  // printf rounds to six digits.
  const bool by_r =
      cell[exponent] == 'e' && decimals < 5 && static_cast<double>(cell.size()) <= power;
  if ((power <= decimals || by_r) && *number == std::trunc(*number) && std::abs(*number) < 0x1p53) {
    return static_cast<int64_t>(*number);
  }
  throw Error(ErrorCode::kBadInput, "id " + Quoted(cell) +
                                        " is how a spreadsheet shortens a long number; format "
                                        "the column as text and save again");
}

std::optional<double> PlainNumber(std::string_view cell) {
  if (cell.find(',') == kNone) return ParseNumber(cell);
  std::string text(cell);
  std::ranges::replace(text, ',', '.');
  return ParseNumber(text);
}

double RequireNumber(std::string_view what, std::string_view cell) {
  const std::optional<double> value = PlainNumber(cell);
  if (!value) NoNumber(what, cell);
  return *value;
}

double RequireTime(std::string_view cell) {
  constexpr double kLatest = 0x1p53;
  std::optional<double> time;
  if (cell.find(':') == kNone) {
    time = PlainNumber(cell);
  } else if (Fields parts; parts.Split(cell, ':') && parts.size() <= 3 && IsDigits(parts[0]) &&
                           IsDigits(parts[1])) {
    const double minutes = ParseNumber(parts[1]).value_or(60);
    const double seconds = parts.size() == 3 ? PlainNumber(parts[2]).value_or(-1) : 0;
    if (parts[1].size() == 2 && minutes < 60 && seconds >= 0 && seconds < 60) {
      time = 3600 * ParseNumber(parts[0]).value_or(kLatest) + 60 * minutes + seconds;
    }
  }
  if (!time || std::abs(*time) > kLatest) {
    throw Error(ErrorCode::kBadInput,
                "time " + Quoted(cell) + " is neither a number up to 2^53 nor HH:MM[:SS]");
  }
  return *time;
}

Weight CheckedWeight(double value, std::string_view cell) {
  if (value < 0) {
    throw Error(ErrorCode::kBadInput,
                "weight " + Quoted(cell) + " is negative; weights must be 0 or more");
  }
  if (value > kMaxWeight) {
    throw Error(ErrorCode::kBadInput,
                fmt::format("weight {} is too large; the most is {}", Quoted(cell), kMaxWeight));
  }
  return value + 0.0;  // -0 becomes 0.
}

double LocaleNumbers::Read(std::string_view cell, uint64_t line, uint64_t key) {
  const size_t last = cell.find_last_of(".,");
  if (last == kNone || (fixed_ == '.' && cell[last] == '.')) {
    if (const std::optional<double> value = ParseNumber(cell)) return *value;
  }
  if (fixed_ != 0 || last == kNone) {
    const std::optional<double> value = WithDecimalMark(cell, fixed_ != 0 ? fixed_ : '.');
    if (!value) NoNumber(what_, cell);
    return *value;
  }

  const char seen = cell[last];
  const std::optional<double> as_decimal = WithDecimalMark(cell, seen);
  const std::optional<double> as_grouping = WithDecimalMark(cell, Other(seen));
  if (as_decimal && as_grouping) {
    Mark& unsure = mark(seen);
    if (unsure.unsure.empty()) {
      unsure.first_line = line;
      unsure.first_cell = cell;
    }
    if (key != kNoKey || unsure.unsure.empty()) unsure.unsure.push_back(key);
    return *as_decimal;
  }
  if (as_decimal) {
    mark(seen).is_decimal = true;
    return *as_decimal;
  }
  if (!as_grouping) NoNumber(what_, cell);
  mark(Other(seen)).is_decimal = true;
  return *as_grouping;
}

std::optional<LocaleNumbers::Doubt> LocaleNumbers::Finish(
    std::vector<uint64_t>& in_thousands) const {
  for (const char c : {',', '.'}) {
    const Mark& own = c == '.' ? point_ : comma_;
    const Mark& other = c == '.' ? comma_ : point_;
    if (own.unsure.empty() || (!other.is_decimal && (own.is_decimal || likely_ == c))) continue;
    if (own.is_decimal == other.is_decimal) {
      return Doubt{own.first_line,
                   fmt::format("{} {} is ambiguous: \"{}\" may mark decimals or group "
                               "thousands; settle it with --decimal=comma or --decimal=point",
                               what_, Quoted(own.first_cell), c)};
    }
    in_thousands.insert(in_thousands.end(), own.unsure.begin(), own.unsure.end());
  }
  return std::nullopt;
}

double LoneNumber(std::string_view cell, char decimal_mark, char likely_mark,
                  std::string_view what) {
  LocaleNumbers numbers(decimal_mark, likely_mark, what);
  const double value = numbers.Read(cell, 0, 0);
  std::vector<uint64_t> in_thousands;
  if (const std::optional<LocaleNumbers::Doubt> doubt = numbers.Finish(in_thousands))
    throw Error(ErrorCode::kBadInput, doubt->cause);
  return in_thousands.empty() ? value : value * 1000;
}

}  // namespace cairn

#pragma once

#include <cstdint>
#include <initializer_list>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "src/graph/id.h"
#include "src/graph/types.h"

// What one cell of a file means. Failures throw kBadInput without a place, which the reader adds.
namespace cairn {

// Such as #N/A or #DIV/0!, which is no comment and no id.
bool IsSpreadsheetError(std::string_view text);

// Whether `cell` is one of `words`, in upper or lower case.
bool IsAnyOf(std::string_view cell, std::initializer_list<std::string_view> words);

// Empty, or how R, pandas and databases write that there is no value: NA, nan, NULL, \N.
bool IsMissing(std::string_view cell);

// What a spreadsheet calls its row or column of sums, such as "Total".
bool IsLabelOfTotals(std::string_view cell);

// Yes or no, as any tool writes it.
std::optional<bool> ParseSwitch(std::string_view cell);

// A whole number or text. Refuses an empty cell, and one that a spreadsheet has damaged.
Id IdFromCell(std::string_view cell);

// A number with either decimal mark and no grouping: a coordinate or a time.
std::optional<double> PlainNumber(std::string_view cell);
double RequireNumber(std::string_view what, std::string_view cell);

// A number, or HH:MM[:SS] as seconds. The hours may pass 24.
double RequireTime(std::string_view cell);

// Refuses what is no weight. `cell` is how the file spells `value`.
Weight CheckedWeight(double value, std::string_view cell);

// Numbers as any locale writes them: 2.5, 2,5, 1,234.5, 1.234,5, 1 234.
//
// "1,234" may be either, so it is read as a decimal for now. The file's other numbers settle it.
class LocaleNumbers {
 public:
  // `decimal_mark` is '.' or ',' where the user or the format fixes it, or else 0. `likely_mark` is
  // the one to assume if no number shows otherwise, or 0.
  LocaleNumbers(char decimal_mark, char likely_mark, std::string_view what = "weight")
      : fixed_(decimal_mark), likely_(likely_mark), what_(what) {}

  // A fresh one with the same marks.
  LocaleNumbers For(std::string_view what) const { return {fixed_, likely_, what}; }

  // `key` names the cell for Finish(). Of cells without one, only the first is listed.
  static constexpr uint64_t kNoKey = UINT64_MAX;
  double Read(std::string_view cell, uint64_t line, uint64_t key = kNoKey);

  // If Finish() has listed any cell: the mark that the others have shown to be decimal.
  char shown_decimal_mark() const { return point_.is_decimal ? '.' : ','; }

  struct Doubt {
    uint64_t line;
    std::string cause;
  };

  // Appends the keys of the cells whose mark turned out to group thousands, and which are therefore
  // a thousand times what Read() gave. Or gives the first cell that nothing settles.
  std::optional<Doubt> Finish(std::vector<uint64_t>& in_thousands) const;

 private:
  struct Mark {
    bool is_decimal = false;  // Some number shows that it is.
    std::vector<uint64_t> unsure;
    uint64_t first_line = 0;
    std::string first_cell;
  };

  Mark& mark(char c) { return c == '.' ? point_ : comma_; }

  char fixed_;
  char likely_;
  std::string_view what_;  // For messages.
  Mark point_;
  Mark comma_;
};

// As LocaleNumbers reads it, for a number that no others can settle.
double LoneNumber(std::string_view cell, char decimal_mark, char likely_mark,
                  std::string_view what);

}  // namespace cairn

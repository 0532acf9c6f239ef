#pragma once

#include <cstdint>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "src/formats/tables/cells.h"

// Columns that say which ways a row runs.
namespace cairn {

// What the column's name makes of its values.
enum class DirectionCode : uint8_t {
  kOneway,     // Yes is one way, and no or nothing is both.
  kDirected,   // Yes or nothing is one way.
  kTwoWay,     // Yes is both ways.
  kDirection,  // 0 is both ways, 1 along and -1 against. It may also be a bearing, or anything.
  kType,       // Gephi's Directed and Undirected. Most columns of this name are something else.
};

// Reads one such column. Only all its cells together tell whether T means "true" or "towards the
// start", and whether a column that was found by its name holds directions at all.
class DirectionReader {
 public:
  // `required` says that the user has named the column.
  DirectionReader(std::string name, DirectionCode code, bool required)
      : name_(std::move(name)), code_(code), required_(required) {}

  void Add(std::string_view cell, uint64_t line);

  // Closes what the cells close. `edges` has one edge for each cell, with its weights for both
  // ways. Where the column says nothing, an edge keeps both only if `two_way`.
  std::optional<LocaleNumbers::Doubt> Finish(std::span<Edge> edges, bool two_way,
                                             std::vector<std::string>& notes) const;

 private:
  enum class Value : uint8_t { kAlong, kAgainst, kBoth, kClosed, kSilent, kUnknown, kT, kF, kN };

  Value Parse(std::string_view cell) const;
  Value OfSwitch(bool yes) const;
  Value Settled(Value value, bool letters) const;
  void WarnOfPairs(std::span<const Edge> edges, bool letters,
                   std::vector<std::string>& notes) const;

  std::string name_;
  DirectionCode code_;
  bool required_;
  std::vector<Value> values_;
  bool has_letter_code_ = false;  // B, FT or TF, beside which T, F and N are no yes and no.
  bool has_capital_t_or_f_ = false;
  uint64_t unknown_line_ = 0;
  std::string unknown_cell_;
};

}  // namespace cairn

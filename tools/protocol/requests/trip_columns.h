#pragma once

#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "src/formats/tables/header.h"
#include "src/text/fields.h"
#include "tools/protocol/requests/request.h"

// Reads route requests from the rows of a table.
namespace cairn {

// Whether a vertex or an edge has this name.
using KnowsName = std::function<bool(std::string_view)>;

// The header of a table of route requests. Each field of a request may be a column.
//
// A table with a column `distance` or `edges` is taken to hold answers, such as Cairn's own. Its
// trips are asked again, so the route in `path` and the arrival beside a departure are not read.
class TripColumns {
 public:
  // `ignored` has names between commas. The ends of the trips are always used.
  TripColumns(Header header, char delimiter, std::string_view ignored);

  size_t size() const { return header_.size(); }
  bool starts_with_place() const { return ends_ && (ends_->first == 0 || ends_->second == 0); }

  // What the user should hear of the columns that are not used. Empty if all are.
  std::string Caution() const;

  // An empty cell is an absent field.
  void Read(const Fields& row, const KnowsName& knows, Request& request) const;

  // The size of a row without the cells in which an answer lists its route.
  size_t BytesBesideRoute(const Fields& row) const;

 private:
  bool HoldsRoute(const Fields& row, size_t column) const;
  double TimeIn(std::string_view cell) const;

  Header header_;
  char likely_decimal_mark_;
  std::optional<ColumnPair> ends_;
  std::optional<std::pair<ColumnPair, ColumnPair>> points_;
  bool has_answers_ = false;
  std::optional<size_t> id_;
  std::optional<size_t> depart_;
  std::optional<size_t> arrive_;
  std::vector<std::pair<std::string_view, size_t>> others_;  // By the field's name.
};

// Adds how to pass over `column`, unless that is empty or the error is no fault of the request's.
Error WithColumnAdvice(const Error& error, std::string_view column);

// For a table that has costs, and so may have been meant to change the graph.
inline constexpr std::string_view kHowToUpdate =
    "to change costs from a table, run cairn update --db=FILE INPUT";

}  // namespace cairn

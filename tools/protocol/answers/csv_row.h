#pragma once

#include <cmath>
#include <concepts>
#include <optional>
#include <string>

#include "src/base/text.h"
#include "src/graph/id.h"
#include "src/text/fields.h"

// Writes CSV cells that a spreadsheet takes as text.
namespace cairn {

namespace csv {

inline void Append(std::string_view text, std::string& out) { AppendCsvText(text, out); }
inline void Append(const std::string& text, std::string& out) { AppendCsvText(text, out); }
void Append(std::integral auto value, std::string& out) {
  AppendInteger(static_cast<int64_t>(value), out);
}
inline void Append(double value, std::string& out) {
  if (std::isfinite(value)) AppendNumber(value, out);
}
inline void Append(const Id& id, std::string& out) {
  std::visit([&](const auto& held) { Append(held, out); }, id);
}
template <class T>
void Append(const std::optional<T>& value, std::string& out) {
  if (value) Append(*value, out);
}

}  // namespace csv

// Appends one line of CSV. Text cannot become a formula. An absent or infinite value is an empty
// cell.
template <class... Cells>
void AppendCsvRow(std::string& out, const Cells&... cells) {
  ((csv::Append(cells, out), out += ','), ...);
  out.back() = '\n';
}

// Adds cells to the line that `out` ends with.
template <class... Cells>
void ExtendCsvRow(std::string& out, const Cells&... cells) {
  out.back() = ',';
  AppendCsvRow(out, cells...);
}

}  // namespace cairn

#include "tools/protocol/json_writer.h"

#include <fmt/core.h>

namespace cairn {

JsonWriter& JsonWriter::Value(std::string_view text) {
  if (!IsUtf8(text)) return Value(Printable(text));
  Separate();
  out_ += '"';
  for (const char c : text) {
    if (c == '"' || c == '\\') {
      out_.append(1, '\\').append(1, c);
    } else if (static_cast<unsigned char>(c) < 0x20 || c == '<' || c == 0x7F) {
      out_ += fmt::format("\\u{:04x}", static_cast<int>(c));
    } else {
      out_ += c;
    }
  }
  out_ += '"';
  return *this;
}

}  // namespace cairn

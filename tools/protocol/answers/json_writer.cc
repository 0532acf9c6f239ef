#include "tools/protocol/answers/json_writer.h"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <bit>
#include <charconv>
#include <cstring>

#include "src/base/error.h"

namespace cairn {
namespace {

// The four digits of each number below 10,000, the first in the lowest byte.
constexpr std::array<uint32_t, 10'000> kFourDigits = [] {
  std::array<uint32_t, 10'000> digits{};
  for (uint32_t i = 0; i < digits.size(); ++i)
    digits[i] = i / 1000 | (i / 100 % 10) << 8U | (i / 10 % 10) << 16U | (i % 10) << 24U;
  return digits;
}();

// For a value below 100 million. How many digits it has cannot be predicted, so this does not
// branch on that, and may write eight bytes.
char* PutDigits(uint32_t value, char* at) {
  static_assert(std::endian::native == std::endian::little);
  const uint64_t digits = kFourDigits[value / 10'000] | uint64_t{kFourDigits[value % 10'000]}
                                                            << 32U;
  const auto zeros = static_cast<unsigned>(std::countr_zero(digits | uint64_t{1} << 56U)) / 8;
  const uint64_t text = (digits | 0x3030303030303030U) >> (8 * zeros);
  std::memcpy(at, &text, sizeof(text));
  return at + 8 - zeros;
}

constexpr size_t kRoomForNumber = 32;

// Writes what JsonWriter::Value() would.
char* PutNumber(double value, char* at) {
  if (value >= 0 && value < 1e8) {
    const auto tenths = static_cast<uint32_t>(value * 10);
    if (tenths / 10.0 == value) {
      at = PutDigits(tenths / 10, at);
      at[0] = '.';
      at[1] = static_cast<char>('0' + tenths % 10);
      return at + (tenths % 10 != 0 ? 2 : 0);
    }
  }
  if (!std::isfinite(value)) return std::copy_n("null", 4, at);
  const bool is_whole = std::abs(value) <= 0x1p53 && value == std::trunc(value);
  return is_whole ? std::to_chars(at, at + kRoomForNumber, static_cast<int64_t>(value)).ptr
                  : std::to_chars(at, at + kRoomForNumber, value).ptr;
}

}  // namespace

void RequireRoom(const std::string& answer) {
  if (constexpr size_t kMostBytes = size_t{512} << 20U; answer.size() > kMostBytes)
    throw Error(ErrorCode::kTooLarge, "an answer may have 512 MiB; ask for it in parts");
}

JsonWriter& JsonWriter::Value(std::string_view text) {
  RequireRoom(out_);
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

JsonWriter& JsonWriter::Numbers(std::span<const double> values) {
  Open('[');
  std::array<char, 4096> text;  // NOLINT(cppcoreguidelines-pro-type-member-init)
  for (size_t next = 0; next < values.size();) {
    char* at = text.data();
    for (; next < values.size() && at + kRoomForNumber < text.data() + text.size(); ++next) {
      if (next > 0) *at++ = ',';
      at = PutNumber(values[next], at);
    }
    out_.append(text.data(), at);
  }
  return Close(']');
}

JsonWriter& JsonWriter::Area(std::span<const Polygon> polygons) {
  const bool single = polygons.size() == 1;
  Open('{').Field("type", single ? "Polygon" : "MultiPolygon").Key("coordinates");
  if (!single) Open('[');
  for (const Polygon& polygon : polygons) {
    Open('[');
    for (const std::vector<Point>& ring : polygon) Array(ring);
    Close(']');
  }
  if (!single) Close(']');
  return Close('}');
}

}  // namespace cairn

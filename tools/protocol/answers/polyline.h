#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

// Google's encoded polylines: pairs of whole numbers, each stored as its difference from the pair
// before, five bits to a character.
namespace cairn {

class PolylineWriter {
 public:
  void Add(int64_t first, int64_t second) {
    Append(first - last_first_);
    Append(second - last_second_);
    last_first_ = first;
    last_second_ = second;
  }

  const std::string& text() const { return text_; }

 private:
  void Append(int64_t difference) {
    uint64_t bits = difference < 0 ? 2 * ~static_cast<uint64_t>(difference) + 1
                                   : 2 * static_cast<uint64_t>(difference);
    for (; bits >= 32; bits >>= 5U) text_ += static_cast<char>(63 + (32U | (bits & 31U)));
    text_ += static_cast<char>(63 + bits);
  }

  std::string text_;
  int64_t last_first_ = 0;
  int64_t last_second_ = 0;
};

// The numbers, pair after pair. Nothing if `text` is malformed.
inline std::optional<std::vector<int64_t>> DecodePolyline(std::string_view text) {
  std::vector<int64_t> numbers;
  uint64_t bits = 0;
  unsigned shift = 0;
  for (const char c : text) {
    if (c < 63 || c > 126 || shift > 30) return std::nullopt;
    const auto piece = static_cast<uint64_t>(c - 63);
    bits |= (piece & 31U) << shift;
    shift += 5;
    if (piece >= 32) continue;
    const auto difference = static_cast<int64_t>(bits % 2 == 0 ? bits / 2 : ~(bits / 2));
    numbers.push_back(difference + (numbers.size() >= 2 ? numbers[numbers.size() - 2] : 0));
    bits = shift = 0;
  }
  if (shift != 0 || numbers.size() % 2 != 0) return std::nullopt;
  return numbers;
}

}  // namespace cairn

#include "tools/history/clock.h"

#include <fmt/core.h>

#include <array>
#include <chrono>
#include <cmath>
#include <ctime>

#include "src/base/text.h"

namespace cairn {
namespace {

std::string Formatted(const std::tm& parts, const char* format) {
  std::array<char, 64> text{};
  return {text.data(), std::strftime(text.data(), text.size(), format, &parts)};
}

// Reads `format` off the front of `text`, or leaves both as they are.
bool Take(std::string& text, const char* format, std::tm& parts) {
  std::tm read = parts;
  const char* end = strptime(text.c_str(), format, &read);
  if (end == nullptr) return false;
  parts = read;
  text.erase(0, end - text.c_str());
  return true;
}

std::optional<int64_t> ParseAge(std::string_view text, int64_t now_ms) {
  constexpr std::array kSeconds = {1, 60, 3600, 86'400};
  const size_t unit =
      text.empty() ? std::string_view::npos : std::string_view("smhd").find(text.back());
  if (unit == std::string_view::npos) return std::nullopt;
  const std::optional<double> count = ParseNumber(text.substr(0, text.size() - 1));
  if (!count || std::abs(*count) > 1e9) return std::nullopt;
  return now_ms - std::llround(std::abs(*count) * kSeconds[unit] * 1000);
}

}  // namespace

int64_t NowMs() {
  return std::chrono::system_clock::now().time_since_epoch() / std::chrono::milliseconds(1);
}

std::string UtcText(int64_t time_ms) {
  const std::time_t seconds = time_ms / 1000;
  std::tm parts{};
  gmtime_r(&seconds, &parts);
  return fmt::format("{}.{:03}Z", Formatted(parts, "%FT%T"), time_ms % 1000);
}

std::string LocalText(int64_t time_ms) {
  const std::time_t seconds = time_ms / 1000;
  std::tm parts{};
  localtime_r(&seconds, &parts);
  return Formatted(parts, "%F %T");
}

std::optional<int64_t> ParseMoment(std::string_view text, int64_t now_ms) {
  if (const std::optional<int64_t> time = ParseAge(text, now_ms)) return time;
  const std::time_t now = now_ms / 1000;
  std::tm parts{};
  localtime_r(&now, &parts);
  parts.tm_hour = parts.tm_min = parts.tm_sec = 0;
  std::string rest(text);
  const bool has_date = Take(rest, "%Y-%m-%d", parts);
  if (has_date && (rest.starts_with('T') || rest.starts_with(' '))) rest.erase(0, 1);
  if (!Take(rest, "%H:%M:%S", parts) && !Take(rest, "%H:%M", parts) && !has_date)
    return std::nullopt;
  int64_t millis = 0;
  if (rest.starts_with('.')) {
    const size_t end = rest.find_first_not_of("0123456789", 1);
    millis = std::llround(1000 * ParseNumber("0" + rest.substr(0, end)).value_or(0));
    rest.erase(0, end);
  }
  const bool has_zone = !rest.empty() && Take(rest, "%z", parts);
  if (!rest.empty()) return std::nullopt;
  const int64_t offset = parts.tm_gmtoff;
  parts.tm_isdst = -1;
  const int64_t time = 1000 * (has_zone ? timegm(&parts) - offset : mktime(&parts)) + millis;
  return !has_date && time > now_ms ? time - 86'400'000 : time;
}

}  // namespace cairn

#include "tools/protocol/requests/request_reader.h"

#include <fmt/core.h>

#include <algorithm>
#include <utility>

#include "src/base/text.h"

namespace cairn {

// Requests are large, so each is parsed where it will stay.
std::vector<Request> RequestReader::NextBatch(size_t most) {
  std::vector<Request> batch;
  if (held_) {
    batch.push_back(*std::exchange(held_, std::nullopt));
    return batch;
  }
  while (batch.size() < most) {
    const std::optional<Line> line = lines_.Next();
    if (!line) break;
    if (batch.size() == 1) batch.reserve(std::min(most, 2 + waiting_bytes() / 8));
    Request& request = batch.emplace_back();
    if (!Parse(*line, request)) {
      batch.pop_back();
    } else if (request.is_barrier() || request.may_be_slow()) {
      if (batch.size() > 1) {
        held_ = std::move(request);
        batch.pop_back();
      }
      break;
    }
  }
  return batch;
}

// False for a line that asks nothing.
bool RequestReader::Parse(const Line& line, Request& request) {
  request.line = line.number;
  try {
    if (line.too_long) {
      throw Error(ErrorCode::kTooLarge,
                  fmt::format("the line is longer than {} bytes", Grouped(lines_.max_length())));
    }
    return parser_.Parse(line.text, lines_.waiting(), request);
  } catch (const Error& error) {
    request.Refuse(error);
    return true;
  }
}

}  // namespace cairn

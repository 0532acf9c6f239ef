#pragma once

#include <optional>
#include <string_view>
#include <vector>

#include "src/text/line_splitter.h"
#include "tools/protocol/requests/line_parser.h"

namespace cairn {

// Turns one stream's bytes into requests, whichever transport brings them. A line that is no
// request becomes one of Op::kRefused.
class RequestReader {
 public:
  explicit RequestReader(IdKind vertex_ids, StreamContext context = {})
      : parser_(vertex_ids, std::move(context)) {}

  void LimitLines(size_t bytes) { lines_.set_max_length(bytes); }

  void Feed(std::string_view bytes) { lines_.Feed(bytes); }
  void Finish() { lines_.Finish(); }
  bool finished() const { return lines_.finished(); }
  size_t waiting_bytes() const { return lines_.waiting().size(); }

  // Up to `most` of the requests at hand, which may be answered in parallel with other batches. A
  // barrier, and a request that may be slow, comes in a batch of its own. Empty if more bytes are
  // needed.
  std::vector<Request> NextBatch(size_t most);

 private:
  bool Parse(const Line& line, Request& request);

  LineSplitter lines_{kMaxRequestBytes};
  LineParser parser_;
  std::optional<Request> held_;
};

}  // namespace cairn

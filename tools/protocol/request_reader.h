#pragma once

#include <optional>
#include <string_view>
#include <vector>

#include "src/formats/fields.h"
#include "src/formats/header.h"
#include "src/formats/line_splitter.h"
#include "tools/protocol/request.h"

namespace cairn {

// Turns one stream's bytes into requests, whichever transport brings them. A line that is no
// request becomes one of Op::kRefused.
class RequestReader {
 public:
  // With integer ids, lines that start with c, p or q are DIMACS's.
  explicit RequestReader(IdKind vertex_ids) : integer_ids_(vertex_ids == IdKind::kInteger) {}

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
  std::optional<Request> Next();
  bool Parse(const Line& line, Request& request);
  bool IsPreamble(std::string_view text);
  bool HeaderFollows() const;
  bool ParsePlain(std::string_view text, Request& request);
  void ParseUnderHeader(Request& request) const;
  bool ParseScenario(Request& request) const;

  // What a header line said.
  struct Columns {
    std::optional<ColumnPair> ends;
    std::optional<std::pair<ColumnPair, ColumnPair>> points;
    std::optional<size_t> id;
    std::optional<size_t> depart;
    size_t count = 0;
    std::string line;
  };

  bool integer_ids_;
  LineSplitter lines_{kMaxRequestBytes};
  bool started_ = false;
  char delimiter_ = 0;
  std::optional<Columns> columns_;
  Fields fields_;
  std::optional<Request> held_;
};

}  // namespace cairn

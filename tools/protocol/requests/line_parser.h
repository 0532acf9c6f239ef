#pragma once

#include <optional>
#include <string>
#include <string_view>

#include "src/text/fields.h"
#include "tools/protocol/requests/trip_columns.h"

// Parses request lines: JSON, plain pairs of ids, and the rows of a table.
namespace cairn {

// What a stream's reader may ask of its surroundings, and tell them.
struct StreamContext {
  KnowsName knows = [](std::string_view /*name*/) { return false; };
  std::string ignored_columns = {};                      // Names between commas.
  std::function<void(const std::string&)> caution = {};  // Hears of a header's unused columns.
};

// What the lines of one stream mean. A plain line depends on those before it: on a header, or on a
// declared delimiter.
class LineParser {
 public:
  // With integer ids, lines that start with c, p or q are DIMACS's.
  LineParser(IdKind vertex_ids, StreamContext context)
      : context_(std::move(context)), integer_ids_(vertex_ids == IdKind::kInteger) {}

  // Fills in `request`, or throws why it is refused. False for a line that gets no answer.
  // `following` is as much of the stream's rest as has arrived.
  bool Parse(std::string_view line, std::string_view following, Request& request);

 private:
  bool IsComment(std::string_view text);
  bool IsPreamble(std::string_view text, std::string_view following);
  bool HeaderFollows(std::string_view following) const;
  bool IsLongOnlyByItsRoute(std::string_view text);
  bool ParsePlain(std::string_view text, Request& request);
  bool ParseScenario(Request& request) const;

  StreamContext context_;
  bool integer_ids_;
  bool started_ = false;
  char delimiter_ = 0;
  std::optional<TripColumns> columns_;
  std::string header_line_;
  Fields fields_;
};

}  // namespace cairn

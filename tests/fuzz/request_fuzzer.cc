// The parsers of the line protocol with its tables of requests, or, for the reader "changes", of
// tables of changes.
#include <simdjson.h>

#include "tests/fuzz/fuzzing.h"
#include "tools/protocol/answers/answer_format.h"
#include "tools/protocol/requests/change_table.h"
#include "tools/protocol/requests/request_reader.h"

namespace cairn {
namespace {

// Whatever came in, a refusal is one line of valid JSON.
void ReadRequests(std::string_view bytes, IdKind ids) {
  RequestReader reader(ids);
  simdjson::dom::parser parser;
  for (const std::string_view part :
       {bytes.substr(0, bytes.size() / 2), bytes.substr(bytes.size() / 2), std::string_view()}) {
    part.data() == nullptr ? reader.Finish() : reader.Feed(part);
    for (std::vector<Request> batch = reader.NextBatch(3); !batch.empty();
         batch = reader.NextBatch(3)) {
      for (const Request& request : batch) {
        std::string line;
        JsonLines().Refusal(
            request, Error(ErrorCode::kBadRequest, request.operands ? request.operands->text : ""),
            line);
        if (line.find('\n') != line.size() - 1 || parser.parse(line).error() != simdjson::SUCCESS)
          std::abort();
      }
    }
  }
}

void ReadChanges(std::string_view bytes) {
  try {
    SentTable(std::string(bytes))->Count();
  } catch (const Error& error) {
    if (*error.what() == '\0') std::abort();
  }
}

}  // namespace
}  // namespace cairn

extern "C" int LLVMFuzzerTestOneInput(const char* data, size_t size) {
  const std::string_view bytes(data, size);
  if (cairn::ChosenReader() == "changes") {
    cairn::ReadChanges(bytes);
  } else {
    cairn::ReadRequests(bytes, size % 2 == 0 ? cairn::IdKind::kInteger : cairn::IdKind::kText);
  }
  return 0;
}

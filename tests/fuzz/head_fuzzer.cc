// What the daemon reads from the head of an HTTP request, once Beast has cut it into fields, and
// from the header of a broker's message. The input is a target, and then a field on each line.
#include <simdjson.h>

#include <algorithm>

#include "tests/fuzz/fuzzing.h"
#include "tools/daemon/access.h"
#include "tools/daemon/http/request_head.h"
#include "tools/daemon/nats/origin.h"

namespace cairn {
namespace {

// A refusal is JSON, and none of the request's text has become a header.
void CheckRefusedHead(const HttpResponse& response) {
  simdjson::dom::parser parser;
  Require(response.status >= 400 && parser.parse(response.body).error() == simdjson::SUCCESS);
  Require(response.headers.empty() || response.headers == "Accept-Encoding: identity\r\n");
}

void FuzzHead(std::string_view bytes) {
  const auto next_line = [&] {
    const std::string_view line = bytes.substr(0, bytes.find('\n'));
    bytes.remove_prefix(std::min(line.size() + 1, bytes.size()));
    return line;
  };
  static const Access kGuarded(CAIRN_TESTS "/fuzz/head.token", "", "");
  static const Access kOpen("", "https://maps.example", "cairn.example");

  RequestHead head{.is_1_0 = bytes.size() % 2 == 0};
  head.target = next_line();
  while (!bytes.empty()) {
    const std::string_view line = next_line();
    const std::string_view name = line.substr(0, line.find(':'));
    const std::string_view value = line.substr(std::min(name.size() + 2, line.size()));
    if (name == "Host") head.hosts.push_back(value);
    if (name == "Transfer-Encoding") head.transfer_encodings.push_back(value);
    if (name == "Content-Encoding") head.content_encodings.push_back(value);
    if (name == "Authorization") kGuarded.AcceptsAuthorization(value);
    if (name == "Origin") {
      Require(!kOpen.MayReadFrom(value) || value.size() == 20);
      Access::IsSameOrigin(value, DestinationOf(head).host);
    }
    if (name == "Stream") {
      const StreamOrigin origin = StreamOrigin::Parse(std::string(value));
      Require(StreamOrigin::Parse(origin.Text()).Text() == origin.Text());
    }
  }
  if (const std::optional<HttpResponse> refusal = RefusalOf(head)) {
    CheckRefusedHead(*refusal);
    return;
  }
  const std::string_view host = DestinationOf(head).host;
  Require(std::ranges::all_of(host, [](char c) { return c > ' ' && c != '/' && c != '"'; }));
  kOpen.AcceptsHost(host);
}

}  // namespace
}  // namespace cairn

extern "C" int LLVMFuzzerTestOneInput(const char* data, size_t size) {
  cairn::FuzzHead({data, size});
  return 0;
}

// POST /v1/update: a table of changes, as `cairn update` takes it.
#include "tools/daemon/routes/http_api.h"
#include "tools/protocol/answers/json_writer.h"
#include "tools/protocol/requests/change_table.h"

namespace cairn {
namespace {

// A replica passes the request's line on to the broker, so there the table becomes a field of one.
std::string UpdateLine(std::string_view body, const UpdateTerms& terms) {
  LineReader lines = LinesOfSentTable(body);
  std::string table;
  try {
    while (const std::optional<std::string_view> line = lines.Next()) table.append(*line) += '\n';
  } catch (const Error& error) {
    throw Error(ErrorCode::kBadRequest, error.what());
  }
  std::string line;
  JsonWriter(line)
      .Open('{')
      .Field("op", "update")
      .Field("temporary", terms.temporary)
      .Field("replace", terms.replace)
      .Field("skip_unknown", terms.skip_unknown)
      .Field("table", table)
      .Close('}');
  return line;
}

}  // namespace

HttpPlan HttpApi::PlanUpdate(const Target& target, bool foreign) const {
  target.AllowOnly({"temporary", "replace", "skip_unknown"});
  if (foreign)
    return {ErrorResponse(403, ErrorCode::kUnauthorized,
                          "a page from another origin may not change the graph")};
  const UpdateTerms terms{target.Switch("temporary"), target.Switch("replace"),
                          target.Switch("skip_unknown"), "table"};
  return {.lane = Lane::kUpdates,
          .work_on_body = [&responder = *service_.responder, terms,
                           is_replica = service_.replica().has_value()](std::string body) {
            Request request{.op = Op::kUpdate, .operands = std::make_unique<Request::Operands>()};
            if (is_replica) request.operands->text = UpdateLine(body, terms);
            request.operands->changes = SentTable(std::move(body));
            request.operands->terms = terms;
            return AnswerOne(responder, request);
          }};
}

}  // namespace cairn

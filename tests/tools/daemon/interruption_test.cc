#include "src/base/interruption.h"

#include <fmt/format.h>

#include <numeric>

#include "src/graph/generate.h"
#include "tests/support/fixtures.h"
#include "tools/protocol/requests/json_request.h"
#include "tools/protocol/responder.h"

namespace cairn {
namespace {

struct CalledOff : std::exception {};

// Each search's memory is used again by the next, so it must be left in order.
TEST(Interruption, EndsEveryKindOfLongQuestionAndSpoilsNoLaterOne) {
  constexpr Vertex kVertices = 4000;
  std::vector<int> ids(60);
  std::ranges::generate(ids, [n = 0]() mutable { return 1 + (n += 1777) % kVertices; });
  const std::string places = fmt::format("[{}]", fmt::join(ids, ","));
  const std::string matrix = fmt::format(R"("op":"matrix","sources":{0},"targets":{0})", places);
  const std::string route = R"("from":1,"to":4000)";
  const std::vector<std::string> questions = {
      matrix,
      matrix + R"(,"avoid_edges":[5])",
      matrix + R"(,"depart":0)",
      matrix + R"(,"sum":["length"])",
      R"("op":"closest","from":1,"count":60,"targets":)" + places,
      R"("op":"within","from":1,"limit":1e9,"polygon":true)",
      R"("op":"widest",)" + route,
      route + R"(,"shortest":20)",
      route + R"(,"alternatives":3,"avoid_edges":[5])",
      route + R"(,"via":)" + places,
      route + R"(,"depart":0,"via":)" + places};
  const Folder folder;
  DatabaseOptions options = folder.Store(GenerateCity(kVertices, 1));
  options.state = "none";
  options.router.remember_mb = 0;  // Or a question that comes again would not be long any more.
  for (const EngineKind engine : {options.router.engine, EngineKind::kDijkstra}) {
    options.router.engine = engine;
    LiveDatabase database(options);
    Responder responder(database, {});
    for (const std::string& question : questions) {
      SCOPED_TRACE(question);
      const auto ask = [&](const Interruptible::Look& look) {
        Request request;
        ParseJsonRequest("{" + question + "}", request);
        const Interruptible interruptible(look);
        return responder.Answer({&request, 1}).text;
      };
      // The first few matrices pay for sweeps, which may add up another of the routes that tie.
      for (int i = 0; i < 5 && question.find("\"sum\"") != std::string::npos; ++i) ask({});
      uint64_t all_steps = 0;
      const std::string right = ask([&](uint64_t steps) { all_steps = steps; });
      ASSERT_THAT(right, testing::Not(testing::HasSubstr("error")));
      for (const uint64_t most : {uint64_t{0}, all_steps / 3}) {
        const auto look = [&](uint64_t steps) {
          if (steps > most) throw CalledOff();
        };
        EXPECT_THROW(ask(look), CalledOff);
        EXPECT_EQ(ask({}), right);
      }
    }
  }
}

}  // namespace
}  // namespace cairn

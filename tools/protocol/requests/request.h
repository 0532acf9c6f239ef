#pragma once

#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "adaptive/queries/route_planner.h"
#include "storage/database.h"

// A parsed request, and its limits.
namespace cairn {

inline constexpr size_t kMaxRequestBytes = size_t{16} << 20U;
inline constexpr size_t kMaxJsonDepth = 16;
inline constexpr size_t kMaxChanges = 100'000;

// Whether so many routes in a row, or a matrix of this size, may take more than a moment.
inline bool AreManyLegs(size_t legs) { return legs > 25; }
inline bool IsLargeMatrix(size_t sources, size_t targets) {
  return sources * targets > 2500 || sources + targets > 500;
}

// kOpNames in json_request.cc and kOpLabels in the daemon's metrics.cc follow this order.
enum class Op : uint8_t {
  kRoute,
  kMatrix,
  kWithin,
  kNearest,
  kUpdate,
  kAuth,
  kClosest,
  kWidest,
  kRefused
};

// One line of the protocol, parsed. docs/requests.md describes each.
struct Request {
  // What only the rarer operations have.
  struct Operands {
    std::vector<Place> sources;
    std::vector<Place> targets;
    Reach reach;  // Its direction also serves `closest`, whose centre is the route's `from`.
    size_t count = 1;
    std::string by = "cost";
    std::unique_ptr<ChangeSource> changes = std::make_unique<ChangeList>();
    UpdateTerms terms;
    std::string text;  // An update's line, a token, or why the request is refused.
    ErrorCode refusal = ErrorCode::kBadRequest;

    // Those of `within`, or the ones that `closest` chooses from.
    const std::vector<Place>& places() const { return sources.empty() ? targets : sources; }
  };

  Op op = Op::kRoute;
  bool stats = false;
  uint64_t line = 0;
  uint64_t min_version = 0;
  std::string id;      // As JSON, to be echoed. Empty if there is none.
  RouteRequest route;  // Its terms serve every question, and its `from` also `nearest`.
  std::unique_ptr<Operands> operands;
  std::string_view doubtful_column;  // In a table, a field whose cell may be free text. Static.

  // Turns this into a request whose answer is `error`.
  void Refuse(const Error& error) {
    op = Op::kRefused;
    min_version = 0;
    doubtful_column = {};
    operands = std::make_unique<Operands>(Operands{.text = error.what(), .refusal = error.code()});
  }

  // Whether all before it must be answered first, and all after it must wait.
  bool is_barrier() const { return op == Op::kUpdate; }

  // Whether it may take much longer than a plain route.
  bool may_be_slow() const {
    return op == Op::kMatrix || op == Op::kWithin || op == Op::kClosest || op == Op::kWidest ||
           route.wants_others() || route.timed() || !route.via.empty() || route.avoids();
  }

  // Whether its size alone shows that it is long. A limit of `within` shows nothing.
  bool is_large() const {
    const bool searches_all = route.timed() || route.avoids();
    if (op == Op::kMatrix)
      return searches_all || IsLargeMatrix(operands->sources.size(), operands->targets.size());
    if (op == Op::kClosest) return searches_all || operands->places().size() > 5000;
    if (op == Op::kWithin) return operands->reach.polygon || route.timed();
    if (op == Op::kWidest || route.shortest > 1) return true;
    return op == Op::kRoute && AreManyLegs(route.via.size() + 1);
  }
};

}  // namespace cairn

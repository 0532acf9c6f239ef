#include "tools/protocol/requests/json_request.h"

#include <fmt/core.h>
#include <simdjson.h>

#include <algorithm>
#include <array>
#include <utility>

#include "src/base/text.h"
#include "tools/protocol/requests/change_table.h"
#include "tools/protocol/requests/json_field.h"

namespace cairn {
namespace {

using simdjson::dom::element;
using simdjson::dom::object;

// In the order of Op.
constexpr std::array<std::string_view, 8> kOpNames = {"route",  "matrix", "within",  "nearest",
                                                      "update", "auth",   "closest", "widest"};

using Ops = unsigned;

constexpr Ops Only(Op op) { return 1U << static_cast<unsigned>(op); }

constexpr Ops kRoutes = Only(Op::kRoute) | Only(Op::kWidest);
constexpr Ops kAround = Only(Op::kWithin) | Only(Op::kClosest);
constexpr Ops kInTime = Only(Op::kRoute) | Only(Op::kMatrix) | kAround;
constexpr Ops kSearches = kRoutes | kInTime;

void ReadAreas(const JsonField& field, Request& request) {
  for (std::vector<Polygon>& area : field.List(&JsonField::Area))
    std::ranges::move(area, std::back_inserter(request.route.avoid_areas));
}

void ReadTable(const JsonField& field, Request& request) {
  request.operands->changes = SentTable(field.Text());
  request.operands->terms.table = "table";
}

void ReadChanges(const JsonField& field, Request& request) {
  request.operands->changes =
      std::make_unique<ChangeList>(field.List(&JsonField::Change, kMaxChanges));
}

// A field, the operations that take it, and those that need it.
struct Rule {
  std::string_view name;
  Ops takers;
  Ops needers;
  void (*read)(const JsonField&, Request&);
};

constexpr std::array kRules = {
    Rule{"from", kRoutes | kAround, kRoutes,
         [](const JsonField& f, Request& r) { r.route.from = f.AsPlace(); }},
    Rule{"to", kRoutes | kAround, kRoutes,
         [](const JsonField& f, Request& r) { r.route.to = f.AsPlace(); }},
    Rule{"path", kRoutes, 0, [](const JsonField& f, Request& r) { r.route.path = f.Switch(); }},
    Rule{"via", Only(Op::kRoute), 0,
         [](const JsonField& f, Request& r) { r.route.via = f.List(&JsonField::AsPlace); }},
    Rule{"sources", Only(Op::kMatrix) | kAround, Only(Op::kMatrix),
         [](const JsonField& f, Request& r) { r.operands->sources = f.List(&JsonField::AsPlace); }},
    Rule{"targets", Only(Op::kMatrix) | kAround, Only(Op::kMatrix),
         [](const JsonField& f, Request& r) { r.operands->targets = f.List(&JsonField::AsPlace); }},
    Rule{"at", Only(Op::kNearest), Only(Op::kNearest),
         [](const JsonField& f, Request& r) { r.route.from = f.AsPoint(); }},
    Rule{
        "limit", Only(Op::kWithin), Only(Op::kWithin),
        [](const JsonField& f, Request& r) { r.operands->reach.limit = f.As<double>("a number"); }},
    Rule{"polygon", Only(Op::kWithin), 0,
         [](const JsonField& f, Request& r) { r.operands->reach.polygon = f.Switch(); }},
    Rule{"count", Only(Op::kClosest), 0,
         [](const JsonField& f, Request& r) { r.operands->count = f.Count(1, UINT32_MAX); }},
    Rule{"by", Only(Op::kWidest), 0,
         [](const JsonField& f, Request& r) { r.operands->by = f.Text(); }},
    Rule{"avoid_edges", kSearches, 0,
         [](const JsonField& f, Request& r) { r.route.avoid_edges = f.List(&JsonField::AsId); }},
    Rule{"avoid_vertices", kSearches, 0,
         [](const JsonField& f, Request& r) { r.route.avoid_vertices = f.List(&JsonField::AsId); }},
    Rule{"avoid_areas", kSearches, 0, ReadAreas},
    Rule{"depart", kInTime, 0, [](const JsonField& f, Request& r) { r.route.depart = f.Time(); }},
    Rule{"arrive", kInTime, 0, [](const JsonField& f, Request& r) { r.route.arrive = f.Time(); }},
    Rule{"modes", kInTime, 0,
         [](const JsonField& f, Request& r) { r.route.modes = f.List(&JsonField::Text, 100); }},
    Rule{"snap", kSearches | Only(Op::kNearest), 0,
         [](const JsonField& f, Request& r) { r.route.snap = RequireSnap(f.Text()); }},
    Rule{"sum", kRoutes | Only(Op::kMatrix), 0,
         [](const JsonField& f, Request& r) {
           r.route.sums = f.List(&JsonField::Text, RoutePlanner::kMostSums);
         }},
    Rule{"shortest", Only(Op::kRoute), 0,
         [](const JsonField& f,
            Request& r) { r.route.shortest = f.Count(1, RoutePlanner::kMostShortest); }},
    Rule{"alternatives", Only(Op::kRoute), 0,
         [](const JsonField& f,
            Request& r) { r.route.alternatives = f.Count(0, RoutePlanner::kMostAlternatives); }},
    Rule{"changes", Only(Op::kUpdate), 0, ReadChanges},
    Rule{"table", Only(Op::kUpdate), 0, ReadTable},
    Rule{"temporary", Only(Op::kUpdate), 0,
         [](const JsonField& f, Request& r) { r.operands->terms.temporary = f.Switch(); }},
    Rule{"replace", Only(Op::kUpdate), 0,
         [](const JsonField& f, Request& r) { r.operands->terms.replace = f.Switch(); }},
    Rule{"skip_unknown", Only(Op::kUpdate), 0,
         [](const JsonField& f, Request& r) { r.operands->terms.skip_unknown = f.Switch(); }},
    Rule{"token", Only(Op::kAuth), Only(Op::kAuth),
         [](const JsonField& f, Request& r) { r.operands->text = f.Text(); }},
};

// Which of the rules' fields a request has, other than as null.
class GivenFields {
 public:
  void Add(const Rule& rule) { given_[&rule - kRules.data()] = true; }
  bool Has(const Rule& rule) const { return given_[&rule - kRules.data()]; }
  bool Has(std::string_view name) const {
    return Has(*std::ranges::find(kRules, name, &Rule::name));
  }

 private:
  std::array<bool, kRules.size()> given_{};
};

std::string FieldsOf(Ops op) {
  std::string list;
  for (const Rule& rule : kRules) {
    if ((rule.takers & op) != 0) list.append(rule.name).append(", ");
  }
  return list + "id, stats and min_version";
}

// False unless `field` is one that every operation takes.
bool ReadCommonField(const JsonField& field, Request& request) {
  if (field.name == "stats") {
    request.stats = field.Switch();
  } else if (field.name == "min_version") {
    request.min_version = field.As<uint64_t>("a whole number of 0 or more");
  } else {
    return false;
  }
  return true;
}

// A field that is not understood is refused: ignoring a misspelt one would give a wrong route.
GivenFields ReadFields(const object& fields, std::string_view op_name, Ops op, Request& request) {
  GivenFields seen;
  GivenFields given;
  for (const auto [key, value] : fields) {
    const JsonField field{key, value};
    const auto* rule = std::ranges::find(kRules, field.name, &Rule::name);
    if (rule != kRules.end() && (rule->takers & op) != 0) {
      if (seen.Has(*rule)) BadRequest(Quoted(key) + " is given twice");
      seen.Add(*rule);
      if ((rule->needers & op) == 0 && value.is_null()) continue;
      rule->read(field, request);
      given.Add(*rule);
    } else if (!ReadCommonField(field, request) && key != "id" && key != "op") {
      BadRequest(fmt::format("a {} request has no field {}; it takes {}", op_name, Quoted(key),
                             FieldsOf(op)));
    }
  }
  for (const Rule& rule : kRules) {
    if ((rule.needers & op) != 0 && !given.Has(rule)) BadRequest(Quoted(rule.name) + " is missing");
  }
  return given;
}

// `within` and `closest` look one way or the other, by which of their places they have.
void SettleDirection(const GivenFields& given, Request& request) {
  Request::Operands& operands = *request.operands;
  const bool from = given.Has("from");
  const bool to = given.Has("to");
  const bool sources = given.Has("sources");
  const bool targets = given.Has("targets");
  if (request.op == Op::kClosest) {
    if (from != targets || to != sources || from == to)
      BadRequest(R"(give "from" and "targets", or else "to" and "sources")");
    operands.reach.direction = from ? kForward : kBackward;
    if (to) request.route.from = request.route.to;
    return;
  }
  const auto count = std::ranges::count(std::array{from, to, sources, targets}, true);
  if (count != 1)
    BadRequest(std::string(count == 0 ? R"("from" is missing; )" : "") +
               R"(give one of "from", "to", "sources" and "targets")");
  if (operands.reach.limit < 0) BadRequest(R"("limit" must be 0 or more)");
  operands.reach.direction = from || sources ? kForward : kBackward;
  if (from || to) operands.sources = {from ? request.route.from : request.route.to};
}

}  // namespace

SnapTo RequireSnap(std::string_view text) {
  if (text != "edge" && text != "vertex") BadRequest(R"("snap" must be "edge" or "vertex")");
  return text == "edge" ? SnapTo::kEdge : SnapTo::kVertex;
}

void ParseRouteField(std::string_view name, std::string_view json, Request& request) {
  simdjson::dom::parser parser;
  JsonField field{name, {}};
  if (parser.parse(json.data(), json.size()).get(field.value) != simdjson::SUCCESS)
    field.MustBe("valid JSON where it is in brackets");
  if (ReadCommonField(field, request)) return;
  for (const Rule& rule : kRules) {
    if ((rule.takers & Only(Op::kRoute)) != 0 && rule.name == name) rule.read(field, request);
  }
}

void ParseJsonRequest(std::string_view line, Request& request) {
  // A parser keeps many times its largest input in memory, so only small ones share one.
  constexpr size_t kSharedCapacity = 65536;
  thread_local simdjson::dom::parser shared;
  simdjson::dom::parser own;
  simdjson::dom::parser& parser = line.size() <= kSharedCapacity ? shared : own;
  if (parser.capacity() == 0 &&
      parser.allocate(std::max(line.size(), kSharedCapacity), kMaxJsonDepth) != simdjson::SUCCESS) {
    throw std::bad_alloc();
  }

  object fields;
  const simdjson::error_code error = parser.parse(line.data(), line.size()).get(fields);
  if (error == simdjson::DEPTH_ERROR) {
    throw Error(ErrorCode::kTooLarge,
                fmt::format("JSON may be nested {} deep at most", kMaxJsonDepth));
  }
  if (error != simdjson::SUCCESS)
    BadRequest(std::string("not a JSON object: ") + simdjson::error_message(error));

  element value;
  if (fields["id"].get(value) == simdjson::SUCCESS) request.id = simdjson::minify(value);
  std::string_view name = kOpNames[0];
  if (fields["op"].get(value) == simdjson::SUCCESS)
    name = JsonField{"op", value}.As<std::string_view>("text");
  const bool resets = name == "reset";  // An empty traffic report that replaces the last.
  const auto* found = std::ranges::find(kOpNames, resets ? "update" : name);
  if (found == kOpNames.end())
    BadRequest("no op " + Quoted(name) +
               "; there are route, matrix, within, closest, widest, nearest, update and reset");
  request.op = static_cast<Op>(found - kOpNames.begin());
  if (request.op != Op::kRoute) request.operands = std::make_unique<Request::Operands>();
  if (request.op == Op::kUpdate) request.operands->text = line;
  const GivenFields given = ReadFields(fields, name, resets ? 0 : Only(request.op), request);

  if ((Only(request.op) & kAround) != 0) SettleDirection(given, request);
  if (resets) {
    request.operands->terms = {.temporary = true, .replace = true};
  } else if (request.op == Op::kUpdate && given.Has("changes") == given.Has("table")) {
    BadRequest(given.Has("table") ? R"(give "changes" or "table", not both)"
                                  : R"("changes" is missing)");
  }
}

}  // namespace cairn

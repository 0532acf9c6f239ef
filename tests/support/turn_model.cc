#include "tests/support/turn_model.h"

#include <algorithm>
#include <tuple>

namespace cairn {

struct TurnModel::Traveller {
  Weight cost = 0;
  int64_t vertex = 0;  // Where it is, or is heading.
  size_t next_stop = 1;
  int runs = 0;  // 0 on local roads at first, 1 on others, 2 on local ones again.
  std::vector<std::pair<int64_t, int64_t>> taken = {};  // Edges, each with the vertex it led to.

  auto operator<=>(const Traveller&) const = default;
};

class TurnModel::Search {
 public:
  Search(const TurnModel& model, const std::vector<Place>& stops, bool onward)
      : model_(model), stops_(stops), onward_(onward) {
    for (const auto& [id, row] : model.plain.edges) {
      ways_[row.source].emplace_back(id, true);
      ways_[row.target].emplace_back(id, false);
    }
  }

  Weight Run() {
    if (const auto* start = std::get_if<EdgePlace>(stops_.data())) {
      const int64_t edge = std::get<int64_t>(start->edge);
      const Model::Row& row = model_.plain.edges.at(edge);
      Take({.vertex = row.source}, edge, true, start->fraction);
      Take({.vertex = row.target}, edge, false, 1 - start->fraction);
    } else {
      waiting_.insert({.vertex = std::get<int64_t>(std::get<Id>(stops_[0]))});
    }
    std::set<Traveller> seen;
    while (!waiting_.empty()) {
      const Traveller here = waiting_.extract(waiting_.begin()).value();
      if (here.next_stop == stops_.size()) return here.cost;
      if (!seen.insert({0, here.vertex, here.next_stop, here.runs, here.taken}).second) continue;
      if (const auto* id = std::get_if<Id>(&stops_[here.next_stop]); id && *id == Id(here.vertex))
        waiting_.insert({here.cost, here.vertex, here.next_stop + 1, 0, here.taken});
      const bool may_turn_round = !onward_ || IsDeadEnd(here);
      for (const auto& [edge, along] : ways_[here.vertex]) {
        if (may_turn_round || !LeadsBack(here, edge)) Take(here, edge, along, 0);
      }
    }
    return kInfinity;
  }

 private:
  bool LeadsBack(const Traveller& here, int64_t edge) const {
    if (here.taken.empty()) return false;
    const Model::Row& last = model_.plain.edges.at(here.taken.back().first);
    const Model::Row& next = model_.plain.edges.at(edge);
    return last.source != last.target &&
           std::minmax(last.source, last.target) == std::minmax(next.source, next.target);
  }

  bool IsDeadEnd(const Traveller& here) {
    return std::ranges::none_of(ways_[here.vertex], [&](const auto& way) {
      Traveller trial = here;
      return !LeadsBack(here, way.first) && model_.Enter(trial, way.first, way.second);
    });
  }

  // `done` is the share of the edge that lies behind.
  void Take(Traveller traveller, int64_t edge, bool along, double done) {
    if (!model_.Enter(traveller, edge, along)) return;
    const Model::Row& row = model_.plain.edges.at(edge);
    const Weight cost = along ? row.cost : row.reverse_cost;
    for (;;) {
      Traveller at_end = traveller;
      at_end.cost += (1 - done) * cost;
      waiting_.insert(at_end);
      const auto* stop = std::get_if<EdgePlace>(&stops_[traveller.next_stop]);
      if (stop == nullptr || stop->edge != Id(edge)) return;
      const double share = along ? stop->fraction : 1 - stop->fraction;
      if (share < done) return;
      traveller.cost += (share - done) * cost;
      done = share;
      if (++traveller.next_stop == stops_.size()) break;
      if (model_.local.contains(edge)) traveller.runs = 0;
      if (!onward_) Take(traveller, edge, !along, 1 - done);
    }
    waiting_.insert(traveller);
  }

  const TurnModel& model_;
  const std::vector<Place>& stops_;
  bool onward_;
  std::map<int64_t, std::vector<std::pair<int64_t, bool>>> ways_;
  std::set<Traveller> waiting_;
};

TurnModel::TurnModel(int vertex_count, Weights weights, Random& random)
    : plain(Model::RandomGraph(vertex_count, weights, random)), weights_(weights) {
  for (int i = 0; i < vertex_count; ++i) {
    const TurnRule rule = AnyRule(random);
    rules[rule.spelling].push_back(rule);
    if (i % 4 == 0) local.insert(plain.AnyEdge(random));
  }
}

// A short random walk, so that rules overlap.
TurnRule TurnModel::AnyRule(Random& random) const {
  const int64_t first = plain.AnyEdge(random);
  int64_t at = random.Below(2) == 0 ? plain.edges.at(first).source : plain.edges.at(first).target;
  const bool bans_only = weights_ == Weights::kEqual;  // Breadth-first search takes no turn costs.
  TurnRule rule{{first}, bans_only || random.Below(2) == 0 ? kInfinity : random.Below(9)};
  if (random.Below(3) == 0) rule.via = at;
  for (uint64_t more = 1 + random.Below(3); more > 0; --more) {
    std::vector<int64_t> onward;
    for (const auto& [id, row] : plain.edges) {
      if (row.source == at || row.target == at) onward.push_back(id);
    }
    const int64_t next = random.Pick(onward);
    at = plain.edges.at(next).source == at ? plain.edges.at(next).target
                                           : plain.edges.at(next).source;
    rule.path.emplace_back(next);
  }
  rule.spelling = SpellTurnPath(rule.path);
  return rule;
}

EdgeTable TurnModel::ToTable() const {
  EdgeTable table = plain.ToTable();
  for (const int64_t edge : local) table.roads.AddKinds(*table.edge_ids.Find(edge), kLocal);
  for (const auto& [spelling, rows] : rules)
    table.turns.insert(table.turns.end(), rows.begin(), rows.end());
  return table;
}

GraphDelta TurnModel::Change(uint64_t version, Random& random) {
  std::vector<EdgeChange> changes(random.Below(4));
  for (EdgeChange& change : changes) change = plain.Change(weights_, /*structural=*/true, random);
  // An edge that rules name moves one end, or comes back.
  const TurnRule named = std::next(rules.begin(), random.Below(rules.size()))->second[0];
  const int64_t moved = std::get<int64_t>(named.path[random.Below(2)]);
  Model::Row row = plain.edges.at(plain.AnyEdge(random));
  if (plain.edges.contains(moved)) row.source = plain.edges.at(moved).source;
  plain.edges[moved] = row;
  changes.push_back({.edge = moved});
  GraphDelta delta = plain.DeltaFor(changes, version);
  std::erase_if(local, [&](int64_t edge) { return !plain.edges.contains(edge); });
  local.erase(moved);
  delta.roads.push_back({moved, {}});

  const int64_t toggled = plain.AnyEdge(random);
  if (local.erase(toggled) == 0) local.insert(toggled);
  delta.roads.push_back({toggled, {.kinds = local.contains(toggled) ? kLocal : RoadKind{}}});
  if (random.Below(2) == 0) delta.turns.push_back({rules.extract(named.spelling).key(), {}});
  const TurnRule added = AnyRule(random);
  rules[added.spelling].push_back(added);
  delta.turns.push_back({added.spelling, rules[added.spelling]});
  return delta;
}

Place TurnModel::AnyPlace(Random& random) const {
  if (random.Below(2) == 0) return plain.AnyVertex(random);
  return EdgePlace{plain.AnyEdge(random), 0.25 * static_cast<double>(1 + random.Below(3))};
}

// Pays for the turn onto an edge, but not for the edge. False if it may not be taken.
bool TurnModel::Enter(Traveller& traveller, int64_t edge, bool along) const {
  const Model::Row& row = plain.edges.at(edge);
  if ((along ? row.cost : row.reverse_cost) == kInfinity) return false;
  if (!local.contains(edge) && traveller.runs == 2) return false;
  traveller.runs = !local.contains(edge) ? 1 : traveller.runs == 0 ? 0 : 2;
  traveller.vertex = along ? row.target : row.source;
  traveller.taken.emplace_back(edge, traveller.vertex);
  const auto& taken = traveller.taken;
  std::string rest = "}";
  for (size_t i = taken.size(); i-- > 0; rest.insert(0, ",")) {
    rest.insert(0, std::to_string(taken[i].first));
    const auto found = rules.find("{" + rest);
    if (found == rules.end()) continue;
    for (const TurnRule& rule : found->second) {
      if (!rule.via || *rule.via == Id(taken[i].second)) traveller.cost += rule.cost;
    }
  }
  if (taken.size() > 3) traveller.taken.erase(taken.begin());
  return traveller.cost != kInfinity;
}

Weight TurnModel::Distance(const std::vector<Place>& stops, bool onward) const {
  return Search(*this, stops, onward).Run();
}

Weight TurnModel::Cost(int64_t from, const std::vector<int64_t>& edges) const {
  Traveller traveller{.vertex = from};
  for (const int64_t edge : edges) {
    const Model::Row& row = plain.edges.at(edge);
    const bool along =
        row.source == row.target ? row.cost <= row.reverse_cost : row.source == traveller.vertex;
    if ((along ? row.source : row.target) != traveller.vertex || !Enter(traveller, edge, along))
      return kInfinity;
    traveller.cost += along ? row.cost : row.reverse_cost;
  }
  return traveller.cost;
}

}  // namespace cairn

#include "src/graph/turns/junction_parts.h"

#include <algorithm>
#include <map>
#include <numeric>
#include <set>
#include <utility>

namespace cairn {
namespace {

struct JunctionArms {
  std::vector<EdgeIndex> in;
  std::vector<EdgeIndex> out;
};

// An edge into a junction ends at a part of its own, and one out of it starts at another. A turn is
// allowed if an edge joins the two.
std::vector<TurnRule> RulesOfParts(const EdgeTable& table, const std::vector<Vertex>& whole) {
  std::map<Vertex, JunctionArms> junctions;
  std::map<std::pair<Vertex, Vertex>, Weight> turns;
  for (EdgeIndex e = 0; e < table.edges.size(); ++e) {
    const auto [source, target, cost, reverse_cost] = table.edges[e];
    if (whole[source] == whole[target]) {
      Weight& least = turns.try_emplace({source, target}, cost).first->second;
      least = std::min(least, cost);
      continue;
    }
    if (whole[target] != target) junctions[whole[target]].in.push_back(e);
    if (whole[source] != source) junctions[whole[source]].out.push_back(e);
  }
  std::vector<TurnRule> rules;
  for (const auto& [junction, arms] : junctions) {
    for (const EdgeIndex in : arms.in) {
      for (const EdgeIndex out : arms.out) {
        const auto turn = turns.find({table.edges[in].target, table.edges[out].source});
        const Weight cost = turn == turns.end() ? kInfinity : turn->second;
        if (cost == 0) continue;
        const std::vector<Id> path = {table.edge_ids[in], table.edge_ids[out]};
        rules.push_back({path, cost, table.vertex_ids[junction], SpellTurnPath(path)});
      }
    }
  }
  return rules;
}

EdgeTable WithoutParts(EdgeTable table, const std::vector<Vertex>& whole) {
  EdgeTable folded{.vertex_ids = IdMap(table.vertex_ids.kind()),
                   .edge_ids = IdMap(table.edge_ids.kind()),
                   .surface = table.surface,
                   .turns = std::move(table.turns)};
  std::vector<Vertex> number(whole.size());
  for (Vertex v = 0; v < whole.size(); ++v) {
    if (whole[v] != v) continue;
    number[v] = folded.vertex_ids.Intern(table.vertex_ids[v]);
    if (v < table.points.size()) folded.points.push_back(table.points[v]);
    if (v >= whole.size() - table.unlisted) ++folded.unlisted;
  }
  for (EdgeIndex e = 0; e < table.edges.size(); ++e) {
    const auto [source, target, cost, reverse_cost] = table.edges[e];
    if (source != target && whole[source] == whole[target]) continue;
    const EdgeIndex kept = folded.edge_ids.Intern(table.edge_ids[e]);
    folded.edges.push_back({number[whole[source]], number[whole[target]], cost, reverse_cost});
    folded.roads.Set(kept, table.roads[e].Copy());
    for (const KeptColumn& column : table.kept) SetKept(folded.kept, column.name, kept, column[e]);
    if (auto timed = table.timetable.extract(e)) folded.timetable[kept] = std::move(timed.mapped());
  }
  return folded;
}

// On a map, an edge that is no road was added later.
std::map<Vertex, JunctionArms> ArmsOf(const EdgeTable& table, const std::set<Vertex>& vertices) {
  std::map<Vertex, JunctionArms> arms;
  for (EdgeIndex e = 0; e < table.edges.size(); ++e) {
    if (table.roads.has_lengths() && table.roads[e].metres < 0) continue;
    const Edge& edge = table.edges[e];
    if (vertices.contains(edge.target)) arms[edge.target].in.push_back(e);
    if (vertices.contains(edge.source)) arms[edge.source].out.push_back(e);
  }
  return arms;
}

}  // namespace

std::vector<TurnRule> TakeUTurnBansAtBarriers(const EdgeTable& table,
                                              std::vector<TurnRule>& rules) {
  using Turn = std::pair<EdgeIndex, EdgeIndex>;
  const auto banned_by = [&](const TurnRule& rule) -> std::optional<Turn> {
    if (rule.cost != kInfinity || rule.path.size() != 2 || !rule.via) return std::nullopt;
    const std::optional<EdgeIndex> in = table.edge_ids.Find(rule.path[0]);
    const std::optional<EdgeIndex> out = table.edge_ids.Find(rule.path[1]);
    if (!in || !out || table.vertex_ids.Find(*rule.via) != table.edges[*in].target)
      return std::nullopt;
    return Turn{*in, *out};
  };
  std::set<Turn> bans;
  std::set<Vertex> restricted;
  for (const TurnRule& rule : rules) {
    const std::optional<Turn> turn = banned_by(rule);
    if (!turn) continue;
    bans.insert(*turn);
    restricted.insert(table.edges[turn->first].target);
  }
  std::set<Turn> lifted;
  for (const auto& [vertex, arms] : ArmsOf(table, restricted)) {
    bool is_barrier = true;
    std::vector<Turn> u_turns;
    for (const EdgeIndex in : arms.in) {
      for (const EdgeIndex out : arms.out) {
        is_barrier = is_barrier && bans.contains({in, out});
        if (table.edges[in].source == table.edges[out].target) u_turns.emplace_back(in, out);
      }
    }
    if (is_barrier) lifted.insert(u_turns.begin(), u_turns.end());
  }
  std::vector<TurnRule> kept;
  std::vector<TurnRule> taken;
  for (TurnRule& rule : rules) {
    const std::optional<Turn> turn = banned_by(rule);
    (turn && lifted.contains(*turn) ? taken : kept).push_back(std::move(rule));
  }
  rules = std::move(kept);
  return taken;
}

std::vector<TurnRule> FoldJunctionParts(EdgeTable& table) {
  if (table.junction_parts.empty()) return {};
  std::vector<Vertex> whole(table.vertex_ids.size());
  std::iota(whole.begin(), whole.end(), 0);
  for (const JunctionPart& one : table.junction_parts) whole[one.part] = one.junction;
  for (const JunctionPart& one : table.junction_parts) whole[one.junction] = one.junction;
  std::vector<TurnRule> rules = RulesOfParts(table, whole);
  table = WithoutParts(std::move(table), whole);
  TakeUTurnBansAtBarriers(table, rules);
  return rules;
}

}  // namespace cairn

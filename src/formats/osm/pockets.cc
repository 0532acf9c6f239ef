#include "src/formats/osm/pockets.h"

#include <algorithm>
#include <array>

#include "src/graph/components.h"

namespace cairn::osm {
namespace {

// It searches a graph whose vertices are moves, two for each edge, and whose arcs are the allowed
// turns. The main network is the largest strong component of the public moves. What is joined to
// it in neither direction has a main network of its own, and so on.
class PocketFinder {
 public:
  PocketFinder(const Streets& streets, const TurnCosts& turns, std::vector<bool> local)
      : local_(std::move(local)),
        turns_(TurnGraph(streets, turns)),
        settled_(turns_.vertex_count()),
        flood_of_(turns_.vertex_count()) {}

  std::vector<EdgeIndex> Find() && {
    for (const Vertex seed : SeedsByRank()) {
      if (!settled_[seed] && !IsLocal(seed)) SettleAround(seed);
    }
    return std::move(pockets_);
  }

 private:
  static Digraph TurnGraph(const Streets& streets, const TurnCosts& turns) {
    const EdgeTable& table = streets.table();
    const auto number = [&](const Move& move) {
      return 2 * move.edge + (table.edges[move.edge].source == move.tail ? 0 : 1);
    };
    const auto for_each_turn = [&](const auto& add) {
      for (Vertex v = 0; v < table.points.size(); ++v) {
        const std::vector<Move> exits = streets.OutOf(v);
        for (const Move& in : streets.Into(v)) {
          for (const Move& out : exits) {
            const auto rule = turns.of_manoeuvre.find({in, out});
            if (rule == turns.of_manoeuvre.end() || rule->second != kInfinity)
              add(number(in), Arc{number(out), out.edge, 0});
          }
        }
      }
    };
    return {static_cast<Vertex>(2 * table.edges.size()), for_each_turn};
  }

  bool IsLocal(Vertex move) const { return local_[move / 2]; }

  // One move of each strong component of the public moves, the largest first.
  std::vector<Vertex> SeedsByRank() const {
    const Components components =
        StrongComponents(Digraph(turns_.vertex_count(), [&](const auto& add) {
          turns_.ForEachArc([&](Vertex tail, const Arc& arc) {
            if (!IsLocal(tail) && !IsLocal(arc.head)) add(tail, arc);
          });
        }));
    std::vector<Vertex> seeds(components.sizes.size());
    for (Vertex move = 0; move < turns_.vertex_count(); ++move)
      seeds[components.of_vertex[move]] = move;
    std::ranges::sort(seeds, std::ranges::greater(), [&](Vertex move) {
      return std::pair(components.sizes[components.of_vertex[move]], move);
    });
    return seeds;
  }

  // The unsettled moves that `seed` leads to, or that lead to it.
  std::vector<Vertex> Flood(Vertex seed, Direction direction, bool public_only) {
    std::vector<Vertex> reached = {seed};
    flood_of_[seed] = ++floods_;
    for (size_t i = 0; i < reached.size(); ++i) {
      for (const Arc& turn : turns_.arcs(direction)[reached[i]]) {
        if (InLastFlood(turn.head) || settled_[turn.head] || (public_only && IsLocal(turn.head)))
          continue;
        flood_of_[turn.head] = floods_;
        reached.push_back(turn.head);
      }
    }
    return reached;
  }

  bool InLastFlood(Vertex move) const { return flood_of_[move] == floods_; }

  void SettleAround(Vertex seed) {
    const std::array joined = {Flood(seed, kForward, /*public_only=*/false),
                               Flood(seed, kBackward, /*public_only=*/false)};
    // A one-way street that becomes local may have been another street's only public way out.
    for (bool grew = true; grew;) {
      const size_t before = pockets_.size();
      for (const Direction direction : {kForward, kBackward}) {
        Flood(seed, direction, /*public_only=*/true);
        for (const Vertex move : joined[direction]) {
          if (IsLocal(move) || InLastFlood(move) || InLastFlood(move ^ 1U)) continue;
          local_[move / 2] = true;
          pockets_.push_back(move / 2);
        }
      }
      grew = pockets_.size() > before;
    }
    for (const std::vector<Vertex>& moves : joined) {
      for (const Vertex move : moves) settled_[move] = settled_[move ^ 1U] = true;
    }
  }

  std::vector<bool> local_;  // By edge.
  Digraph turns_;
  std::vector<bool> settled_;       // By move: it is joined to a larger network.
  std::vector<uint32_t> flood_of_;  // By move: the last flood that reached it.
  uint32_t floods_ = 0;
  std::vector<EdgeIndex> pockets_;
};

}  // namespace

std::vector<EdgeIndex> FindPockets(const Streets& streets, const TurnCosts& turns) {
  const EdgeTable& table = streets.table();
  if (table.roads.CountOfKind(kLocal) == 0) return {};
  std::vector<bool> local(table.edges.size());
  for (EdgeIndex e = 0; e < local.size(); ++e) local[e] = (table.roads[e].kinds & kLocal) != 0;
  return PocketFinder(streets, turns, std::move(local)).Find();
}

}  // namespace cairn::osm

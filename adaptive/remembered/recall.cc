#include "adaptive/remembered/recall.h"

#include <algorithm>
#include <array>

#include "src/hierarchy/top/lazy_top.h"
#include "src/hierarchy/top/top.h"

namespace cairn {
namespace {

// Rows are read so many at a time, which share the loads of the exits and overlap their own.
constexpr size_t kRowsAtOnce = 4;

using RowBundle = std::array<const Weight*, kRowsAtOnce>;

// For each row, the least sum with an exit.
std::array<Weight, kRowsAtOnce> LeastOverExits(const RowBundle& rows,
                                               std::span<const Entry> exits) {
  std::array<Weight, kRowsAtOnce> least = {kInfinity, kInfinity, kInfinity, kInfinity};
  for (const Entry& exit : exits) {
    for (size_t i = 0; i < kRowsAtOnce; ++i)
      least[i] = std::min(least[i], rows[i][exit.vertex] + exit.distance);
  }
  return least;
}

}  // namespace

Work RowPrice(const Network& network) {
  const Top* top = network.hierarchy() != nullptr ? network.hierarchy()->top().ready() : nullptr;
  return top != nullptr ? top->RowWork() : TreeWork(network.core());
}

void Recall::MissWalk(TripEnd end, const RememberedWalk* outdated) {
  if (network_->NodeOf(end.vertex)) return;
  const bool in_use = outdated != nullptr && outdated->score().in_use();
  if (remembered_->demand->MissWalk(remembered_->walks->SlotOf(end), in_use))
    wishes_.walks.push_back(end);
}

// Rows are read without a look at their horizons. Whatever lies beyond one may be wrong, but gives
// a sum of at least the horizon and the nearest exit. So a sum below that stands, and otherwise
// that is a bound for the gate.
const RowTable::Place* Recall::Cross(Direction direction, std::span<const Entry> gates,
                                     std::span<const Entry> exits, Weight nearest_exit,
                                     Weight& best, std::vector<Entry>& open) {
  const bool scores = ++crossings_ % 4 == 0;  // A trip reads many rows, so a sample will do.
  const RowTable& table = remembered_->rows;
  const RowTable::Place* best_place = nullptr;
  open.clear();
  for (size_t next = 0; next < gates.size() && gates[next].distance + nearest_exit < best;) {
    while (exits.size() > 1 && gates[next].distance + exits.back().distance >= best)
      exits = exits.first(exits.size() - 1);
    std::array<const RowTable::Place*, kRowsAtOnce> places{};
    std::array<const Entry*, kRowsAtOnce> read{};
    size_t count = 0;
    for (; count < kRowsAtOnce && next < gates.size(); ++next) {
      const RowTable::Place& place = table.at(gates[next].vertex, direction);
      if (place.row == nullptr) {
        open.push_back(gates[next]);
        continue;
      }
      places[count] = &place;
      read[count++] = &gates[next];
    }
    if (count == 0) break;
    RowBundle rows{};
    for (size_t i = 0; i < kRowsAtOnce; ++i) rows[i] = places[std::min(i, count - 1)]->distances;
    const std::array<Weight, kRowsAtOnce> least = LeastOverExits(rows, exits);
    for (size_t i = 0; i < count; ++i) {
      if (scores) places[i]->row->score.Raise();
      if (!places[i]->is_whole() && least[i] >= places[i]->horizon + nearest_exit) {
        open.push_back(*read[i]);
        continue;
      }
      const Weight through = read[i]->distance + least[i];
      best_place = through < best ? places[i] : best_place;
      best = std::min(through, best);
    }
  }
  std::erase_if(open, [&](const Entry& gate) {
    return gate.distance + table.at(gate.vertex, direction).horizon + nearest_exit >= best;
  });
  return best_place;
}

Node Recall::ExitOf(const RowTable::Place& place, std::span<const Entry> exits) {
  const auto sum = [&](const Entry& exit) { return place.distances[exit.vertex] + exit.distance; };
  return std::ranges::min(exits, {}, sum).vertex;
}

// A row is wanted once its misses have lost half of what it costs. So whatever the future holds,
// rows that never pay cost at most twice the searches that asked for them. One that was in use
// until a change cut it has shown its worth, and is wanted as soon as it is cheaper than one such
// search.
void Recall::MissRows(Direction direction, std::span<const Entry> open, Work work) {
  const Work enough = RowPrice(*network_) / 2;
  for (const Entry& gate : open) {
    const TripEnd end{gate.vertex, direction};
    const ExactRow* cut = remembered_->rows.at(gate.vertex, direction).row;
    const bool in_use = cut != nullptr && cut->score.in_use() && work >= enough;
    if (remembered_->demand->MissRow(end, in_use ? work : work / std::ssize(open), enough))
      wishes_.rows.push_back(end);
  }
}

bool Recall::Ascend(Vertex v, Direction direction, std::span<const Entry>& gates, Chain& chain) {
  const RememberedWalk* walk = FindWalk({v, direction});
  if (walk == nullptr) return false;
  gates = walk->gates();
  chain = walk->chain();
  return true;
}

bool Recall::CrossCore(std::span<const Entry> gates, Direction direction,
                       std::span<const Node> exits, std::span<Weight> distances) {
  const RowTable& rows = remembered_->rows;
  std::vector<Entry> open;
  for (const Entry& gate : gates) {
    if (!rows.at(gate.vertex, direction).is_whole()) open.push_back(gate);
  }
  const Work work = TreeWork(network_->core()) / 4;  // Searches share their rounds, or end early.
  (open.empty() ? wishes_.saved : wishes_.spent) += work;
  if (!open.empty()) {
    MissRows(direction, open, work);
    return false;
  }
  std::ranges::fill(distances, kInfinity);
  for (const Entry& gate : gates) {
    const RowTable::Place& place = rows.at(gate.vertex, direction);
    place.row->score.Raise();
    for (size_t i = 0; i < exits.size(); ++i)
      distances[i] = std::min(gate.distance + place.distances[exits[i]], distances[i]);
  }
  return true;
}

}  // namespace cairn

#pragma once

#include <span>
#include <vector>

#include "adaptive/remembered/remembered.h"
#include "adaptive/remembered/wishes.h"
#include "src/hierarchy/matrix/ascents.h"

// How a search uses what is remembered.
namespace cairn {

// What a new row would cost on `network`: a lane of a sweep if the top is ready, or else a search.
Work RowPrice(const Network& network);

// Looks up walks and rows for one thread's queries, scores those that it finds, and notes those
// that it misses. It takes no lock.
class Recall : public MatrixHelp {
 public:
  // Both outlive the queries up to the next call.
  void Use(const Network& network, const Remembered& remembered) {
    network_ = &network;
    remembered_ = &remembered;
  }

  Wishes& wishes() { return wishes_; }
  ShortcutTable* shortcuts() const { return remembered_->shortcuts.get(); }

  // Starts to fetch what FindWalk() will read, so that a trip waits for its two ends together.
  void Prefetch(TripEnd end) const {
    const auto* walk = reinterpret_cast<const char*>(remembered_->walks->Holder(end));
    for (size_t line = 0; walk != nullptr && line < 4; ++line) __builtin_prefetch(walk + 64 * line);
  }

  // Null unless it is remembered and still holds. The network has a hierarchy.
  const RememberedWalk* FindWalk(TripEnd end) {
    const RememberedWalk* walk = remembered_->walks->Holder(end);
    if (walk != nullptr && walk->end() != end) walk = nullptr;
    if (walk == nullptr || !walk->HoldsIn(*network_->hierarchy())) {
      MissWalk(end, walk);
      return nullptr;
    }
    walk->score().Raise();
    wishes_.saved += 2 * WalkWork(walk->ranks().size());  // Gates make a search smaller too.
    return walk;
  }

  bool HasRow(TripEnd gate) const {
    return remembered_->rows.at(gate.vertex, gate.direction).row != nullptr;
  }

  // Lowers `best` to the shortest route between `gates`, which are nearest first, and `exits`, as
  // far as rows know it. `open` gets the gates from which a search might still find a shorter one.
  // Returns the row of that route, or null if none beats `best`.
  const RowTable::Place* Cross(Direction direction, std::span<const Entry> gates,
                               std::span<const Entry> exits, Weight nearest_exit, Weight& best,
                               std::vector<Entry>& open);

  // The exit that the route of such a row takes.
  static Node ExitOf(const RowTable::Place& place, std::span<const Entry> exits);

  // Says that a search from `open` took `work`.
  void MissRows(Direction direction, std::span<const Entry> open, Work work);

  bool Ascend(Vertex v, Direction direction, std::span<const Entry>& gates, Chain& chain) override;
  bool CrossCore(std::span<const Entry> gates, Direction direction, std::span<const Node> exits,
                 std::span<Weight> distances) override;

 private:
  void MissWalk(TripEnd end, const RememberedWalk* outdated);

  const Network* network_ = nullptr;
  const Remembered* remembered_ = nullptr;
  uint32_t crossings_ = 0;
  Wishes wishes_;
};

}  // namespace cairn

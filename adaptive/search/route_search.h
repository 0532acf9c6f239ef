#pragma once

#include <array>
#include <optional>
#include <vector>

#include "adaptive/landmarks/landmark_potential.h"
#include "adaptive/search/climb.h"
#include "src/hierarchy/top/top_search.h"
#include "src/search/dijkstra.h"

namespace cairn {

// Finds routes: up from both ends to the core, then across it with A* on landmark bounds. On a
// network without a hierarchy that is plain ALT, and without landmarks as well it is Dijkstra.
// One object serves one thread.
class RouteSearch {
 public:
  // Ignores what `query` avoids. With `recall`, remembered walks stand in for the climbs, and exact
  // rows for as much of the crossing as they know.
  void Find(const Network& network, const Guide& guide, const RouteQuery& query, Route& route,
            Recall* recall = nullptr);

  // Whether the last query used anything remembered, and whether it needed nothing else.
  bool recalled() const { return recalled_; }
  bool unsearched() const { return recalled_ && !searched_; }

  // The last search's work in the core, valid while its network and guide are.
  const Dijkstra& core_search() const { return search_; }
  const LandmarkPotential& potential() const { return potential_; }

  // What it spent on searching, and what rows and the top saved it.
  Work spent() const { return spent_; }
  Work saved() const { return saved_; }

  // Null if that end needed no walk.
  const UpwardWalk* walk(Direction side) const { return ends_[side].walk(); }

 private:
  // How the best route crosses the core.
  enum class Crossed : uint8_t { kNot, kBySearch, kByRow, kByTop };

  void Cross(const Network& network, const Guide& guide, bool path, Recall* recall, Route& route);
  void CrossByTop(const Top& top, Route& route);
  void CrossByLandmarks(const Network& network, const Guide& guide, bool walks_met, Weight& best);
  std::optional<Direction> RowDirection(const Recall& recall) const;
  Direction ChooseDirection(const Guide& guide) const;
  template <class Potential>
  Node SearchCore(const Network& network, std::span<const Entry> entries,
                  const Potential& potential, Weight& best);
  bool Trace(const Network& network, Position summit, const Recall* recall, bool path,
             Route& route);

  std::array<Climb, 2> ends_;  // By direction: the source, and the target.
  Crossed crossed_ = Crossed::kNot;
  Direction direction_ = kForward;  // Of the search, and of the row.
  Node exit_ = kNoVertex;           // Of the search.
  const RowTable::Place* row_ = nullptr;
  std::vector<Entry> open_gates_;
  bool recalled_ = false;
  bool searched_ = false;
  Work spent_ = 0;
  Work saved_ = 0;

  Dijkstra search_;
  LandmarkPotential potential_;
  TopSearch top_search_;
  std::vector<bool> is_exit_;
  std::vector<Step> across_;
  std::vector<PathPiece> pieces_;
};

}  // namespace cairn

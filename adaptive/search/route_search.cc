#include "adaptive/search/route_search.h"

#include <algorithm>
#include <cmath>

#include "src/hierarchy/top/lazy_top.h"

namespace cairn {
namespace {

// What a search that rows have spared is taken to have settled.
constexpr uint32_t kTypicalSettled = 8;

// The shortest round trip from `v` to a landmark. No bound towards `v` errs by more.
Label Remoteness(const Guide& guide, Node v) {
  Label least = INT32_MAX;
  for (Slot slot = 0; slot < guide.table->slot_count(); ++slot) {
    least = std::min(least, guide.label(v, slot, kForward) + guide.label(v, slot, kBackward));
  }
  return least;
}

}  // namespace

void RouteSearch::Find(const Network& network, const Guide& guide, const RouteQuery& query,
                       Route& route, Recall* recall) {
  const bool traced = query.path || query.terminals != nullptr;
  const std::array<Terminal, 2> terminals =
      query.terminals != nullptr
          ? *query.terminals
          : std::array<Terminal, 2>{{{{query.source, 0}}, {{query.target, 0}}}};
  for (const Direction side : {kForward, kBackward}) {
    if (recall != nullptr && !terminals[side].forks())
      recall->Prefetch({terminals[side].first.vertex, side});
  }
  for (const Direction side : {kForward, kBackward})
    ends_[side].Start(network, terminals[side], side, traced, recall);
  const Meeting below = Climb::Meet(ends_[kForward], ends_[kBackward]);
  route.Clear();
  route.distance = below.distance;

  search_.Reset(network.core().vertex_count());
  crossed_ = Crossed::kNot;
  recalled_ = ends_[kForward].remembered() || ends_[kBackward].remembered();
  searched_ = false;
  spent_ = saved_ = 0;
  if (ends_[kForward].nearest() != nullptr && ends_[kBackward].nearest() != nullptr &&
      ends_[kForward].nearest()->distance + ends_[kBackward].nearest()->distance < below.distance) {
    Cross(network, guide, query.path, recall, route);
  }

  route.settled += search_.settled_count();
  route.reached += static_cast<uint32_t>(search_.reached().size());
  for (const Climb& end : ends_) {
    if (end.walk() == nullptr) continue;
    route.settled += end.walk()->scanned();
    route.reached += static_cast<uint32_t>(end.walk()->walked().size());
    searched_ = true;
    spent_ += WalkWork(end.walk()->scanned());
  }
  // The target counts even if nothing is scanned.
  if (network.hierarchy() != nullptr || recalled_) route.settled = std::max(route.settled, 1U);
  if (traced && route.distance != kInfinity &&
      !Trace(network, below.summit, recall, query.path, route)) {
    Find(network, guide, query, route);  // Without rows, tracing cannot fail.
  }
}

// Rows serve an end whose gates are known. Where both are, they serve the source.
std::optional<Direction> RouteSearch::RowDirection(const Recall& recall) const {
  for (const Direction side : {kForward, kBackward}) {
    const Climb& end = ends_[side];
    if (end.remembered() || (end.in_core() && recall.HasRow({end.nearest()->vertex, side})))
      return side;
  }
  return std::nullopt;
}

// Lowers the route's distance to that of the shortest one through the core.
void RouteSearch::Cross(const Network& network, const Guide& guide, bool path, Recall* recall,
                        Route& route) {
  const std::optional<Direction> rows = recall != nullptr ? RowDirection(*recall) : std::nullopt;
  const bool walks_met = route.distance != kInfinity;
  if (rows) {
    const Climb& other = ends_[Opposite(*rows)];
    direction_ = *rows;
    row_ = recall->Cross(*rows, ends_[*rows].entries(), other.entries(), other.nearest()->distance,
                         route.distance, open_gates_);
    if (row_ != nullptr) crossed_ = Crossed::kByRow;
    recalled_ = true;
    if (open_gates_.empty()) {
      saved_ = CrossingWork(network.core(), kTypicalSettled);
      return;
    }
  }

  searched_ = true;
  const Hierarchy* hierarchy = network.hierarchy();
  const bool climbs = guide.may_climb && !path && hierarchy != nullptr;
  if (const Top* top = climbs ? hierarchy->top().ready() : nullptr) {
    CrossByTop(*top, route);
  } else {
    CrossByLandmarks(network, guide, walks_met, route.distance);
    if (climbs || (rows && hierarchy != nullptr)) hierarchy->top().Await(spent_);
  }

  if (recall == nullptr) return;
  // Rows towards a target are needless once the source is remembered too, which it often soon is.
  if (rows) recall->MissRows(*rows, open_gates_, rows == kForward ? spent_ : spent_ / 8);
  for (const Direction side : {kForward, kBackward}) {
    if (ends_[side].in_core() && rows != side)
      recall->MissRows(side, ends_[side].entries(), spent_ / 2);
  }
}

void RouteSearch::CrossByTop(const Top& top, Route& route) {
  if (top_search_.Find(top, {ends_[kForward].entries(), ends_[kBackward].entries()},
                       route.distance))
    crossed_ = Crossed::kByTop;
  recalled_ = true;
  route.settled = route.reached = top_search_.scanned();
  saved_ = spent_ = WalkWork(top_search_.scanned());  // A* would take twice as long at least.
}

// The search starts from the gates that rows have left open. If they have left all, it may as well
// run the other way. A trip whose walks have met is too short for that choice to pay.
void RouteSearch::CrossByLandmarks(const Network& network, const Guide& guide, bool walks_met,
                                   Weight& best) {
  std::span<const Entry> entries = open_gates_;
  if (crossed_ != Crossed::kByRow) {
    direction_ = walks_met ? kForward : ChooseDirection(guide);
    entries = ends_[direction_].entries();
  }
  if (guide.table != nullptr) {
    potential_.Aim(guide, direction_, ends_[Opposite(direction_)].entries());
    exit_ = SearchCore(network, entries, potential_, best);
  } else {
    exit_ = SearchCore(network, entries, NoPotential{}, best);
  }
  if (exit_ != kNoVertex) crossed_ = Crossed::kBySearch;
  spent_ = CrossingWork(network.core(), search_.settled_count());
}

// Bounds are tight towards an end that has a landmark close by, so the search runs towards it.
// Only a clear difference counts: landmarks help most when like queries all run the same way.
Direction RouteSearch::ChooseDirection(const Guide& guide) const {
  if (guide.table == nullptr || !guide.may_reverse) return kForward;
  const Label at_source = Remoteness(guide, ends_[kForward].nearest()->vertex);
  const Label at_target = Remoteness(guide, ends_[kBackward].nearest()->vertex);
  return at_source < at_target / 2 ? kBackward : kForward;
}

// Lowers `best` to the shortest route from `entries`, and returns the exit that it takes.
template <class Potential>
Node RouteSearch::SearchCore(const Network& network, std::span<const Entry> entries,
                             const Potential& potential, Weight& best) {
  const Digraph& core = network.core();
  const bool shortcuts = network.hierarchy() != nullptr;
  const std::span<const Entry> exits = ends_[Opposite(direction_)].entries();
  if (is_exit_.size() < core.vertex_count()) is_exit_.resize(core.vertex_count());
  for (const Entry& exit : exits) is_exit_[exit.vertex] = true;
  for (const Entry& entry : entries) {
    const Weight bound = potential(entry.vertex);
    if (entry.distance + bound < best)
      search_.AddSource(entry.vertex, entry.distance, [&](Node /*v*/) { return bound; });
  }

  Node best_exit = kNoVertex;
  for (Weight key = search_.min_key(); key < best; key = search_.min_key()) {
    const Node v = search_.Settle();
    if (is_exit_[v]) {
      const Weight through =
          search_.distance(v) + std::ranges::find(exits, v, &Entry::vertex)->distance;
      if (through < best) {
        best = through;
        best_exit = v;
      }
      if (best <= key) break;
    }
    if (shortcuts) {
      search_.ScanDense(v, core.arcs(direction_), potential);
    } else {
      search_.Scan(v, core.arcs(direction_), potential);
    }
  }
  for (const Entry& exit : exits) is_exit_[exit.vertex] = false;
  return best_exit;
}

// Finds the route's ends, and with `path` its steps.
bool RouteSearch::Trace(const Network& network, Position summit, const Recall* recall, bool path,
                        Route& route) {
  const Hierarchy* hierarchy = network.hierarchy();
  std::vector<Step>& across = hierarchy == nullptr && path ? route.steps : across_;
  across.clear();
  std::array<Position, 2> tops = {summit, summit};  // Of the two climbs.
  if (crossed_ == Crossed::kBySearch) {
    tops[direction_] = {kInCore, search_.TracePath(exit_, direction_, across)};
    tops[Opposite(direction_)] = {kInCore, exit_};
  } else if (crossed_ == Crossed::kByRow) {
    const Node exit = Recall::ExitOf(*row_, ends_[Opposite(direction_)].entries());
    if (path && !row_->TracePath(network.core(), exit, across)) return false;
    tops[direction_] = {kInCore, row_->row->root};
    tops[Opposite(direction_)] = {kInCore, exit};
  } else if (crossed_ == Crossed::kByTop) {
    for (const Direction side : {kForward, kBackward})
      tops[side] = {kInCore,
                    top_search_.EndOf(*hierarchy->top().ready(), side, ends_[side].entries())};
  }

  std::vector<PathPiece>* const pieces = path && hierarchy != nullptr ? &pieces_ : nullptr;
  pieces_.clear();
  route.ends[kForward] = ends_[kForward].Trace(tops[kForward], pieces);
  for (size_t i = 0; pieces != nullptr && i < across.size(); ++i)
    pieces_.push_back(
        {hierarchy->core().origin(across[i].edge), hierarchy->vertex(across[i].vertex)});
  route.ends[kBackward] = ends_[kBackward].Trace(tops[kBackward], pieces);
  if (pieces != nullptr)
    ShortcutTable::Unpack(recall != nullptr ? recall->shortcuts() : nullptr, *hierarchy, pieces_,
                          route.steps);
  return true;
}

}  // namespace cairn

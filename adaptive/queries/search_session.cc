#include "adaptive/queries/search_session.h"

#include <glog/logging.h>

#include <utility>

#include "adaptive/search/workspace.h"
#include "adaptive/upkeep/upkeep.h"
#include "src/base/interruption.h"

namespace cairn {

SearchSession::SearchSession(Router& router, const View* pinned)
    : router_(router),
      turn_(router.options().adapts_inline() ? router.upkeep_->TakeTurn()
                                             : std::unique_lock<std::mutex>()),
      workspace_(router.BorrowWorkspace()),
      view_(router.view()) {
  // While the network is the same, the newer view only knows more about it.
  if (pinned != nullptr && pinned->network != view_.network) view_ = *pinned;
}

SearchSession::~SearchSession() {
  try {
    Begin();
    Report();
    router_.ReturnWorkspace(std::move(workspace_));
  } catch (const std::exception& error) {
    LOG(ERROR) << "adapting failed; answers stay exact: " << error.what();
  }
}

bool SearchSession::InlineStepIsDue() const {
  return turn_.owns_lock() && router_.upkeep_->StepIsDue(tally_.queries);
}

const Graph& SearchSession::Begin() {
  if (InlineStepIsDue()) {
    const Interruptible shield;  // What is learned serves everyone.
    Report();
    router_.upkeep_->RunInline();
    view_ = router_.view();
    watch_ = {};
  }
  return view_.graph();
}

const Route& SearchSession::Find(const RouteQuery& query) {
  Route& route = workspace_->route;
  if (query.avoids()) {
    workspace_->arcs.FindAvoiding(*view_.network, view_.landmarks.get(), query, route);
  } else if (view_.engine) {
    view_.engine->Find(view_.graph(), query, workspace_->scratch, route);
  } else if (router_.options().engine == EngineKind::kBialt && view_.landmarks) {
    FindFromBothEnds(query, route);
  } else {
    FindAndLearn(query, route);
  }
  // A cycle on a shortest route weighs no more than the distance's rounding error.
  if (!route.steps.empty() && view_.graph().least_weight() <= 1e-8 * route.distance) {
    workspace_->cycles.Cut(query.terminals != nullptr ? route.ends[kForward] : query.source,
                           view_.graph().vertex_count(), route.steps);
  }
  ++tally_.queries;
  tally_.settled += route.settled;
  return route;
}

const Route& SearchSession::FindBetween(std::span<const Entry> sources,
                                        std::span<const Entry> targets, RouteQuery query) {
  const bool takes_forks =
      !query.avoids() && !view_.engine && router_.options().engine != EngineKind::kBialt;
  std::array<std::vector<Terminal>, 2>& terminals = workspace_->terminals;
  for (const Direction side : {kForward, kBackward}) {
    const std::span<const Entry> entries = side == kForward ? sources : targets;
    terminals[side].clear();
    if (takes_forks) view_.network->AppendTerminals(entries, terminals[side]);
    for (size_t i = 0; !takes_forks && i < entries.size(); ++i)
      terminals[side].push_back({entries[i]});
  }
  Route& best = workspace_->best;
  best.Clear();
  for (const Terminal& source : terminals[kForward]) {
    for (const Terminal& target : terminals[kBackward]) {
      std::array ends = {source, target};
      Weight aside = 0;
      for (Terminal& end : ends) aside += takes_forks ? 0 : std::exchange(end.first.distance, 0);
      query.source = source.first.vertex;
      query.target = target.first.vertex;
      query.terminals = takes_forks ? &ends : nullptr;
      const Route& route = Find(query);
      best.settled += route.settled;
      best.reached += route.reached;
      best.exact &= route.exact;
      if (!(route.distance + aside < best.distance)) continue;
      best.distance = route.distance + aside;
      best.steps.swap(workspace_->route.steps);
      best.ends = query.terminals != nullptr ? route.ends : std::array{query.source, query.target};
    }
  }
  return best;
}

// Null where nothing is remembered.
Recall* SearchSession::recall() {
  if (!view_.remembered) return nullptr;
  workspace_->recall.Use(*view_.network, *view_.remembered);
  return &workspace_->recall;
}

MatrixCells SearchSession::Matrix(const MatrixSide& sources, const MatrixSide& targets,
                                  std::span<RouteSums* const> sums) {
  return FindMatrix(*view_.network, sources, targets, sums, workspace_->matrices,
                    workspace_->scratch.dijkstra[kForward], recall());
}

void SearchSession::FindAndLearn(const RouteQuery& query, Route& route) {
  RouteSearch& search = workspace_->routes;
  const RouterOptions& options = router_.options();
  const Guide guide{.table = view_.landmarks.get(),
                    .may_reverse = options.policy == Policy::kGuarded,
                    .may_climb = options.climbs(view_.network->core().vertex_count())};
  search.Find(*view_.network, guide, query, route, recall());
  workspace_->recall.wishes().spent += search.spent();
  workspace_->recall.wishes().saved += search.saved();
  if (!options.adapts()) return;
  if (turn_.owns_lock()) router_.upkeep_->Observe(view_, search);
  tally_.unsearched += search.unsearched() ? 1 : 0;
  // The policy compares costs without what is remembered.
  workspace_->trips.push_back({query.source, query.target, search.core_search().settled_count(),
                               search.recalled() ? 0 : view_.revision});
}

// The learner judges landmarks by one-way searches, here too.
void SearchSession::FindFromBothEnds(const RouteQuery& query, Route& route) {
  const bool adapts = router_.options().adapts();
  const bool watched = adapts && turn_.owns_lock();
  if (watched) FindAndLearn({query.source, query.target}, route);
  for (const Direction side : {kForward, kBackward}) {
    const Entry goal{side == kForward ? query.target : query.source, 0};
    workspace_->potentials[side].Aim({.table = view_.landmarks.get()}, side, {&goal, 1});
  }
  SearchTwoWays(workspace_->scratch.dijkstra, view_.graph().digraph(), query,
                router_.options().two_way, route, workspace_->potentials);
  if (adapts && !watched) workspace_->trips.push_back({query.source, query.target, route.settled});
}

void SearchSession::Report() {
  Wishes& wishes = workspace_->recall.wishes();
  if (tally_.queries == 0 && wishes.empty()) return;
  tally_.seconds = watch_.Seconds();
  router_.upkeep_->Report(view_, std::exchange(tally_, {}), workspace_->trips, wishes);
  wishes = {};
  workspace_->trips.clear();
}

}  // namespace cairn

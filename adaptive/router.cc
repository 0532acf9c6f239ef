#include "adaptive/router.h"

#include <utility>

#include "adaptive/search/workspace.h"
#include "adaptive/upkeep/upkeep.h"

namespace cairn {

Router::Router(Graph graph, const RouterOptions& options, StateStore* store)
    : options_(options),
      index_(std::make_unique<LiveIndex>()),
      upkeep_(std::make_unique<Upkeep>(std::move(graph), options_, *index_, store)) {}

Router::~Router() = default;

const LearningCounters& Router::counters() const { return upkeep_->counters(); }

View Router::view() const { return index_->view(); }

void Router::Apply(const GraphDelta& delta) {
  index_->Apply(delta);
  upkeep_->NoteChange();
}

void Router::Reload(Graph graph, bool keep_landmarks) {
  upkeep_->Reload(std::move(graph), keep_landmarks);
}

void Router::Save(bool closing) { upkeep_->Save(closing); }

void Router::CatchUp() { upkeep_->CatchUp(); }

std::unique_ptr<Workspace> Router::BorrowWorkspace() {
  const std::scoped_lock lock(workspaces_mutex_);
  if (workspaces_.empty()) return std::make_unique<Workspace>();
  std::unique_ptr<Workspace> workspace = std::move(workspaces_.back());
  workspaces_.pop_back();
  return workspace;
}

void Router::ReturnWorkspace(std::unique_ptr<Workspace> workspace) {
  const std::scoped_lock lock(workspaces_mutex_);
  workspaces_.push_back(std::move(workspace));
}

}  // namespace cairn

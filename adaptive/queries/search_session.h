#pragma once

#include <memory>
#include <mutex>

#include "adaptive/policy/traffic.h"
#include "adaptive/router.h"
#include "src/base/stopwatch.h"

namespace cairn {

class Recall;
class RouteSums;
struct MatrixCells;
struct MatrixSide;

// One thread's run of queries on one graph version. Keep it short, about a millisecond: it pins a
// view, and the learner hears of its queries when it ends. Where the router adapts inline, sessions
// take turns.
class SearchSession {
 public:
  // With `pinned`, it searches that view's graph, however old. Not for routers that adapt inline.
  explicit SearchSession(Router& router, const View* pinned = nullptr);
  SearchSession(const SearchSession&) = delete;
  SearchSession& operator=(const SearchSession&) = delete;
  ~SearchSession();

  // Starts a request, and gives the graph whose vertices it must name. An inline step that is due
  // runs first, so the graph of an earlier request is no longer valid.
  const Graph& Begin();

  // The result is valid until the next call.
  const Route& Find(const RouteQuery& query);

  // The shortest route from any of `sources` to any of `targets`, their own distances included.
  // The ends of `query` are ignored. The result names those that it has chosen.
  const Route& FindBetween(std::span<const Entry> sources, std::span<const Entry> targets,
                           RouteQuery query);

  // As FindMatrix().
  MatrixCells Matrix(const MatrixSide& sources, const MatrixSide& targets,
                     std::span<RouteSums* const> sums = {});

  const View& view() const { return view_; }
  Workspace& workspace() { return *workspace_; }

 private:
  bool InlineStepIsDue() const;
  Recall* recall();
  void FindAndLearn(const RouteQuery& query, Route& route);
  void FindFromBothEnds(const RouteQuery& query, Route& route);
  void Report();

  Router& router_;
  std::unique_lock<std::mutex> turn_;  // Held if the router adapts inline.
  std::unique_ptr<Workspace> workspace_;
  View view_;
  Tally tally_;
  Stopwatch watch_;
};

}  // namespace cairn

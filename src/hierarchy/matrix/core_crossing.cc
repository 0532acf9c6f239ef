#include "src/hierarchy/matrix/core_crossing.h"

#include <absl/container/inlined_vector.h>

#include <algorithm>
#include <array>
#include <cstring>
#include <utility>

#include "src/base/interruption.h"
#include "src/hierarchy/top/lazy_top.h"

namespace cairn {

CoreCrossing::CoreCrossing(const Network& network, Direction direction, std::vector<Node> exits,
                           std::span<RouteSums* const> sums, MatrixHelp* help, Dijkstra& search,
                           TopSweep& sweep)
    : network_(network),
      core_(network.core()),
      direction_(direction),
      exits_(std::move(exits)),
      sums_(sums),
      help_(help),
      search_(search),
      sweep_(sweep),
      rounds_pay_(sums.empty() && core_.vertex_count() <= 50'000) {
  at_exits_.Grow(exits_.size(), !sums.empty());
  Await(0);
}

// What a start costs depends on how near the exits lie. So the first goes alone, and the last that
// is done stands for those that are left.
size_t CoreCrossing::PlanLine(size_t left) {
  const bool is_first = std::exchange(is_first_line_, false);
  const Work expected = spent_ + start_work_ * static_cast<Work>(left);
  if (!sweeps_ && expected > awaited_) Await(expected - awaited_);
  return std::min(is_first && !sweeps_ ? 1 : LabelLines::kWidth, left);
}

// Goes over to sweeps if the top is ready, or if this `work` makes it due.
void CoreCrossing::Await(Work work) {
  const Hierarchy* hierarchy = network_.hierarchy();
  awaited_ += work;
  if (hierarchy == nullptr) return;
  bool sums_are_due = true;
  for (RouteSums* sums : sums_) sums_are_due &= sums->Await(work / std::ssize(sums_));
  LazyTop& top = hierarchy->top();
  top.Await(work);
  if (!sums_are_due) return;
  // A weighing takes dozens of searches, so a matrix of a few leaves it to the background.
  constexpr Work kLeastSearches = 8;
  if (awaited_ > kLeastSearches * TreeWork(core_)) top.WeighIfDue(hierarchy->core());
  sweeps_ = top.ready() != nullptr;
  if (sweeps_) sweep_.Aim(*top.ready(), direction_, exits_);
}

const LabelLines& CoreCrossing::Cross(const LabelLists& starts, size_t quantity) {
  if (sweeps_) {
    Sweep(starts, quantity);
    return at_exits_;
  }
  absl::InlinedVector<size_t, LabelLines::kWidth> open;
  for (size_t lane = 0; lane < starts.size(); ++lane) {
    if (!ReadRows(starts[lane], lane)) open.push_back(lane);
  }
  const bool wide = settled_ > core_.vertex_count() / 2;
  if (wide && rounds_pay_ && open.size() > 2 && SearchTogether(starts, open)) return at_exits_;
  for (const size_t lane : open) {
    SearchAlone(starts[lane], lane);
    if (!sums_.empty()) SumSearch(starts, lane, quantity);
  }
  return at_exits_;
}

void CoreCrossing::Sweep(const LabelLists& starts, size_t quantity) {
  Checkpoint(core_.vertex_count() / 4);
  std::array<std::span<const Entry>, LabelLines::kWidth> gates;
  for (size_t lane = 0; lane < starts.size(); ++lane) gates[lane] = starts[lane];
  if (sums_.empty()) {
    sweep_.Run(gates);
  } else {
    sweep_.Run(gates, starts.sums[quantity], sums_[quantity]->OfTop());
  }
  for (size_t i = 0; i < exits_.size(); ++i) {
    std::memcpy(&at_exits_.distances[i * LabelLines::kWidth], sweep_.line(exits_[i]),
                LabelLines::kWidth * sizeof(Weight));
    if (sums_.empty()) continue;
    std::memcpy(&at_exits_.sums[i * LabelLines::kWidth], sweep_.sums(exits_[i]),
                LabelLines::kWidth * sizeof(double));
  }
}

bool CoreCrossing::ReadRows(std::span<const Entry> gates, size_t lane) {
  if (help_ == nullptr) return false;
  known_.resize(exits_.size());
  if (!help_->CrossCore(gates, direction_, exits_, known_)) return false;
  for (size_t i = 0; i < exits_.size(); ++i)
    at_exits_.distances[i * LabelLines::kWidth + lane] = known_[i];
  spent_ += start_work_ = std::ssize(gates) * std::ssize(exits_);
  return true;
}

void CoreCrossing::SearchAlone(std::span<const Entry> gates, size_t lane) {
  if (is_exit_.empty()) {
    is_exit_.resize(core_.vertex_count());
    for (const Node exit : exits_) is_exit_[exit] = true;
  }
  search_.Reset(core_.vertex_count());
  for (const Entry& gate : gates) search_.AddSource(gate.vertex, gate.distance);
  for (size_t left = exits_.size(); left > 0 && !search_.exhausted();) {
    Checkpoint();
    const Node v = search_.Settle();
    left -= is_exit_[v] ? 1 : 0;
    search_.Scan(v, core_.arcs(direction_));
  }
  settled_ = search_.settled_count();
  const Work work =
      TreeWork(core_) * static_cast<Work>(settled_) / std::max(core_.vertex_count(), 1U);
  spent_ += work;
  start_work_ = rounds_pay_ ? std::min(work, TreeWork(core_) / kRoundsGain)
                            : work * std::max<Work>(std::ssize(sums_), 1);
  for (size_t i = 0; i < exits_.size(); ++i)
    at_exits_.distances[i * LabelLines::kWidth + lane] = search_.distance(exits_[i]);
}

// Adds up the routes of the last search.
void CoreCrossing::SumSearch(const LabelLists& starts, size_t lane, size_t quantity) {
  summed_.resize(core_.vertex_count());
  for (const Node node : search_.reached()) summed_[node] = kNotSummed;
  const double* sum = starts.sums_of(lane, quantity);
  for (const Entry& gate : starts[lane]) summed_[gate.vertex] = *sum++;
  for (const Entry& gate : starts[lane]) {
    if (search_.parent(gate.vertex) != kNoVertex) summed_[gate.vertex] = kNotSummed;
  }
  std::vector<Node> route;
  for (size_t i = 0; i < exits_.size(); ++i) {
    Node node = exits_[i];
    if (search_.distance(node) == kInfinity) continue;
    for (; summed_[node] == kNotSummed && search_.parent(node) != kNoVertex;
         node = search_.parent(node)) {
      route.push_back(node);
    }
    for (; !route.empty(); node = route.back(), route.pop_back()) {
      summed_[route.back()] =
          summed_[node] + sums_[quantity]->OfCoreArc(search_.last_edge(route.back()));
    }
    at_exits_.sums[i * LabelLines::kWidth + lane] = summed_[node];
  }
}

// Routes cross a small core in few arcs, so a few rounds over all its arcs, for a whole line of
// starts, beat as many wide searches. Gives up for good on a core that needs many rounds.
bool CoreCrossing::SearchTogether(const LabelLists& starts, std::span<const size_t> lanes) {
  constexpr int kMostRounds = 40;
  round_lines_.assign(core_.vertex_count() * LabelLines::kWidth, kInfinity);
  for (const size_t lane : lanes) {
    for (const Entry& gate : starts[lane])
      round_lines_[gate.vertex * LabelLines::kWidth + lane] = gate.distance;
  }
  const LineRound lower = ChooseLineRound();
  for (int round = 0; lower(core_.arcs(Opposite(direction_)), core_.vertex_count(), round % 2 == 1,
                            round_lines_.data());) {
    Checkpoint(core_.vertex_count() / 4);
    if (++round == kMostRounds) return rounds_pay_ = false;
  }
  spent_ += start_work_ * std::ssize(lanes);
  for (size_t i = 0; i < exits_.size(); ++i) {
    for (const size_t lane : lanes)
      at_exits_.distances[i * LabelLines::kWidth + lane] =
          round_lines_[exits_[i] * LabelLines::kWidth + lane];
  }
  return true;
}

}  // namespace cairn

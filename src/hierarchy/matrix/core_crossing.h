#pragma once

#include <span>
#include <vector>

#include "src/hierarchy/matrix/label_lines.h"
#include "src/hierarchy/top/top_sweep.h"
#include "src/search/dijkstra.h"

// The part of a matrix that lies in the core.
namespace cairn {

// Finds the distances from a line of starts to some nodes, the exits. It sweeps the top if that is
// ready or worth weighing, and otherwise reads rows or searches.
class CoreCrossing {
 public:
  // `help` may be null.
  CoreCrossing(const Network& network, Direction direction, std::vector<Node> exits,
               std::span<RouteSums* const> sums, MatrixHelp* help, Dijkstra& search,
               TopSweep& sweep);

  // Before each line, and after the last: chooses the method, and returns how many of the `left`
  // starts the line takes.
  size_t PlanLine(size_t left);

  // The result is by position among the exits. Each quantity takes a call, on the same routes.
  const LabelLines& Cross(const LabelLists& starts, size_t quantity);

 private:
  static constexpr Work kRoundsGain = 4;  // Of a whole line, over as many wide searches.

  void Await(Work work);
  void Sweep(const LabelLists& starts, size_t quantity);
  bool ReadRows(std::span<const Entry> gates, size_t lane);
  void SearchAlone(std::span<const Entry> gates, size_t lane);
  void SumSearch(const LabelLists& starts, size_t lane, size_t quantity);
  bool SearchTogether(const LabelLists& starts, std::span<const size_t> lanes);

  const Network& network_;
  const Digraph& core_;
  Direction direction_;
  std::vector<Node> exits_;
  std::span<RouteSums* const> sums_;
  MatrixHelp* help_;
  Dijkstra& search_;
  TopSweep& sweep_;
  LabelLines at_exits_;

  bool sweeps_ = false;
  bool is_first_line_ = true;
  Work spent_ = 0;
  Work start_work_ = 0;  // That the next is expected to take.
  Work awaited_ = 0;     // All that the top has been told of.
  size_t settled_ = 0;   // By the last search.
  bool rounds_pay_;
  std::vector<bool> is_exit_;
  std::vector<Weight> known_;      // By exit.
  std::vector<double> summed_;     // By node.
  BigVector<Weight> round_lines_;  // By node, then by start.
};

}  // namespace cairn

// The order is by approximate minimum degree. METIS's nested dissection gives a lower tree, but no
// fewer links, and while it runs it takes over the process's SIGTERM and the state of rand().
#include <algorithm>
#include <eigen3/Eigen/OrderingMethods>
#include <eigen3/Eigen/SparseCore>

#include "src/hierarchy/top/top_tree.h"

namespace cairn {

std::vector<Node> OrderTop(const Digraph& links) {
  const auto count = static_cast<int>(links.vertex_count());
  if (count == 0) return {};
  // Eigen wants a sorted pattern with its diagonal.
  std::vector<int> first = {0};
  std::vector<int> neighbours;
  for (int v = 0; v < count; ++v) {
    neighbours.push_back(v);
    for (const Arc& arc : links.arcs(kForward)[v]) neighbours.push_back(static_cast<int>(arc.head));
    std::sort(neighbours.begin() + first.back(), neighbours.end());
    first.push_back(static_cast<int>(neighbours.size()));
  }
  const std::vector<float> ones(neighbours.size(), 1);
  const Eigen::SparseMatrix<float> pattern = Eigen::Map<const Eigen::SparseMatrix<float>>(
      count, count, first.back(), first.data(), neighbours.data(), ones.data());
  Eigen::AMDOrdering<int>::PermutationType order;
  Eigen::AMDOrdering<int>()(pattern.selfadjointView<Eigen::Lower>(), order);
  return {order.indices().data(), order.indices().data() + count};
}

}  // namespace cairn

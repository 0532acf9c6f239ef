#include "src/engines/partition.h"

#include <metis.h>

#include <algorithm>
#include <array>

#include "src/base/error.h"

namespace cairn {

std::vector<uint32_t> Partition(const Digraph& graph, uint32_t cell_count) {
  // METIS wants each pair of neighbours once from each end, and no loops.
  std::vector<idx_t> first = {0};
  std::vector<idx_t> neighbours;
  for (Vertex v = 0; v < graph.vertex_count(); ++v) {
    for (const Direction direction : {kForward, kBackward}) {
      for (const Arc& arc : graph.arcs(direction)[v]) {
        if (arc.head != v) neighbours.push_back(static_cast<idx_t>(arc.head));
      }
    }
    std::sort(neighbours.begin() + first.back(), neighbours.end());
    neighbours.erase(std::unique(neighbours.begin() + first.back(), neighbours.end()),
                     neighbours.end());
    first.push_back(static_cast<idx_t>(neighbours.size()));
  }
  std::vector<idx_t> cells(graph.vertex_count());
  if (cell_count > 1 && !neighbours.empty()) {
    auto vertices = static_cast<idx_t>(graph.vertex_count());
    auto parts = static_cast<idx_t>(cell_count);
    idx_t constraints = 1;
    idx_t cut = 0;
    std::array<idx_t, METIS_NOPTIONS> options{};
    METIS_SetDefaultOptions(options.data());
    options[METIS_OPTION_SEED] = 1;
    if (METIS_PartGraphKway(&vertices, &constraints, first.data(), neighbours.data(), nullptr,
                            nullptr, nullptr, &parts, nullptr, nullptr, options.data(), &cut,
                            cells.data()) != METIS_OK) {
      throw Error(ErrorCode::kUsage, "METIS cannot partition this graph; choose another --engine");
    }
  }
  return {cells.begin(), cells.end()};
}

}  // namespace cairn

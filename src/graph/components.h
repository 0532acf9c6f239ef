#pragma once

#include <cstdint>
#include <vector>

#include "src/graph/digraph.h"

namespace cairn {

// Strongly connected components.
struct Components {
  std::vector<uint32_t> of_vertex;
  std::vector<uint32_t> sizes;

  uint32_t largest_size() const;
};

Components StrongComponents(const Digraph& graph);

}  // namespace cairn

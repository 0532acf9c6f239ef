#pragma once

#include <memory>

#include "adaptive/landmarks/landmark_table.h"
#include "src/engines/engine.h"

namespace cairn {

struct Remembered;

// One graph version with its index. It never changes, so searches take no locks. The exceptions are
// the top, the remembered walks and shortcuts, and the scores, which views share and searches reach
// through atomics.
struct View {
  std::shared_ptr<const Network> network;
  std::shared_ptr<const LandmarkTable> landmarks;  // Null if there are none.
  std::shared_ptr<const Engine> engine;            // Null if there is none, or none for now.
  std::shared_ptr<const Remembered> remembered;    // Null where nothing is remembered.

  uint64_t revision = 0;       // Grows with every change of the graph or the landmarks.
  uint64_t layout = 0;         // Grows when vertices or nodes get new numbers.
  uint64_t loosened_at = 0;    // Columns from graph versions before this may be loose.
  uint64_t core_revision = 0;  // Grows with every change of the core.

  const Graph& graph() const { return network->graph(); }
};

}  // namespace cairn

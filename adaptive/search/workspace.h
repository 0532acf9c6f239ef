#pragma once

#include <array>
#include <map>
#include <memory>
#include <string>
#include <vector>

#include "adaptive/policy/traffic.h"
#include "adaptive/search/arc_search.h"
#include "adaptive/search/route_search.h"
#include "src/engines/engine.h"
#include "src/hierarchy/matrix/matrix.h"
#include "src/search/cycles.h"

namespace cairn {

// All that one thread needs to search. It is reused from session to session.
struct Workspace {
  RouteSearch routes;
  ArcSearch arcs;
  EngineScratch scratch;
  std::array<LandmarkPotential, 2> potentials;
  Recall recall;
  MatrixScratch matrices;
  std::map<std::string, RouteSums> sums;  // By quantity. They hold for `summed` alone.
  std::weak_ptr<const Network> summed;
  CycleCutter cycles;
  Route route;
  Route best;
  std::array<std::vector<Terminal>, 2> terminals;
  std::vector<Trip> trips;
};

}  // namespace cairn

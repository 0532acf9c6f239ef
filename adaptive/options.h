#pragma once

#include <array>
#include <cstdint>
#include <functional>
#include <optional>
#include <string_view>

#include "src/hierarchy/cell.h"
#include "src/hierarchy/contraction_order.h"
#include "src/search/point_to_point.h"

// What a router can be told: its engine, its policy and their parameters.
namespace cairn {

// Each list of names is in the order of its enumeration. Stored state holds the names.
enum class EngineKind : uint8_t {
  kCore,
  kAlt,
  kDijkstra,
  kBidijkstra,
  kAstar,
  kBiastar,
  kBialt,
  kBfs,
  kBibfs,
  kCh,
  kArcFlags,
  kAllPairs
};
inline constexpr std::array<std::string_view, 12> kEngineNames = {
    "core",  "alt", "dijkstra", "bidijkstra", "astar",    "biastar",
    "bialt", "bfs", "bibfs",    "ch",         "arcflags", "apsp"};

enum class Policy : uint8_t { kGuarded, kClassic, kStatic };
inline constexpr std::array<std::string_view, 3> kPolicyNames = {"guarded", "classic", "static"};

enum class Placement : uint8_t {
  kRandom,
  kFarthest,
  kHull,
  kPlanar,
  kAvoid,
  kMaxCover,
  kOptimized
};
inline constexpr std::array<std::string_view, 7> kPlacementNames = {
    "random", "farthest", "hull", "planar", "avoid", "maxcover", "optimized"};

inline std::string_view Name(EngineKind engine) {
  return kEngineNames[static_cast<size_t>(engine)];
}
inline std::string_view Name(Policy policy) { return kPolicyNames[static_cast<size_t>(policy)]; }
inline std::string_view Name(Placement placement) {
  return kPlacementNames[static_cast<size_t>(placement)];
}

inline constexpr uint32_t kMaxLandmarks = 1024;

struct RouterOptions {
  EngineKind engine = EngineKind::kCore;
  Policy policy = Policy::kGuarded;
  std::optional<Placement> placement = {};  // Nothing: the policy's own.
  uint32_t landmarks = 0;                   // K. 0: classic's 13, or else chosen from the graph.
  uint32_t delta = 20;                      // Queries between two steps.
  uint64_t seed = 1;
  bool deterministic = false;
  double budget = 0.02;  // The share of wall-clock time for background steps that gain nothing.
  std::optional<size_t> remember_mb = {};  // For walks and rows. Nothing: chosen from the graph.
  ContractionLimits contraction = {};
  CellLimits cells = {};
  // A search grows with the core, and on a large one fewer landmarks fit. From this size on, trips
  // climb the top when it is ready.
  Node least_climbed_core = 20'000;
  bool always_contract = false;  // Even where landmarks alone do better. For tests.
  TwoWayOptions two_way = {};
  // Called while a costly index is first built. It may throw to give up.
  std::function<void(double)> on_progress = {};

  bool has_landmarks() const {
    return engine == EngineKind::kCore || engine == EngineKind::kAlt ||
           engine == EngineKind::kBialt;
  }
  bool has_own_engine() const { return !has_landmarks() && engine != EngineKind::kDijkstra; }
  bool keeps_state() const {
    return has_landmarks() || engine == EngineKind::kCh || engine == EngineKind::kArcFlags ||
           engine == EngineKind::kAllPairs;
  }

  bool adapts() const { return has_landmarks() && policy != Policy::kStatic; }

  bool remembers() const {
    return engine == EngineKind::kCore && policy == Policy::kGuarded && remember_mb != size_t{0};
  }

  bool climbs(Node core_size) const {
    return policy != Policy::kClassic && core_size >= least_climbed_core;
  }

  // Whether steps run between queries, in stream order, rather than in the background.
  bool adapts_inline() const {
    return has_landmarks() && (deterministic || policy == Policy::kClassic);
  }

  Placement effective_placement() const {
    return placement.value_or(policy == Policy::kClassic ? Placement::kRandom
                                                         : Placement::kFarthest);
  }

  // 0 where the graph decides.
  uint32_t requested_landmarks() const {
    constexpr uint32_t kArticleLandmarks = 13;
    return landmarks == 0 && policy == Policy::kClassic ? kArticleLandmarks : landmarks;
  }
};

}  // namespace cairn

// The three profiles. To change a speed or what is passable, edit a row.
#include <array>

#include "src/formats/osm/profile.h"

namespace cairn::osm {
namespace {

using Words = std::string_view;
constexpr bool kOnlyIfTagged = false;

// clang-format off
constexpr auto kCarModes = std::to_array<Words>({"motorcar", "motor_vehicle", "vehicle"});
constexpr auto kCarRoads = std::to_array<RoadClass>({
    {"motorway", 100},     {"motorway_link", 50},
    {"trunk", 80},         {"trunk_link", 45},
    {"primary", 60},       {"primary_link", 35},
    {"secondary", 50},     {"secondary_link", 30},
    {"tertiary", 40},      {"tertiary_link", 25},
    {"unclassified", 30},  {"residential", 25},
    {"road", 20},          {"service", 15},
    {"living_street", 10},
    {"track", 12, kOnlyIfTagged},   {"pedestrian", 6, kOnlyIfTagged},
    {"busway", 30, kOnlyIfTagged},
});
constexpr auto kCarBarriers = std::to_array<Words>({
    "gate", "lift_gate", "swing_gate", "sliding_gate", "toll_booth", "border_control", "cattle_grid",
    "entrance", "sally_port", "height_restrictor", "arch", "kerb", "bump_gate", "no",
});

constexpr auto kBikeModes = std::to_array<Words>({"bicycle", "vehicle"});
constexpr auto kBikeRoads = std::to_array<RoadClass>({
    {"cycleway", 18},
    {"trunk", 16},         {"trunk_link", 16},
    {"primary", 16},       {"primary_link", 16},
    {"secondary", 16},     {"secondary_link", 16},
    {"tertiary", 16},      {"tertiary_link", 16},
    {"unclassified", 16},  {"residential", 16},
    {"road", 14},          {"service", 14},
    {"living_street", 12}, {"track", 12},
    {"path", 12},
    {"footway", 10, kOnlyIfTagged},   {"pedestrian", 8, kOnlyIfTagged},
    {"bridleway", 8, kOnlyIfTagged},  {"steps", 2, kOnlyIfTagged},
    {"motorway", 16, kOnlyIfTagged},  {"motorway_link", 16, kOnlyIfTagged},
    {"busway", 16, kOnlyIfTagged},
});
constexpr auto kBikeBarriers = std::to_array<Words>({
    "gate", "lift_gate", "swing_gate", "sliding_gate", "toll_booth", "border_control", "cattle_grid",
    "entrance", "sally_port", "height_restrictor", "arch", "kerb", "bump_gate", "no",
    "bollard", "block", "cycle_barrier", "chain", "bus_trap", "sump_buster", "planter",
    "motorcycle_barrier", "jersey_barrier", "wicket_gate",
});

constexpr auto kFootModes = std::to_array<Words>({"foot"});
constexpr auto kFootRoads = std::to_array<RoadClass>({
    {"footway", 5},        {"pedestrian", 5},
    {"path", 5},           {"track", 5},
    {"steps", 2.5},        {"corridor", 5},
    {"platform", 5},       {"living_street", 5},
    {"trunk", 5},          {"trunk_link", 5},
    {"primary", 5},        {"primary_link", 5},
    {"secondary", 5},      {"secondary_link", 5},
    {"tertiary", 5},       {"tertiary_link", 5},
    {"unclassified", 5},   {"residential", 5},
    {"road", 5},           {"service", 5},
    {"cycleway", 5, kOnlyIfTagged},  {"bridleway", 5, kOnlyIfTagged},
    {"motorway", 5, kOnlyIfTagged},  {"motorway_link", 5, kOnlyIfTagged},
});
constexpr auto kFootBarriers = std::to_array<Words>({
    "gate", "lift_gate", "swing_gate", "sliding_gate", "toll_booth", "border_control", "cattle_grid",
    "entrance", "sally_port", "height_restrictor", "arch", "kerb", "bump_gate", "no",
    "bollard", "block", "cycle_barrier", "chain", "bus_trap", "sump_buster", "planter",
    "motorcycle_barrier", "jersey_barrier", "wicket_gate",
    "stile", "kissing_gate", "turnstile", "full-height_turnstile", "horse_stile", "log", "rope",
});

constexpr auto kProfiles = std::to_array<Profile>({
    {"car", kCarModes, kCarRoads, kCarBarriers, /*is_vehicle=*/true, /*drives_at_limit=*/true},
    {"bike", kBikeModes, kBikeRoads, kBikeBarriers, /*is_vehicle=*/true, /*drives_at_limit=*/false},
    {"foot", kFootModes, kFootRoads, kFootBarriers, /*is_vehicle=*/false, /*drives_at_limit=*/false},
});
// clang-format on

}  // namespace

const Profile& FindProfile(std::string_view name) {
  for (const Profile& profile : kProfiles) {
    if (profile.name == name) return profile;
  }
  return kProfiles[0];
}

}  // namespace cairn::osm

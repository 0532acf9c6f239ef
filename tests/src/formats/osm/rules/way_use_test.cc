#include "tests/src/formats/osm/osm_fixture.h"

namespace cairn {
namespace {

class OsmWays : public OsmFixture {
 protected:
  struct Case {
    const char* tags;
    int64_t along;
    int64_t against;
  };

  void ExpectSpeeds(const std::string& profile, std::initializer_list<Case> cases) {
    for (const auto& [tags, along, against] : cases)
      EXPECT_EQ(Speeds(tags, {.profile = profile}), Kmh(along, against)) << profile << " " << tags;
  }
};

TEST_F(OsmWays, TheMostSpecificAccessTagDecides) {
  ExpectSpeeds("car", {{"highway=primary", 60, 60},
                       {"highway=footway", 0, 0},
                       {"highway=footway access=yes", 0, 0},
                       {"highway=footway motor_vehicle=yes", 6, 6},
                       {"highway=steps motor_vehicle=yes", 0, 0},
                       {"highway=construction motor_vehicle=yes", 0, 0},
                       {"highway=track motor_vehicle=yes", 12, 12},
                       {"highway=service service=emergency_access", 0, 0},
                       {"highway=primary access=emergency", 0, 0},
                       {"highway=primary access=by_moonlight", 0, 0},
                       {"highway=primary access=forestry;permissive", 60, 60},
                       {"highway=primary access=no motorcar=yes", 60, 60},
                       {"highway=primary vehicle=yes motor_vehicle=no", 0, 0},
                       {"highway=primary motor_vehicle:backward=no", 60, 0}});
  ExpectSpeeds("foot", {{"highway=primary oneway=yes vehicle=no", 5, 5},
                        {"highway=footway access=no", 0, 0},
                        {"highway=motorway", 0, 0},
                        {"highway=trunk motorroad=yes sidewalk=right", 5, 5},
                        {"railway=platform", 5, 5},
                        {"man_made=pier", 5, 5}});
}

TEST_F(OsmWays, SomeAreOneWay) {
  ExpectSpeeds("car", {{"highway=primary oneway=yes", 60, 0},
                       {"highway=primary oneway=-1", 0, 60},
                       {"highway=primary oneway=reversible", 0, 0},
                       {"highway=primary oneway=alternating", 60, 60},
                       {"highway=primary junction=roundabout", 60, 0},
                       {"highway=motorway", 100, 0},
                       {"highway=motorway oneway=no", 100, 100}});
  ExpectSpeeds("foot", {{"highway=footway conveying=forward", 5, 0},
                        {"highway=footway conveying=backward", 0, 5},
                        {"highway=footway conveying=reversible", 5, 5}});
}

TEST_F(OsmWays, ALimitOrABadSurfaceOnlySlows) {
  ExpectSpeeds("car", {{"highway=residential maxspeed=50", 25, 25},
                       {"highway=primary maxspeed=30", 30, 30},
                       {"highway=primary maxspeed=30 mph", 48, 48},
                       {"highway=primary maxspeed=DE:zone30", 30, 30},
                       {"highway=motorway maxspeed=GB:nsl_single", 97, 0},
                       {"highway=primary maxspeed=signals", 60, 60},
                       {"highway=primary maxspeed=50 maxspeed:backward=40", 50, 40},
                       {"highway=primary maxspeed=50 maxspeed:advisory=20", 20, 20},
                       {"highway=primary maxspeed=100 surface=gravel", 30, 30},
                       {"highway=primary surface=gravel tracktype=grade4", 10, 10},
                       {"highway=primary smoothness=bad", 30, 30},
                       {"highway=primary smoothness=impassable motorcar=yes", 0, 0}});
  ExpectSpeeds("bike", {{"highway=primary maxspeed=100 motor_vehicle=no", 16, 16},
                        {"highway=path surface=sand", 4, 4}});
}

TEST_F(OsmWays, ACarMustFit) {
  ExpectSpeeds("car", {{"highway=primary maxheight=1.7", 0, 0},
                       {"highway=primary maxheight=1.8", 60, 60},
                       {"highway=primary maxheight:physical=1.8", 0, 0},
                       {"highway=primary maxheight=default", 60, 60},
                       {"highway=primary maxwidth=6 ft", 0, 0},
                       {"highway=primary width=1.5", 0, 0},
                       {"highway=primary maxlength=4", 0, 0},
                       {"highway=primary maxweight:backward=1500 kg", 60, 0}});
  ExpectSpeeds("bike", {{"highway=primary maxheight=1.7 width=0.5", 16, 16}});
}

TEST_F(OsmWays, ABikeIsPushedWhereItMayNotBeRidden) {
  ExpectSpeeds("bike", {{"highway=footway", 4, 4},
                        {"highway=footway bicycle=yes", 10, 10},
                        {"highway=footway bicycle=no", 0, 0},
                        {"highway=footway foot=no", 0, 0},
                        {"highway=cycleway bicycle=dismount", 4, 4},
                        {"highway=primary access=no foot=yes", 4, 4},
                        {"highway=primary vehicle=no", 0, 0},
                        {"highway=primary oneway=yes", 16, 4},
                        {"highway=primary oneway=yes foot=no", 16, 0},
                        {"highway=primary junction=roundabout", 16, 0},
                        {"highway=primary oneway=yes oneway:bicycle=no", 16, 16},
                        {"highway=primary oneway=yes cycleway=opposite_lane", 16, 16},
                        {"highway=primary oneway=yes cycleway:left:oneway=-1", 16, 16},
                        {"highway=steps", 2, 2},
                        {"highway=steps conveying=forward", 0, 0},
                        {"highway=motorway", 0, 0},
                        {"highway=motorway cycleway=lane", 16, 0},
                        {"highway=trunk motorroad=yes", 0, 0}});
}

TEST_F(OsmWays, MountainPathsAreSlowOrClosed) {
  ExpectSpeeds("bike", {{"highway=path sac_scale=hiking", 8, 8},
                        {"highway=path sac_scale=demanding_mountain_hiking", 0, 0},
                        {"highway=path sac_scale=alpine_hiking bicycle=yes", 0, 0}});
  ExpectSpeeds("foot", {{"highway=path sac_scale=hiking smoothness=impassable", 5, 5},
                        {"highway=path sac_scale=alpine_hiking", 0, 0}});
}

TEST_F(OsmWays, TheyHaveKinds) {
  const auto kinds = [&](const std::string& tags) { return LoneWay(tags).roads[0].kinds; };
  EXPECT_EQ(kinds("highway=primary toll=no"), 0);
  EXPECT_EQ(kinds("highway=motorway toll=yes"), kMotorway | kToll);
  EXPECT_EQ(kinds("highway=primary toll=yes toll:motorcar=no"), 0);
  EXPECT_EQ(kinds("highway=primary junction=roundabout"), kRoundabout);
  EXPECT_EQ(kinds("route=shuttle_train"), kFerry);
  for (const std::string value : {"destination", "private", "customers", "delivery"})
    EXPECT_EQ(kinds("highway=service access=" + value), kLocal) << value;
}

TEST_F(OsmWays, APavementGoesByItsStreetsName) {
  const auto name = [&](const std::string& tags) {
    return LoneWay("highway=footway " + tags, {.profile = "foot"}).roads[0].Copy().name;
  };
  EXPECT_EQ(name("footway=sidewalk street:name=Elm Road"), "Elm Road");
  EXPECT_EQ(name("footway=sidewalk street:name=Elm Road name=Quay"), "Quay");
  EXPECT_EQ(name("street:name=Elm Road ref=F1"), "F1");
}

}  // namespace
}  // namespace cairn

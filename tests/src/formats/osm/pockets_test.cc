#include "tests/src/formats/osm/osm_fixture.h"

namespace cairn {
namespace {

using testing::ElementsAre;

class OsmPockets : public OsmFixture {
 protected:
  // One letter for each edge: L if it is local, else a dot.
  std::string Locals(const std::string& body) {
    std::string letters;
    const EdgeTable table = Import(body).table;
    for (EdgeIndex e = 0; e < table.edges.size(); ++e)
      letters += (table.roads[e].kinds & kLocal) != 0 ? 'L' : '.';
    return letters;
  }

  // A main street 1-2-3-4, and nodes 5 and 6 for a loop from its one end to the other.
  static std::string Town(const std::string& tags_of_node_6 = "") {
    return OsmNodeRow({"", "", "", ""}) + OsmNode(5, 4, 1) + OsmNode(6, 1, 1, tags_of_node_6) +
           OsmWay(1, {1, 2, 3, 4});
  }

  const std::string private_ = "highway=residential access=private";
};

TEST_F(OsmPockets, AStreetBehindAPrivateOneIsLocalToo) {
  const std::string body = Town() + OsmWay(2, {4, 5}, private_) + OsmWay(3, {5, 6});
  EXPECT_EQ(Locals(body), "...LL");
  EXPECT_THAT(Path(body, 2, 6), ElementsAre(2, 3, 4, 5, 6));
  EXPECT_THAT(Path(body, 6, 2), ElementsAre(6, 5, 4, 3, 2));
}

TEST_F(OsmPockets, ASecondWayInKeepsItPublicUnlessItIsOneWayOrBarred) {
  const std::string drive = OsmWay(2, {4, 5}, private_);
  EXPECT_EQ(Locals(Town() + drive + OsmWay(3, {5, 6, 1})), "...L..");
  EXPECT_EQ(Locals(Town("barrier=bollard") + drive + OsmWay(3, {5, 6, 1})), "...LL.");
  for (const std::string direction : {"yes", "-1"}) {
    const std::string exit = OsmWay(4, {6, 1}, "highway=residential oneway=" + direction);
    EXPECT_EQ(Locals(Town() + drive + OsmWay(3, {5, 6}) + exit), "...LLL") << direction;
  }
}

TEST_F(OsmPockets, APrivateGateIsNoShortCut) {
  const std::string body = OsmNodeRow({"", "", "barrier=gate access=private", "", ""}) +
                           OsmNode(6, 3, 5) + OsmWay(1, {1, 2, 3, 4, 5}) + OsmWay(2, {2, 6, 4});
  EXPECT_THAT(Path(body, 1, 5), ElementsAre(1, 2, 6, 4, 5));
  EXPECT_THAT(Path(body, 1, 3), ElementsAre(1, 2, 3));
}

TEST_F(OsmPockets, EachIslandHasItsOwnMainStreets) {
  EXPECT_EQ(Locals(Town() + OsmNode(7, 0, 1) + OsmWay(2, {5, 6}) + OsmWay(3, {6, 7}, private_)),
            "....L");
}

}  // namespace
}  // namespace cairn

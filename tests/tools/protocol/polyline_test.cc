#include "tools/protocol/answers/polyline.h"

#include "tests/support/fixtures.h"

namespace cairn {
namespace {

// The example of Google's description of the format.
TEST(Polyline, MatchesThePublishedExample) {
  const std::vector<int64_t> numbers = {3850000, -12020000, 4070000, -12095000, 4325200, -12645300};
  PolylineWriter polyline;
  for (size_t i = 0; i < numbers.size(); i += 2) polyline.Add(numbers[i], numbers[i + 1]);
  EXPECT_EQ(polyline.text(), "_p~iF~ps|U_ulLnnqC_mqNvxq`@");
  EXPECT_EQ(DecodePolyline(polyline.text()), numbers);
  EXPECT_EQ(DecodePolyline("_p~iF~"), std::nullopt);
}

}  // namespace
}  // namespace cairn

#include "tools/protocol/answers/json_writer.h"

#include <gtest/gtest.h>

#include <vector>

#include "src/base/random.h"

namespace cairn {
namespace {

TEST(JsonWriter, WritesManyNumbersAsItWritesEach) {
  std::vector<double> values = {
      0,     -0.0,       0.1,       0.05,      -2.5,         -3,
      1e5,   99999999.9, 1e8,       1e15,      0x1p53,       0x1p54,
      1e300, 5e-324,     0.1 + 0.2, kInfinity, std::nan(""), -1.2345678901234567e-300};
  Random random(1);
  for (uint64_t limit = 10; limit <= 100'000'000'000; limit *= 10) {
    for (int i = 0; i < 1000; ++i) {
      for (const double divisor : {1, 7, 10, 100})
        values.push_back(static_cast<double>(random.Below(limit)) / divisor);
    }
  }
  for (const size_t count : {size_t{0}, size_t{1}, values.size()}) {
    std::string together;
    std::string each;
    JsonWriter(together).Numbers(std::span(values).first(count));
    JsonWriter(each).Array(std::span(values).first(count));
    EXPECT_TRUE(together == each) << count;
  }
}

}  // namespace
}  // namespace cairn

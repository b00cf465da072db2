#include "cli/in_order.h"

#include <atomic>
#include <cstddef>
#include <numeric>
#include <thread>
#include <vector>

#include "gtest/gtest.h"

namespace bmpsan::test {
namespace {

TEST(RunInOrder, ASlowItemHoldsBackAllButAWindow) {
  std::atomic<size_t> started = 0;
  std::vector<size_t> results;
  cli::RunInOrder<size_t>(
      100, /*jobs=*/4, /*window=*/8,
      [&](size_t index) {
        ++started;
        while (index == 0 && started < 8) std::this_thread::yield();
        return index;
      },
      [&](const size_t& result) {
        EXPECT_LE(started, result + 8);
        results.push_back(result);
        return true;
      });
  std::vector<size_t> expected(100);
  std::iota(expected.begin(), expected.end(), size_t{0});
  EXPECT_EQ(results, expected);
}

TEST(RunInOrder, StopsWhenAsked) {
  std::atomic<size_t> started = 0;
  cli::RunInOrder<size_t>(
      100, /*jobs=*/4, /*window=*/8, [&](size_t) { return ++started; },
      [](const size_t&) { return false; });
  EXPECT_LE(started, 8);
}

}  // namespace
}  // namespace bmpsan::test

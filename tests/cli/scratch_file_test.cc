// The parts of the program that a whole run cannot show.

#include <fcntl.h>

#include <atomic>
#include <csignal>
#include <cstddef>
#include <numeric>
#include <optional>
#include <thread>
#include <vector>

#include "cli/in_order.h"
#include "cli/program.h"
#include "cli/scratch_file.h"
#include "common/values.h"

namespace bmpsan::test {
namespace {

using cli::ScratchFile;

TEST(ParseSize, TakesPowersOf1024) {
  EXPECT_EQ(ParseSize("0").value(), 0);
  EXPECT_EQ(ParseSize("010").value(), 10);
  EXPECT_EQ(ParseSize("3k").value(), 3072);
  EXPECT_EQ(ParseSize("64M").value(), 64 << 20);
  EXPECT_EQ(ParseSize("1GiB").value(), 1 << 30);
  EXPECT_EQ(ParseSize("16777215TB").value(), 0xFFFFFF0000000000);
}

TEST(ParseSize, RefusesAllElse) {
  for (const char* text : {"", "M", "-1", "+1", " 1", "1.5M", "1MK", "1KM",
                           "0x10", "16777216T", "18446744073709551616"}) {
    EXPECT_FALSE(ParseSize(text).ok()) << text;
  }
}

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

// What file systems without nameless files get.
class HiddenScratch : public ProgramTest {
 protected:
  static std::optional<ScratchFile> Start() {
    std::optional<ScratchFile> scratch =
        ScratchFile::Create(AT_FDCWD, 0600, ScratchFile::Naming::kHidden);
    EXPECT_TRUE(scratch && cli::WriteAll(scratch->fd(), "new"));
    return scratch;
  }

  static void DieWithThreeFiles(int signal) {
    std::signal(signal, SIG_DFL);
    const auto first = Start();
    auto second = Start();
    const auto third = Start();
    second.reset();
    if (Tree().size() == 2) raise(signal);
  }
};

// Handlers are set once in a process, so the test that needs them runs first.
using HiddenScratchDeathTest = HiddenScratch;

TEST_F(HiddenScratchDeathTest, ASignalRemovesEveryFile) {
  EXPECT_EXIT(DieWithThreeFiles(SIGINT), testing::KilledBySignal(SIGINT), "");
  EXPECT_THAT(Tree(), IsEmpty());
}

TEST_F(HiddenScratch, VanishesUnlessPublished) {
  std::optional<ScratchFile> scratch = Start();
  EXPECT_THAT(Tree(), ElementsAre(StartsWith(".bmpsan-")));
  scratch.reset();
  EXPECT_THAT(Tree(), IsEmpty());
}

TEST_F(HiddenScratch, CreatesOrReplaces) {
  Put("old", "old");
  EXPECT_TRUE(Start()->Publish(AT_FDCWD, "old"));
  EXPECT_TRUE(Start()->Publish(AT_FDCWD, "fresh"));
  EXPECT_FALSE(Start()->Publish(AT_FDCWD, "absent/x"));
  EXPECT_THAT(Tree(), ElementsAre("fresh", "old"));
  EXPECT_EQ(Get("old"), "new");
}

}  // namespace
}  // namespace bmpsan::test

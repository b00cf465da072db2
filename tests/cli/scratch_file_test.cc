#include "cli/scratch_file.h"

#include <fcntl.h>

#include <cerrno>
#include <csignal>
#include <optional>

#include "cli/program.h"

namespace bmpsan::test {
namespace {

using cli::ScratchFile;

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

TEST_F(HiddenScratch, Replaces) {
  Put("old", "old");
  const UniqueFd old = cli::OpenNamed("old");
  EXPECT_EQ(Start()->Replace("old", {old.get(), cli::InfoAt("old").value()}),
            absl::OkStatus());
  EXPECT_THAT(Tree(), ElementsAre("old"));
  EXPECT_EQ(Get("old"), "new");
}

TEST_F(HiddenScratch, PublishingReplacesNothing) {
  Put("old", "old");
  std::optional<ScratchFile> scratch = Start();
  EXPECT_FALSE(scratch->Publish(AT_FDCWD, "absent/x"));
  EXPECT_FALSE(scratch->Publish(AT_FDCWD, "old"));
  EXPECT_EQ(errno, EEXIST);
  EXPECT_FALSE(scratch->PublishDurably("old"));
  EXPECT_EQ(errno, EEXIST);
  EXPECT_TRUE(scratch->PublishDurably("fresh"));
  scratch.reset();
  EXPECT_THAT(Tree(), ElementsAre("fresh", "old"));
  EXPECT_EQ(Get("old") + Get("fresh"), "oldnew");
}

}  // namespace
}  // namespace bmpsan::test

// What is generated or quoted in the repository is what the program gives now.

#include <filesystem>
#include <string>

#include "absl/strings/str_split.h"
#include "absl/strings/strip.h"
#include "cli/program.h"

namespace bmpsan::test {
namespace {

using Docs = ProgramTest;

TEST_F(Docs, TheTableOfCodesIsCurrent) {
  EXPECT_EQ(Bmpsan({"explain", "--markdown"}).out,
            Get(BMPSAN_SOURCE_DIR "/docs/codes.md"))
      << "run tools/dev codes";
}

TEST_F(Docs, TheSamplesAreCurrent) {
  ASSERT_EQ(Tool({BMPSAN_MAKE_SAMPLES, "."}).status, 0);
  ASSERT_THAT(Tree(), ElementsAre("overrun.bmp", "upload.bmp"));
  for (const std::string& name : Tree()) {
    EXPECT_TRUE(Get(name) == Get(BMPSAN_SOURCE_DIR "/samples/" + name))
        << "run tools/dev samples";
  }
}

TEST_F(Docs, TheReadmeShowsRealOutput) {
  std::filesystem::create_symlink(BMPSAN_SOURCE_DIR "/samples", "samples");
  const std::string readme = Get(BMPSAN_SOURCE_DIR "/README.md");
  int examples = 0;
  for (const std::string& line : Lines(readme)) {
    absl::string_view command = line;
    if (!absl::ConsumePrefix(&command, "$ tools/dev run ")) continue;
    const Finished run = Bmpsan(absl::StrSplit(command, ' '));
    EXPECT_THAT(readme, HasSubstr(line + "\n" + run.out + run.err));
    ++examples;
  }
  EXPECT_GT(examples, 0);
}

}  // namespace
}  // namespace bmpsan::test

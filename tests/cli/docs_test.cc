// What is generated or quoted in the repository is what the program gives now.

#include <filesystem>
#include <string>

#include "absl/strings/str_cat.h"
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
        << "run tools/dev generate samples";
  }
}

TEST_F(Docs, TheExamplesShowRealOutput) {
  std::filesystem::create_symlink(BMPSAN_SOURCE_DIR "/samples", "samples");
  for (const std::string name : {"/README.md", "/docs/cli.md"}) {
    const std::string page = Get(BMPSAN_SOURCE_DIR + name);
    int examples = 0;
    for (const std::string& line : Lines(page)) {
      absl::string_view words = line;
      if (!absl::ConsumePrefix(&words, "$ tools/dev run ") &&
          !absl::ConsumePrefix(&words, "$ bmpsan ")) {
        continue;
      }
      const Finished run =
          Tool({"sh", "-c", absl::StrCat("\"$0\" ", words), BMPSAN_PROGRAM});
      EXPECT_THAT(run.out + run.err, Not(IsEmpty()));
      EXPECT_THAT(page, HasSubstr(line + "\n" + run.out + run.err));
      ++examples;
    }
    EXPECT_GT(examples, 0) << name;
  }
}

}  // namespace
}  // namespace bmpsan::test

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
      << "run tools/dev generate codes";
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

TEST_F(Docs, TheCommitHookStopsOnlyABadBmp) {
  const std::string page = Get(BMPSAN_SOURCE_DIR "/docs/cli.md");
  const size_t start = page.find("git diff --cached");
  ASSERT_NE(start, std::string::npos);
  const std::string hook = page.substr(start, page.find("```", start) - start);
  std::filesystem::create_symlink(BMPSAN_PROGRAM, "bmpsan");
  const auto stage = [&](const std::string& name, const std::string& bytes) {
    Put("d/" + name, bytes);
    return Tool(
        {"sh", "-c",
         "PATH=$PWD:$PATH; cd d && git init -q && git add . && " + hook});
  };
  EXPECT_EQ(stage("cars.csv", "BMW,Munich,1916\nFiat,Turin,1899\n").status, 0);
  EXPECT_EQ(stage("-good one.bmp", ValidFile()).status, 0);
  const Finished bad = stage("bad.png", RejectedFile());
  EXPECT_NE(bad.status, 0);
  EXPECT_THAT(bad.out, StartsWith("bad.png:"));
}

}  // namespace
}  // namespace bmpsan::test

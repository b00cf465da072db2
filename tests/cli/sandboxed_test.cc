#include <string>

#include "cli/program.h"

namespace bmpsan::test {
namespace {

using Sandboxed = ProgramTest;

#ifdef BMPSAN_HAVE_SANDBOX

TEST_F(Sandboxed, EveryCommandGivesTheSameAsWithout) {
  const std::string seeds = BMPSAN_SOURCE_DIR "/seeds/bmp";
  const std::string rle = BMPSAN_SOURCE_DIR "/samples/overrun.bmp";
  for (Words words : std::vector<Words>{
           {"check", "--json", seeds},
#ifdef BMPSAN_HAVE_CODECS
           {"check", "--decode-embedded", "--apply-profile", seeds},
#endif
           {"sanitize", "--salvage", rle, "-"},
           {"sanitize", rle, "-"},
           {"inspect", "--rle", rle},
           {"inspect", "--html", rle}}) {
    words.emplace_back("--no-sandbox");
    const Finished plain = Bmpsan(words);
    ASSERT_LE(plain.status, 3) << plain.err;
    words.back() = "--sandbox";
    const Finished confined = Bmpsan(words);
    EXPECT_EQ(confined.status, plain.status);
    EXPECT_EQ(confined.out, plain.out);
    EXPECT_EQ(confined.err, plain.err);
  }
}

// No worker has room for one row of this picture, so it shows who parsed.
class Starved : public ProgramTest {
 protected:
  static Finished Run(Words words) {
    Put("wide.bmp",
        AsString(Build(MakeBitmap({.bits = 24}, 200'000, 2)).bytes));
    words.insert(words.begin() + 1, {"--worker-memory", "0", "wide.bmp"});
    return Bmpsan(words);
  }
};

TEST_F(Starved, AWorkerThatFailsLeavesTheOutputAsItWas) {
  Put("out.bmp", "old");
  const Finished run = Run({"sanitize", "out.bmp", "--sandbox"});
  EXPECT_EQ(run.status, 70);
  EXPECT_THAT(run.err, HasSubstr("wide.bmp: "));
  EXPECT_THAT(run.err, HasSubstr("the worker "));
  EXPECT_EQ(Get("out.bmp"), "old");
  EXPECT_THAT(Tree(), ElementsAre("out.bmp", "wide.bmp"));
}

TEST_F(Starved, TheSandboxIsTheDefaultForThirdPartyCodeAlone) {
  for (const char* command : {"check", "inspect"}) {
    EXPECT_EQ(Run({command}).status, 0);
    EXPECT_EQ(Run({command, "--sandbox"}).status, 70);
#ifdef BMPSAN_HAVE_CODECS
    for (const char* parser : {"--decode-embedded", "--apply-profile"}) {
      EXPECT_EQ(Run({command, parser}).status, 70);
      EXPECT_EQ(Run({command, parser, "--no-sandbox"}).status, 0);
    }
#endif
  }
}

#else

TEST_F(Sandboxed, ABuildWithoutItRefuses) {
  const Finished run = Bmpsan({"check", "--sandbox", "-"});
  EXPECT_EQ(run.status, 64);
  EXPECT_THAT(run.err, HasSubstr("this build has no sandbox"));
}

#endif

TEST_F(Sandboxed, CannotBeBothOnAndOff) {
  EXPECT_EQ(Bmpsan({"check", "--sandbox", "--no-sandbox", "-"}).status, 64);
}

}  // namespace
}  // namespace bmpsan::test

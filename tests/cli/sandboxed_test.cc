#include <sys/resource.h>
#include <unistd.h>

#include <filesystem>
#include <string>

#include "cli/program.h"

namespace bmpsan::test {
namespace {

using Sandboxed = ProgramTest;

#ifdef BMPSAN_HAVE_SANDBOX

TEST_F(Sandboxed, ItMakesNoDifferenceWhetherEveryFileGetsAWorker) {
  const std::string seeds = BMPSAN_SOURCE_DIR "/seeds/bmp";
  for (const char* policy : {"--strict", "--salvage"}) {
    const Finished usual = Bmpsan({"check", "--json", "--ico", policy, seeds});
    EXPECT_LE(usual.status, 3) << usual.err;
    EXPECT_TRUE(
        usual.out ==
        Bmpsan({"check", "--json", "--ico", policy, "--sandbox", seeds}).out);
  }
}

TEST_F(Sandboxed, EveryCommandGivesTheSameAsWithout) {
  const std::string seeds = BMPSAN_SOURCE_DIR "/seeds/bmp";
  const std::string rle = BMPSAN_SOURCE_DIR "/samples/overrun.bmp";
  for (Words words : std::vector<Words>{
#ifdef BMPSAN_HAVE_CODECS
           {"check", "--json", "--decode-embedded", "--apply-profile", seeds},
#else
           {"check", "--json", seeds},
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

void SetLimit(int resource, rlim_t value) {
  const rlimit limit = {value, value};
  setrlimit(resource, &limit);
}

class ManyJobs : public ProgramTest {
 protected:
  static void ExpectAllValid(const Words& words, const Launch& launch) {
    for (int i = 0; i < 100; ++i) Put("in/" + std::to_string(i), ValidFile());
    const Finished run = Bmpsan(words, launch);
    EXPECT_EQ(run.status, 0);
    EXPECT_THAT(run.err, HasSubstr("100 files: 100 valid\n"));
  }
};

TEST_F(ManyJobs, FitTheLimitOnOpenFiles) {
  for (const char* where : {"--sandbox", "--no-sandbox"}) {
    for (const rlim_t limit : {24U, 64U}) {
      ExpectAllValid({"sanitize", "-j128", where, "--worker-files=1",
                      "--out-dir=out", "in"},
                     {.prepare = [=] { SetLimit(RLIMIT_NOFILE, limit); }});
    }
  }
}

// The limit counts all of a user's processes, and does not bind root.
TEST_F(ManyJobs, FitTheLimitOnProcesses) {
  constexpr uid_t kUnusedUser = 54321;
  if (chown(".", kUnusedUser, kUnusedUser) != 0) {
    GTEST_SKIP() << "it takes root";
  }
  std::filesystem::copy_file(BMPSAN_PROGRAM, "bmpsan");
  for (const rlim_t limit : {3U, 11U}) {
    const auto restrict = [=] {
      if (setuid(kUnusedUser) != 0) _exit(1);
      SetLimit(RLIMIT_NPROC, limit);
    };
    ExpectAllValid({"check", "-j8", "--sandbox", "--worker-files=1", "in"},
                   {.prepare = restrict, .program = "./bmpsan"});
  }
}

TEST_F(Sandboxed, ALimitOnFileSizeFailsOnlyLargeFilesAndIsNamed) {
  Put("small", ValidFile());
  PutHuge("large", 1024);
  const Finished run =
      Bmpsan({"check", "--sandbox", "--json", "large", "small"},
             {.prepare = [] { SetLimit(RLIMIT_FSIZE, 0); }});
  EXPECT_EQ(run.status, 70);
  EXPECT_THAT(Lines(run.out),
              ElementsAre(HasSubstr("the limit on file size (ulimit -f)"),
                          HasSubstr(R"("verdict":"valid")")));
}

// No worker has room for one row of this picture, and it is too large to be
// read in place from the shared memory. So it shows who parsed.
class Starved : public ProgramTest {
 protected:
  static Finished Run(Words words) {
    Put("wide.bmp",
        AsString(Build(MakeBitmap({.bits = 24}, 200'000, 3)).bytes));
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

TEST_F(Starved, AFileThatNeedsNoParserGetsAWorkerOnlyOnRequest) {
  for (const char* command : {"check", "inspect"}) {
    EXPECT_EQ(Run({command}).status, 0);
    EXPECT_EQ(Run({command, "--sandbox"}).status, 70);
    EXPECT_EQ(Run({command, "--preset=upload"}).status, 70);
    EXPECT_EQ(Run({command, "--no-sandbox", "--preset=upload"}).status, 0);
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

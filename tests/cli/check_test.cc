#include <fcntl.h>
#include <sys/stat.h>
#include <unistd.h>

#include <cstdlib>
#include <string>

#include "cli/program.h"
#include "nlohmann/json.hpp"

namespace bmpsan::test {
namespace {

class CheckCommand : public ProgramTest {
 protected:
  void SetUp() override {
    ProgramTest::SetUp();
    Put("valid", ValidFile());
    Put("warn", RepairableFile());
    Put("cut", RejectedFile());
    Put("wide", OverLimitFile());
  }
};

TEST_F(CheckCommand, ExitsWithTheHighestStatus) {
  EXPECT_EQ(Bmpsan({"check", "valid"}).status, 0);
  EXPECT_EQ(Bmpsan({"check", "warn", "valid"}).status, 1);
  EXPECT_EQ(Bmpsan({"check", "--salvage", "cut"}).status, 1);
  EXPECT_EQ(Bmpsan({"check", "warn", "cut", "valid"}).status, 2);
  EXPECT_EQ(Bmpsan({"check", "wide", "cut"}).status, 3);
  EXPECT_EQ(Bmpsan({"check", "absent", "wide"}).status, 74);
}

TEST_F(CheckCommand, PrintsCompilerLinesOnStandardOutput) {
  const Finished run = Bmpsan({"check", "warn"});
  EXPECT_THAT(Lines(run.out),
              ElementsAre(testing::MatchesRegex(
                              R"(warn:0x2: warning: .*\[file-size-mismatch\])"),
                          "warn: repairable"));
  EXPECT_THAT(run.err, IsEmpty());
}

TEST_F(CheckCommand, GoesOnAfterAFailureAndSumsUp) {
  const Finished run = Bmpsan({"check", "absent", "valid", "cut"});
  EXPECT_THAT(run.out, StartsWith("valid: valid\ncut:"));
  EXPECT_THAT(
      run.err,
      StartsWith("bmpsan: absent: cannot open: No such file or directory\n"
                 "3 files: 1 valid, 1 rejected, 1 failed\n"));
}

TEST_F(CheckCommand, JsonHasALineForEveryInput) {
  const Words lines = Lines(Bmpsan({"check", "--json", "absent", "warn"}).out);
  ASSERT_EQ(lines.size(), 2);
  EXPECT_TRUE(nlohmann::json::parse(lines[0]).contains("error"));
  EXPECT_EQ(nlohmann::json::parse(lines[1]).at("verdict"), "repairable");
}

TEST_F(CheckCommand, ReadsStandardInputFromWhereItStands) {
  EXPECT_EQ(Bmpsan({"check", "-"}, {.input = ValidFile()}).out, "-: valid\n");
  EXPECT_THAT(Bmpsan({"check", "-"}).out, HasSubstr("[not-bmp]"));
  Put("offset", "junk" + ValidFile());
  const auto skip_junk = [] {
    Redirect(STDIN_FILENO, "offset", O_RDONLY);
    lseek(STDIN_FILENO, 4, SEEK_SET);
  };
  EXPECT_EQ(Bmpsan({"check", "-"}, {.prepare = skip_junk}).out, "-: valid\n");
}

TEST_F(CheckCommand, ReadsANamedPipe) {
  ASSERT_EQ(mkfifo("pipe", 0600), 0);
  const auto feed = [](pid_t) { Put("pipe", ValidFile()); };
  EXPECT_EQ(Bmpsan({"check", "pipe"}, {.meanwhile = feed}).out,
            "pipe: valid\n");
}

TEST_F(CheckCommand, StopsAnEndlessStreamJustPastTheLimit) {
  const Finished run =
      Bmpsan({"check", "--json", "--max-input-size", "5M", "/dev/zero"});
  EXPECT_EQ(run.status, 3);
  EXPECT_EQ(nlohmann::json::parse(run.out).at("size"), (5 << 20) + 1);
}

TEST_F(CheckCommand, AStreamOfExactlyTheLimitPasses) {
  const std::string limit = std::to_string(ValidFile().size());
  const Words arguments = {"check", "--max-input-size", limit, "-"};
  EXPECT_EQ(Bmpsan(arguments, {.input = ValidFile()}).status, 0);
  EXPECT_EQ(Bmpsan(arguments, {.input = ValidFile() + '\0'}).status, 3);
}

TEST_F(CheckCommand, OnlyALargeStreamNeedsATemporaryFolder) {
  const auto no_folder = [] { setenv("TMPDIR", "absent", 1); };
  EXPECT_EQ(Bmpsan({"check", "-"}, {.input = ValidFile(), .prepare = no_folder})
                .status,
            0);
  const Finished run = Bmpsan({"check", "/dev/zero"}, {.prepare = no_folder});
  EXPECT_EQ(run.status, 74);
  EXPECT_THAT(run.err, HasSubstr("cannot keep a copy in absent"));
}

TEST_F(CheckCommand, ALostReportIsAnError) {
  const auto full = [] { Redirect(STDOUT_FILENO, "/dev/full", O_WRONLY); };
  const Finished run = Bmpsan({"check", "valid"}, {.prepare = full});
  EXPECT_EQ(run.status, 74);
  EXPECT_THAT(run.err, HasSubstr("No space left"));
  const auto closed = [] { close(STDOUT_FILENO); };
  EXPECT_EQ(Bmpsan({"check", "valid"}, {.prepare = closed}).status, 74);
}

TEST_F(CheckCommand, StopsQuietlyWhenTheReaderLeaves) {
  const auto broken_pipe = [] {
    int ends[2];
    if (pipe2(ends, O_CLOEXEC) == 0) dup2(ends[1], STDOUT_FILENO);
  };
  const Finished run =
      Bmpsan({"check", "valid", "absent"}, {.prepare = broken_pipe});
  EXPECT_EQ(run.status, 74);
  EXPECT_THAT(run.err, IsEmpty());
}

TEST_F(CheckCommand, ColoursATerminalUnlessAskedNotTo) {
  const auto shown = [](const char* variable, const char* value) {
    return Bmpsan({"check", "cut"},
                  {.terminal = true,
                   .prepare = [=] { setenv(variable, value, 1); }})
        .out;
  };
  EXPECT_THAT(shown("NO_COLOR", ""), HasSubstr("\x1b[1;31merror:"));
  EXPECT_THAT(shown("NO_COLOR", "1"), Not(HasSubstr("\x1b")));
  EXPECT_THAT(shown("TERM", "dumb"), Not(HasSubstr("\x1b")));
}

TEST_F(CheckCommand, ShowsProgressOnlyOnATerminalAndClearsIt) {
  const Words arguments = {"check", "--json", "valid", "warn"};
  const std::string shown = Bmpsan(arguments, {.terminal = true}).out;
  EXPECT_THAT(shown, HasSubstr("] 1/2 files"));
  EXPECT_THAT(shown, HasSubstr("\r\x1b[K2 files: "));
  EXPECT_THAT(Bmpsan(arguments).err, StartsWith("2 files: "));
}

TEST_F(CheckCommand, HostileNamesStayText) {
  const std::string name = "\x1b]0;x\a\n\xff";
  const std::string escaped = R"(\x1b]0;x\x07\x0a\xff)";
  EXPECT_THAT(Bmpsan({"check", name}).err, HasSubstr(escaped));
  Put(name, ValidFile());
  EXPECT_EQ(Bmpsan({"check", name}).out, escaped + ": valid\n");
  EXPECT_EQ(Bmpsan({"sanitize", name, name + "2"}).err,
            escaped + ": valid; wrote " + escaped + "2\n");
  EXPECT_TRUE(nlohmann::json::accept(Bmpsan({"check", "--json", name}).out));
}

}  // namespace
}  // namespace bmpsan::test

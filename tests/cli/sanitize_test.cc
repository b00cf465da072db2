#include <fcntl.h>
#include <sys/resource.h>
#include <sys/stat.h>
#include <sys/wait.h>
#include <unistd.h>

#include <csignal>
#include <filesystem>
#include <string>
#include <system_error>

#include "cli/files.h"
#include "cli/program.h"
#include "nlohmann/json.hpp"

namespace bmpsan::test {
namespace {

namespace fs = std::filesystem;

class SanitizeCommand : public ProgramTest {
 protected:
  void SetUp() override {
    ProgramTest::SetUp();
    Put("in", RepairableFile());
  }
};

TEST_F(SanitizeCommand, WritesTheCanonicalFileAndReportsOnStandardError) {
  const Finished run = Bmpsan({"sanitize", "in", "out"});
  EXPECT_EQ(run.status, 0);
  EXPECT_THAT(run.out, IsEmpty());
  EXPECT_THAT(run.err, EndsWith("in: repairable; wrote out\n"));
  EXPECT_EQ(Get("out"), ValidFile());
  EXPECT_THAT(Tree(), ElementsAre("in", "out"));
}

TEST_F(SanitizeCommand, WorksInPlace) {
  EXPECT_EQ(Bmpsan({"sanitize", "in", "./in"}).status, 0);
  EXPECT_EQ(Get("in"), ValidFile());
  EXPECT_THAT(Tree(), ElementsAre("in"));
}

TEST_F(SanitizeCommand, ARefusalChangesNothing) {
  Put("old", "precious");
  for (const auto& [file, status] :
       {std::pair(RejectedFile(), 2), std::pair(OverLimitFile(), 3)}) {
    Put("in", file);
    for (const char* output : {"new", "old", "in", "-"}) {
      const Finished run = Bmpsan({"sanitize", "in", output});
      EXPECT_EQ(run.status, status);
      EXPECT_THAT(run.out, IsEmpty());
    }
    EXPECT_EQ(Get("in"), file);
  }
  EXPECT_EQ(Get("old"), "precious");
  EXPECT_THAT(Tree(), ElementsAre("in", "old"));
}

TEST_F(SanitizeCommand, JsonMakesWayForThePicture) {
  EXPECT_TRUE(
      nlohmann::json::accept(Bmpsan({"sanitize", "--json", "in", "out"}).out));
  for (const char* output : {"-", "/dev/stdout", "/dev/fd/1"}) {
    const Finished run = Bmpsan({"sanitize", "--json", "in", output});
    EXPECT_EQ(run.out, ValidFile());
    EXPECT_TRUE(nlohmann::json::accept(run.err));
  }
  EXPECT_TRUE(nlohmann::json::accept(
      Bmpsan({"sanitize", "--json", "absent", "-"}).err));
}

TEST_F(SanitizeCommand, KeepsOldPermissionsAndObeysTheUmask) {
  Put("old", "x");
  ASSERT_EQ(chmod("old", 04664), 0);
  const Launch masked = {.prepare = [] { umask(027); }};
  Bmpsan({"sanitize", "in", "old"}, masked);
  Bmpsan({"sanitize", "in", "new"}, masked);
  EXPECT_EQ(fs::status("old").permissions(), fs::perms{0664});
  EXPECT_EQ(fs::status("new").permissions(), fs::perms{0640});
}

TEST_F(SanitizeCommand, RootKeepsTheOwnerAndOthersRespectWriteProtection) {
  Put("old", "precious");
  ASSERT_EQ(chmod("old", 0444), 0);
  if (geteuid() != 0) {
    EXPECT_EQ(Bmpsan({"sanitize", "in", "old"}).status, 74);
    EXPECT_EQ(Get("old"), "precious");
    return;
  }
  ASSERT_EQ(chown("old", 12, 34), 0);
  EXPECT_EQ(Bmpsan({"sanitize", "in", "old"}).status, 0);
  struct stat info = {};
  ASSERT_EQ(stat("old", &info), 0);
  EXPECT_EQ(info.st_uid, 12);
  EXPECT_EQ(info.st_gid, 34);
}

TEST_F(SanitizeCommand, FollowsANamedLinkButNotADanglingOne) {
  Put("sub/target", "x");
  fs::create_symlink("sub/target", "link");
  fs::create_symlink("absent", "dangling");
  EXPECT_EQ(Bmpsan({"sanitize", "in", "link"}).status, 0);
  EXPECT_TRUE(fs::is_symlink("link"));
  EXPECT_EQ(Get("sub/target"), ValidFile());
  EXPECT_EQ(Bmpsan({"sanitize", "in", "dangling"}).status, 74);
  EXPECT_TRUE(fs::is_symlink("dangling"));
  EXPECT_FALSE(fs::exists("absent"));
}

TEST_F(SanitizeCommand, WritesToASpecialFileAndNeverReplacesIt) {
  ASSERT_EQ(mkfifo("pipe", 0600), 0);
  const UniqueFd reader(open("pipe", O_RDONLY | O_NONBLOCK | O_CLOEXEC));
  EXPECT_EQ(Bmpsan({"sanitize", "in", "pipe"}).status, 0);
  ASSERT_TRUE(fs::is_fifo("pipe"));
  std::string got(4096, '\0');
  got.resize(cli::ReadFully(reader.get(), got).value());
  EXPECT_EQ(got, ValidFile());
}

TEST_F(SanitizeCommand, NamesWhatCannotBeReadOrWritten) {
  fs::create_directory("sub");
  const auto failure = [](const std::string& input, const std::string& output) {
    const Finished run = Bmpsan({"sanitize", input, output});
    EXPECT_EQ(run.status, 74);
    return run.err;
  };
  EXPECT_THAT(failure("in", "absent/out"), HasSubstr("absent/out: No such"));
  EXPECT_THAT(failure("in", "new/"), HasSubstr("new/: No such"));
  EXPECT_THAT(failure("in", "sub"), HasSubstr("sub: Is a directory"));
  EXPECT_THAT(failure("sub", "out"), HasSubstr("Is a directory"));
  EXPECT_THAT(Tree(), ElementsAre("in", "sub"));
}

TEST_F(SanitizeCommand, WritesNoPictureToATerminal) {
  const Finished run = Bmpsan({"sanitize", "in", "-"}, {.terminal = true});
  EXPECT_EQ(run.status, 74);
  EXPECT_THAT(run.out, EndsWith("it is a terminal\r\n"));
}

TEST_F(SanitizeCommand, RefusesToStreamOverItsOwnInput) {
  const auto onto_input = [] { Redirect(STDOUT_FILENO, "in", O_RDWR); };
  EXPECT_EQ(Bmpsan({"sanitize", "in", "-"}, {.prepare = onto_input}).status,
            74);
  EXPECT_EQ(Get("in"), RepairableFile());
}

TEST_F(SanitizeCommand, AFullOrClosedStandardOutputIsAnError) {
  const auto full = [] { Redirect(STDOUT_FILENO, "/dev/full", O_WRONLY); };
  EXPECT_EQ(Bmpsan({"sanitize", "in", "-"}, {.prepare = full}).status, 74);
  const auto closed = [] { close(STDOUT_FILENO); };
  EXPECT_EQ(Bmpsan({"sanitize", "in", "-"}, {.prepare = closed}).status, 74);
}

TEST_F(SanitizeCommand, WithAllStreamsClosedNoReportLandsInTheOutput) {
  const auto closed = [] {
    for (const int fd : {0, 1, 2}) close(fd);
  };
  EXPECT_EQ(Bmpsan({"sanitize", "in", "out"}, {.prepare = closed}).status, 0);
  EXPECT_EQ(Get("out"), ValidFile());
}

TEST_F(SanitizeCommand, AFullDiskLeavesTheOldFile) {
  Put("old", "precious");
  const auto small_disk = [] {
    const rlimit limit = {256, 256};
    setrlimit(RLIMIT_FSIZE, &limit);
  };
  for (const char* output : {"old", "new"}) {
    const Finished run =
        Bmpsan({"sanitize", "in", output}, {.prepare = small_disk});
    EXPECT_EQ(run.status, 74);
    EXPECT_THAT(run.err, HasSubstr("File too large"));
  }
  EXPECT_EQ(Get("old"), "precious");
  EXPECT_THAT(Tree(), ElementsAre("in", "old"));
}

// Whether the process holds a scratch file that has some bytes in it.
bool IsWriting(pid_t process) {
  for (int fd = 3; fd < 32; ++fd) {
    const std::string link =
        "/proc/" + std::to_string(process) + "/fd/" + std::to_string(fd);
    std::error_code error;
    const std::string name = fs::read_symlink(link, error).filename();
    const bool scratch = name.starts_with("#") || name.starts_with(".bmpsan");
    if (scratch && fs::file_size(link, error) > 0 && !error) return true;
  }
  return false;
}

// Lets the process run in short steps, so that it cannot finish unseen.
void SignalWhileWriting(pid_t process, int signal) {
  for (siginfo_t info = {};; kill(process, SIGCONT), usleep(200)) {
    kill(process, SIGSTOP);
    waitid(P_PID, static_cast<id_t>(process), &info,
           WSTOPPED | WEXITED | WNOWAIT);
    if (info.si_code != CLD_STOPPED || IsWriting(process)) break;
  }
  kill(process, signal);
  kill(process, SIGCONT);
}

TEST_F(SanitizeCommand, AnInterruptLeavesTheOldFile) {
#ifdef BMPSAN_EMULATED
  GTEST_SKIP() << "a stop signal can be lost while qemu starts the program";
#endif
  PutHuge("in", 16000);
  Put("old", "precious");
  for (const int signal : {SIGINT, SIGTERM, SIGHUP}) {
    const auto interrupt = [=](pid_t id) { SignalWhileWriting(id, signal); };
    ASSERT_EQ(
        Bmpsan({"sanitize", "in", "old"}, {.meanwhile = interrupt}).status,
        -signal);
    EXPECT_EQ(Get("old"), "precious");
    EXPECT_THAT(Tree(), ElementsAre("in", "old"));
  }
}

TEST_F(SanitizeCommand, ALargeFileOrPipeTakesAtMost24MiB) {
  PutHuge("in", 5000);
  const Finished file = Bmpsan({"sanitize", "in", "out"});
  const Finished pipe =
      Tool({"sh", "-c", R"(cat in | "$0" sanitize - piped)", BMPSAN_PROGRAM});
  ASSERT_EQ(file.status, 0);
  ASSERT_EQ(pipe.status, 0);
  EXPECT_EQ(fs::file_size("out"), fs::file_size("in"));
  EXPECT_EQ(fs::file_size("piped"), fs::file_size("in"));
#if !defined(BMPSAN_SANITIZED) && !defined(BMPSAN_EMULATED)
  EXPECT_LE(file.peak_kib, 24 << 10);
  EXPECT_LE(pipe.peak_kib, 24 << 10);
#endif
}

}  // namespace
}  // namespace bmpsan::test

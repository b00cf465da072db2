// What other programs do to a file while bmpsan replaces it. The program is
// stopped before each system call, so every order of events is tried, and none
// depends on timing.

#include <fcntl.h>
#include <linux/filter.h>
#include <linux/seccomp.h>
#include <sys/prctl.h>
#include <sys/ptrace.h>
#include <sys/stat.h>
#include <sys/syscall.h>
#include <sys/wait.h>
#include <sys/xattr.h>

#include <algorithm>
#include <array>
#include <cerrno>
#include <csignal>
#include <cstddef>
#include <cstring>
#include <filesystem>
#include <functional>
#include <string>

#include "cli/files.h"
#include "cli/program.h"

namespace bmpsan::test {
namespace {

// With its zero it fits in one word, which is what ptrace reads.
constexpr char kStored[] = "s/a";

// It gets the number of the call, and says whether to stop at the next too.
using BeforeCall = std::function<bool(pid_t process, uint64_t number)>;

bool IsStoredPath(pid_t process, uint64_t address) {
  const auto word = ptrace(PTRACE_PEEKDATA, process,
                           static_cast<uintptr_t>(address), nullptr);
  return std::memcmp(&word, kStored, sizeof kStored) == 0;
}

// To act before such a call is the same as to act after it.
bool TouchesNoFile(uint64_t number) {
  constexpr std::array kCalls = {
      SYS_brk,      SYS_close,  SYS_futex,        SYS_getrandom,
      SYS_mprotect, SYS_munmap, SYS_rt_sigaction, SYS_rt_sigprocmask};
  return std::ranges::count(kCalls, static_cast<int>(number)) > 0;
}

// Calls `before` from the first call that names kStored, and leaves the exit
// status to be collected.
void StepThrough(pid_t process, const BeforeCall& before) {
  int status = 0;
  ASSERT_EQ(waitpid(process, &status, 0), process);
  ASSERT_EQ(ptrace(PTRACE_SETOPTIONS, process, nullptr,
                   PTRACE_O_TRACESYSGOOD | PTRACE_O_TRACEEXIT),
            0);
  for (bool started = false;;) {
    ptrace(PTRACE_SYSCALL, process, nullptr, nullptr);
    ASSERT_EQ(waitpid(process, &status, 0), process);
    if (WSTOPSIG(status) != (SIGTRAP | 0x80)) break;
    __ptrace_syscall_info call = {};
    ASSERT_GT(ptrace(PTRACE_GET_SYSCALL_INFO, process, sizeof call, &call), 0);
    if (call.op != PTRACE_SYSCALL_INFO_ENTRY || TouchesNoFile(call.entry.nr)) {
      continue;
    }
    started = started || IsStoredPath(process, call.entry.args[0]) ||
              IsStoredPath(process, call.entry.args[1]);
    if (started && !before(process, call.entry.nr)) break;
  }
  ptrace(PTRACE_DETACH, process, nullptr, nullptr);
}

// Makes renameat2 answer as it does on NFS.
void ForbidExchange() {
  std::array<sock_filter, 4> code = {{
      BPF_STMT(BPF_LD | BPF_W | BPF_ABS, offsetof(seccomp_data, nr)),
      BPF_JUMP(BPF_JMP | BPF_JEQ | BPF_K, SYS_renameat2, 0, 1),
      BPF_STMT(BPF_RET | BPF_K, SECCOMP_RET_ERRNO | EINVAL),
      BPF_STMT(BPF_RET | BPF_K, SECCOMP_RET_ALLOW),
  }};
  const sock_fprog program = {code.size(), code.data()};
  if (prctl(PR_SET_NO_NEW_PRIVS, 1, 0, 0, 0) != 0 ||
      prctl(PR_SET_SECCOMP, SECCOMP_MODE_FILTER, &program) != 0) {
    _exit(126);
  }
}

class OtherWriters : public ProgramTest {
 protected:
  void SetUp() override {
    ProgramTest::SetUp();
#ifdef BMPSAN_EMULATED
    GTEST_SKIP() << "qemu has no ptrace";
#endif
    // It is clean, so it stays the same if it comes in time to be read.
    PutHuge("theirs", 8);
    theirs_ = Get("theirs");
    Reset();
  }

  static void Reset() {
    std::filesystem::remove_all("s");
    std::filesystem::remove_all("b");
    Put(kStored, RepairableFile());
    ASSERT_EQ(chmod(kStored, 0644), 0);
    MakeOld();
  }

  static void MakeOld() {
    const std::array<timespec, 2> times = {{{1, 0}, {1, 0}}};
    ASSERT_EQ(utimensat(AT_FDCWD, kStored, times.data(), 0), 0);
  }

  static void RenameOver(const std::string& bytes) {
    Put("new", bytes);
    std::filesystem::rename("new", kStored);
  }

  static Finished Traced(const Words& words, const BeforeCall& before,
                         const std::function<void()>& prepare = {}) {
    return Bmpsan(words,
                  {.prepare =
                       [&] {
                         // The search for leaks needs ptrace itself.
                         setenv("ASAN_OPTIONS", "detect_leaks=0", 1);
                         if (prepare) prepare();
                         ptrace(PTRACE_TRACEME, 0, nullptr, nullptr);
                       },
                   .meanwhile = [&](pid_t id) { StepThrough(id, before); }});
  }

  // Does `act` before the first call with this number.
  static BeforeCall Before(uint64_t wanted, const std::function<void()>& act) {
    return [=](pid_t, uint64_t number) {
      if (number == wanted) act();
      return number != wanted;
    };
  }

  // Runs the program once for each moment at which `act` can happen. Its effect
  // must then be `kept`.
  static void AtEveryMoment(const Words& words,
                            const std::function<void()>& act,
                            const std::function<bool()>& kept) {
    size_t refusals = 0;
    for (size_t moment = 0;; ++moment) {
      Reset();
      size_t calls = 0;
      const Finished run = Traced(words, [&](pid_t, uint64_t) {
        if (calls++ < moment) return true;
        act();
        return false;
      });
      if (calls <= moment) break;
      ASSERT_TRUE(kept()) << "at call " << moment << ": " << run.err;
      ASSERT_THAT(Tree("s"), Not(testing::Contains(StartsWith("."))));
      if (run.status == 74) ++refusals;
    }
    EXPECT_GT(refusals, 5);
  }

  const Words in_place_ = {"sanitize", kStored, kStored};
  std::string theirs_;
};

TEST_F(OtherWriters, AFileRenamedOverItIsKept) {
  for (const Words& words : {in_place_, Words{"sanitize", "--backup-dir=b",
                                              "--out-dir=s", kStored}}) {
    AtEveryMoment(
        words, [&] { RenameOver(theirs_); },
        [&] { return Get(kStored) == theirs_; });
  }
}

TEST_F(OtherWriters, AWriteIsKept) {
  AtEveryMoment(
      in_place_, [&] { Put(kStored, theirs_); },
      [&] { return Get(kStored) == theirs_; });
}

TEST_F(OtherWriters, AWriteThroughAnOpenDescriptorIsKept) {
  UniqueFd writer;
  AtEveryMoment(
      in_place_, [&] { writer = UniqueFd(open(kStored, O_WRONLY | O_APPEND)); },
      [&] {
        const UniqueFd last = std::move(writer);
        return cli::WriteAll(last.get(), "more") &&
               Get(kStored).ends_with("more");
      });
}

TEST_F(OtherWriters, ADeletedFileStaysDeleted) {
  AtEveryMoment(
      in_place_, [] { unlink(kStored); }, [] { return Tree("s").empty(); });
}

TEST_F(OtherWriters, NewPermissionsAreKept) {
  AtEveryMoment(
      in_place_, [] { chmod(kStored, 0600); },
      [] {
        return std::filesystem::status(kStored).permissions() ==
               std::filesystem::perms{0600};
      });
}

TEST_F(OtherWriters, ANewAttributeIsKept) {
  const auto tag = [] { return setxattr(kStored, "user.tag", "x", 1, 0); };
  if (tag() != 0) GTEST_SKIP() << "this file system has no user attributes";
  AtEveryMoment(in_place_, tag,
                [] { return getxattr(kStored, "user.tag", nullptr, 0) == 1; });
}

TEST_F(OtherWriters, AWriteThatKeepsTheSizeAndTheTimeIsKept) {
  const std::string same_size(RepairableFile().size(), 'x');
  const auto write = [&] {
    usleep(20'000);  // The kernel's clock for files may tick every 10 ms.
    Put(kStored, same_size);
    MakeOld();
  };
  EXPECT_EQ(Traced(in_place_, Before(SYS_fsync, write)).status, 74);
  EXPECT_EQ(Get(kStored), same_size);
}

TEST_F(OtherWriters, AnOutputThatIsNotTheInputIsGuardedToo) {
  Put("in", RepairableFile());
  const Words words = {"sanitize", "in", kStored};
  const auto write = [&] { RenameOver(theirs_); };
  EXPECT_THAT(Traced(words, Before(SYS_write, write)).err,
              HasSubstr("another program changed it meanwhile"));
  EXPECT_EQ(Get(kStored), theirs_);
  unlink(kStored);
  EXPECT_THAT(Traced(words, Before(SYS_write, write)).err,
              HasSubstr("another file took its name meanwhile"));
  EXPECT_EQ(Get(kStored), theirs_);
}

// A caller may well make the output's name with mkstemp, and keep it open.
TEST_F(OtherWriters, AnOutputThatIsNotTheInputMayBeOpen) {
  Put("in", RepairableFile());
  const UniqueFd held(open(kStored, O_WRONLY | O_CLOEXEC));
  EXPECT_EQ(Bmpsan({"sanitize", "in", kStored}).status, 0);
  EXPECT_EQ(Get(kStored), ValidFile());
}

TEST_F(OtherWriters, ASecondWriteBeforeTheFirstIsPutBackIsKeptToo) {
  int exchanges = 0;
  const Finished run = Traced(in_place_, [&](pid_t, uint64_t number) {
    if (number == SYS_renameat2) RenameOver(++exchanges == 1 ? "one" : "two");
    return exchanges < 2;
  });
  EXPECT_EQ(run.status, 74);
  const Words names = Tree("s");
  ASSERT_THAT(names, ElementsAre(StartsWith(".bmpsan-"), "a"));
  EXPECT_THAT(run.err, HasSubstr("kept beside it as " + names[0]));
  EXPECT_EQ(Get(kStored) + Get("s/" + names[0]), "onetwo");
}

TEST_F(OtherWriters, AnInterruptWaitsUntilTheirFileIsBack) {
  const Finished run = Traced(in_place_, [&](pid_t process, uint64_t number) {
    if (number != SYS_renameat2) return true;
    RenameOver(theirs_);
    kill(process, SIGTERM);
    return false;
  });
  EXPECT_EQ(run.status, -SIGTERM);
  EXPECT_THAT(Tree("s"), ElementsAre("a"));
  EXPECT_EQ(Get(kStored), theirs_);
}

TEST_F(OtherWriters, WithoutAnExchangeTheCheckStillFollowsTheSync) {
  const auto write = [&] { RenameOver(theirs_); };
  EXPECT_EQ(Traced(in_place_, Before(SYS_fsync, write), ForbidExchange).status,
            74);
  EXPECT_EQ(Get(kStored), theirs_);
  Reset();
  EXPECT_EQ(Bmpsan(in_place_, {.prepare = ForbidExchange}).status, 0);
  EXPECT_EQ(Get(kStored), ValidFile());
  EXPECT_THAT(Tree("s"), ElementsAre("a"));
}

// A link that appears with the first output stands in for a file system that
// takes two names for one.
TEST_F(OtherWriters, NoOutputReplacesAnotherOfTheSameRun) {
  std::filesystem::remove(kStored);
  Put("in/a", RepairableFile());
  Put("in/b", theirs_);
  const Finished run =
      Traced({"sanitize", "-j1", "--out-dir=s", "in"},
             [](pid_t, uint64_t) { return link(kStored, "s/b") != 0; });
  EXPECT_EQ(run.status, 74);
  EXPECT_THAT(run.err, HasSubstr("takes their two names for one"));
  EXPECT_EQ(Get("s/b"), ValidFile());
}

}  // namespace
}  // namespace bmpsan::test

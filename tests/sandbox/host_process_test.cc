// The sandbox in a program that forks, changes its user, is stopped, closes
// descriptors or runs short of them.

#include <fcntl.h>
#include <grp.h>
#include <sys/resource.h>
#include <sys/stat.h>
#include <sys/wait.h>
#include <unistd.h>

#include <atomic>
#include <chrono>
#include <csignal>
#include <cstdio>
#include <filesystem>
#include <fstream>
#include <functional>
#include <latch>
#include <memory>
#include <optional>
#include <set>
#include <string>
#include <thread>
#include <vector>

#include "absl/strings/match.h"
#include "bmpsan/sandbox.h"
#include "gmock/gmock.h"
#include "sandbox/rogue.h"
#include "support/fake_io.h"

namespace bmpsan::test {
namespace {

using sandbox::Sandbox;
using std::chrono::milliseconds;

constexpr uid_t kOtherId = 54322;
constexpr int kDescriptorsSearched = 256;

// Runs expectations in a process of their own, which a hang ends.
pid_t StartHost(const std::function<void()>& host) {
  std::fflush(nullptr);
  const pid_t pid = fork();
  if (pid != 0) return pid;
  alarm(30);
  host();
  std::fflush(nullptr);
  _exit(testing::Test::HasFailure() ? 1 : 0);
}

void ExpectSuccessOf(pid_t host) {
  int status = -1;
  ASSERT_EQ(waitpid(host, &status, 0), host);
  EXPECT_EQ(status, 0);
}

void InHost(const std::function<void()>& host) {
  ExpectSuccessOf(StartHost(host));
}

std::set<int> OpenDescriptors() {
  std::set<int> open;
  for (int fd = 0; fd < kDescriptorsSearched; ++fd) {
    if (fcntl(fd, F_GETFD) >= 0) open.insert(fd);
  }
  return open;
}

bool MapsSharedMemory() {
  std::ifstream maps("/proc/self/maps");
  for (std::string line; std::getline(maps, line);) {
    if (absl::StrContains(line, "memfd:bmpsan")) return true;
  }
  return false;
}

// A zombie has ended too.
bool HasEnded(pid_t child, int options = WNOHANG) {
  siginfo_t info = {};
  return waitid(P_PID, static_cast<id_t>(child), &info,
                WEXITED | WNOWAIT | options) != 0 ||
         info.si_pid == child;
}

// Checks a small file, and runs `action` in the middle of that call.
absl::Status CheckWhile(Sandbox& sandbox, const std::function<void()>& action,
                        const std::string& trigger = "nothing") {
  const FakeFile file(FileThatTriggers(trigger), [&](size_t, Bytes&) {
    action();
    return absl::OkStatus();
  });
  return sandbox.Check(file, {.embedded_decoder = &RogueDecoder()}).status();
}

class HostAsRoot : public testing::Test {
 protected:
  void SetUp() override {
    if (geteuid() != 0) GTEST_SKIP() << "it takes root";
  }
};

TEST_F(HostAsRoot, GetsNewWorkersWithNewCredentials) {
  for (int (*change)() : std::initializer_list<int (*)()>{
           [] { return setuid(kOtherId); }, [] { return seteuid(kOtherId); },
           [] { return setgid(kOtherId); },
           [] { return setgroups(1, &kOtherId); }}) {
    InHost([&] {
      Sandbox sandbox({.max_calls = 1000});
      const pid_t zygote = ZygoteOf(sandbox);
      const pid_t worker = WorkerOf(sandbox);
      ASSERT_EQ(change(), 0);
      EXPECT_NE(WorkerOf(sandbox), worker);
      EXPECT_TRUE(HasEnded(worker) && HasEnded(zygote));
    });
  }
}

TEST_F(HostAsRoot, LosesItsWorkersWithRootThoughNoCallFollows) {
  InHost([] {
    Sandbox sandbox({.max_calls = 1000});
    const pid_t zygote = ZygoteOf(sandbox);
    const pid_t worker = WorkerOf(sandbox);
    ASSERT_EQ(setuid(kOtherId), 0);
    EXPECT_TRUE(HasEnded(worker, 0) && HasEnded(zygote, 0));
  });
}

TEST_F(HostAsRoot, EndsAWorkerThatItMayNoLongerSignal) {
  InHost([] {
    Sandbox sandbox({.timeout = milliseconds(500)});
    const pid_t worker = WorkerOf(sandbox);
    const auto give_up_root = [] { ASSERT_EQ(setuid(kOtherId), 0); };
    EXPECT_FALSE(CheckWhile(sandbox, give_up_root, "spin").ok());
    EXPECT_TRUE(HasEnded(worker));
  });
}

TEST(Host, ForksAChildThatInheritsNothingOfTheSandbox) {
  const std::set<int> before = OpenDescriptors();
  const auto fork_and_look = [&] {
    ASSERT_TRUE(MapsSharedMemory());
    InHost([&] {
      EXPECT_EQ(OpenDescriptors(), before);
      EXPECT_FALSE(MapsSharedMemory());
    });
  };
  Sandbox sandbox({.max_calls = 1});
  for (int call = 0; call < 3; ++call) {
    EXPECT_TRUE(CheckWhile(sandbox, fork_and_look).ok());
    fork_and_look();
  }
}

// A sanitizer's allocator may be locked in the child of a threaded program.
#ifndef BMPSAN_SANITIZED
TEST(Host, ForksWhileAnotherThreadStartsWorkers) {
  const std::set<int> before = OpenDescriptors();
  std::atomic<bool> done = false;
  const std::jthread starter([&] {
    for (int call = 0; call < 20; ++call) {
      EXPECT_TRUE(sandbox::TryWorker({}).ok());
    }
    done = true;
  });
  while (!done && !HasFailure()) {
    const pid_t child = fork();
    if (child == 0) _exit(OpenDescriptors() != before || MapsSharedMemory());
    ExpectSuccessOf(child);
  }
}
#endif

TEST(Host, ThatIsStoppedDoesNotUseUpTheWorkersTime) {
  const pid_t host = StartHost([] {
    Sandbox sandbox({.timeout = milliseconds(1000)});
    const pid_t worker = WorkerOf(sandbox);
    kill(worker, SIGSTOP);  // So that the host is stopped while it waits.
    const std::jthread stopper([&] {
      std::this_thread::sleep_for(milliseconds(100));
      raise(SIGSTOP);
      kill(worker, SIGCONT);
    });
    EXPECT_EQ(Trigger(sandbox, "nothing"), "accepted");
  });
  ASSERT_EQ(waitpid(host, nullptr, WUNTRACED), host);
  std::this_thread::sleep_for(milliseconds(1100));
  kill(host, SIGCONT);
  ExpectSuccessOf(host);
}

// Closes the descriptors that are not in `hosts_own`, as a daemon does, and
// opens one empty file under all of their numbers.
class ReusedDescriptors {
 public:
  explicit ReusedDescriptors(const std::set<int>& hosts_own) {
    for (const int fd : OpenDescriptors()) {
      if (!hosts_own.contains(fd) && fd != fileno(file_)) {
        numbers_.push_back(dup2(fileno(file_), fd));
      }
    }
  }

  void ExpectUntouched() const {
    EXPECT_FALSE(numbers_.empty());
    struct stat file = {};
    ASSERT_EQ(fstat(fileno(file_), &file), 0);
    EXPECT_EQ(file.st_blocks, 0);
    for (const int fd : numbers_) {
      struct stat now = {};
      EXPECT_TRUE(fstat(fd, &now) == 0 && now.st_ino == file.st_ino) << fd;
    }
  }

 private:
  std::FILE* file_ = std::tmpfile();
  std::vector<int> numbers_;
};

TEST(Host, KeepsFilesThatHaveTheNumbersOfClosedDescriptors) {
  InHost([] {
    const std::set<int> own = OpenDescriptors();
    auto sandbox = std::make_unique<Sandbox>(sandbox::Config{.max_calls = 1});
    EXPECT_NE(WorkerOf(*sandbox), WorkerOf(*sandbox));
    const ReusedDescriptors reused(own);
    InHost([&] { reused.ExpectUntouched(); });
    EXPECT_EQ(Trigger(*sandbox, "nothing"), "accepted");
    sandbox.reset();
    reused.ExpectUntouched();
  });
}

TEST(Host, KeepsThemEvenIfItOpensThemDuringACall) {
  InHost([] {
    const std::set<int> own = OpenDescriptors();
    Sandbox sandbox({.max_calls = 1000});
    std::optional<ReusedDescriptors> reused;
    EXPECT_FALSE(CheckWhile(sandbox, [&] { reused.emplace(own); }).ok());
    reused.value().ExpectUntouched();
    EXPECT_EQ(Trigger(sandbox, "nothing"), "accepted");
  });
}

void LimitDescriptors(rlim_t count) {
  const rlimit limit = {count, count};
  ASSERT_EQ(setrlimit(RLIMIT_NOFILE, &limit), 0);
}

// Makes 32 slow calls at once, each through a sandbox of its own.
void CallInABurst(const std::function<void()>& meanwhile) {
  std::vector<std::jthread> threads(32);
  std::latch start(std::ssize(threads));
  for (std::jthread& thread : threads) {
    thread = std::jthread([&] {
      Sandbox sandbox(
          {.max_calls = 1, .keep_spare = false, .max_zygote_forks = 1});
      start.arrive_and_wait();
      EXPECT_EQ(CheckWhile(sandbox,
                           [&] {
                             std::this_thread::sleep_for(milliseconds(20));
                             meanwhile();
                           }),
                absl::OkStatus());
    });
  }
  threads.clear();
}

TEST(Host, CanOpenFilesDuringABurstOfCalls) {
  InHost([] {
    LimitDescriptors(64);
    CallInABurst([] { EXPECT_TRUE(std::ifstream("/dev/null").is_open()); });
  });
}

// UBSan needs two free descriptors to check an address.
#ifndef BMPSAN_SANITIZED
TEST(Host, ThatIsShortOfDescriptorsHasItsCallsWait) {
  InHost([] {
    LimitDescriptors(kDescriptorsSearched);
    while (OpenDescriptors().size() < kDescriptorsSearched - 16) {
      ASSERT_GE(open("/dev/null", O_RDONLY | O_CLOEXEC), 0);
    }
    CallInABurst([] {});
  });
}
#endif

TEST(Host, CanCancelACallThatWaitsForAWorker) {
  InHost([] {
    LimitDescriptors(24);  // Room for one call.
    Sandbox sandbox({.max_calls = 1000});
    const Bytes file = FileThatTriggers("nothing");
    const auto call_again = [&] {
      const std::set<int> before = OpenDescriptors();
      EXPECT_EQ(sandbox.Check(CancelledAfter(2, MemorySource(file))).status(),
                absl::CancelledError("enough"));
      EXPECT_EQ(OpenDescriptors(), before) << "it has started a worker";
    };
    EXPECT_TRUE(CheckWhile(sandbox, call_again).ok());
  });
}

TEST(Host, WritesOnlyToSharedMemoryThatIsReserved) {
  const auto reserved = [] {
    uint64_t bytes = 0;
    for (const auto& fd :
         std::filesystem::directory_iterator("/proc/self/fd")) {
      struct stat file = {};
      if (absl::StrContains(read_symlink(fd).string(), "memfd:bmpsan") &&
          stat(fd.path().c_str(), &file) == 0) {
        bytes += static_cast<uint64_t>(file.st_blocks) * 512;
      }
    }
    return bytes;
  };
  // The first goes along with its job, and the second is read in blocks.
  for (const uint32_t side : {300U, 1000U}) {
    const Bytes bytes = Build(MakeBitmap({.bits = 24}, side, side)).bytes;
    const FakeFile file(bytes, [&](size_t, Bytes&) {
      EXPECT_GE(reserved(), std::min<size_t>(bytes.size(), 1 << 20));
      return absl::OkStatus();
    });
    EXPECT_TRUE(Sandbox().Check(file).ok());
  }
}

}  // namespace
}  // namespace bmpsan::test

// Real workers, whose decoder does what it must not.

#include <fcntl.h>
#include <linux/filter.h>
#include <linux/seccomp.h>
#include <sys/mman.h>
#include <sys/personality.h>
#include <sys/prctl.h>
#include <sys/socket.h>
#include <sys/syscall.h>
#include <sys/wait.h>
#include <unistd.h>

#include <algorithm>
#include <cerrno>
#include <csignal>
#include <cstddef>
#include <cstdlib>
#include <filesystem>
#include <map>
#include <memory>
#include <new>
#include <string>
#include <thread>

#include "absl/strings/strip.h"
#include "bmpsan/sandbox.h"
#include "bmpsan/unique_fd.h"
#include "gmock/gmock.h"
#include "sandbox/launch.h"
#include "sandbox/rogue.h"
#include "sandbox/shared_memory.h"
#include "support/fake_io.h"

namespace bmpsan::test {
namespace {

constexpr size_t kLargeBlock = size_t{256} << 20;
[[maybe_unused]] constexpr int kX32Bit = 1 << 30;

bool Maps(size_t size, int protection, int flags, int fd = -1) {
  return mmap(nullptr, size, protection, flags, fd, 0) != MAP_FAILED;
}

// Each is harmless where it is allowed.
const std::map<std::string, void (*)()>& ForbiddenActions() {
  static const std::map<std::string, void (*)()> actions = {
      {"open", [] { open("/dev/null", O_RDONLY); }},
      {"socket", [] { socket(AF_UNIX, SOCK_STREAM, 0); }},
      {"fork", [] { fork() == 0 ? _exit(0) : void(); }},
      {"exec", [] { execl("/bin/true", "true", nullptr); }},
      {"signal the parent", [] { kill(getppid(), 0); }},
      {"signal a thread", [] { syscall(SYS_tgkill, getpid(), getpid(), 0); }},
      {"map code", [] { Maps(1, PROT_EXEC, MAP_PRIVATE | MAP_ANONYMOUS); }},
      {"map shared", [] { Maps(1, PROT_READ, MAP_SHARED | MAP_ANONYMOUS); }},
      {"map a file", [] { Maps(1, PROT_READ, MAP_PRIVATE, 0); }},
      {"make code", [] { mprotect(nullptr, 0, PROT_EXEC); }},
      {"signal any thread", [] { syscall(SYS_tkill, getpid(), 0); }},
      {"cut the lifeline", [] { fcntl(sandbox::kLifelineFd, F_SETFL, 0); }},
      {"read elsewhere", [] { syscall(SYS_read, 7, nullptr, 0); }},
#ifdef __x86_64__
      {"call as x32", [] { syscall(kX32Bit | SYS_getpid); }},
#endif
  };
  return actions;
}

constexpr uint8_t kSecret = 0xA5;

// Searches all of the shared memory, in whose first page `stream` lies.
int64_t CountSecrets(absl::Span<const uint8_t> stream) {
  const uint8_t* start =
      stream.data() - reinterpret_cast<uintptr_t>(stream.data()) % 4096;
  return std::count(start, start + sandbox::kSharedSize, kSecret);
}

class Rogue final : public EmbeddedDecoder {
 public:
  absl::StatusOr<EmbeddedPicture> DecodePicture(
      Compression /*format*/, absl::Span<const uint8_t> stream, uint32_t width,
      uint32_t height) const override {
    const std::string action(stream.begin(), std::ranges::find(stream, 0));
    if (ForbiddenActions().contains(action)) ForbiddenActions().at(action)();
    if (absl::string_view path = action;
        absl::ConsumePrefix(&path, "create ")) {
      const UniqueFd file(creat(path.data(), 0600));
    }
    if (action == "abort") std::abort();
    if (action == "exit") _exit(0);
    for (const volatile bool spins = action == "spin"; spins;) {
    }
    if (action == "map much" &&
        !Maps(kLargeBlock, PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS)) {
      std::get_new_handler()();
    }
    if (action == "advise") {
      const bool refused = madvise(nullptr, 0, MADV_HUGEPAGE) != 0 &&
                           madvise(nullptr, 0, MADV_FREE) != 0;
      return absl::UnknownError(refused ? "refused" : "followed");
    }
    if (action == "tell the tunables") {
      return absl::UnknownError(
          absl::NullSafeStringView(std::getenv("GLIBC_TUNABLES")));
    }
    if (action == "tell the process") {
      return absl::UnknownError(std::to_string(getpid()));
    }
    if (action == "tell the layout") {
      return absl::UnknownError(std::to_string(
          reinterpret_cast<uintptr_t>(__builtin_frame_address(0))));
    }
    if (action == "tell the zygote") {
      return absl::UnknownError(std::to_string(zygote_));
    }
    if (action == "count the secrets") {
      return absl::UnknownError(std::to_string(CountSecrets(stream)));
    }
    if (action == "count the files") {
      return absl::UnknownError(std::to_string(++files_));
    }
    if (action == "tell the environment") {
      return absl::UnknownError(std::getenv("SECRET") ? "seen" : "not there");
    }
    return EmbeddedPicture{.rgba = Bytes(size_t{4} * width * height, 0xFF)};
  }

 private:
  const pid_t zygote_ = getpid();  // This is made before any fork.
  mutable int files_ = 0;
};

}  // namespace

const EmbeddedDecoder& RogueDecoder() {
  static Rogue rogue;
  return rogue;
}

Bytes FileThatTriggers(const std::string& action) {
  const File file = Build(MakeBitmap({.bits = 24}, 32, 8));
  return file.Set("biCompression", 5)
      .Set("biBitCount", 0)
      .Put(file.Find(Part::kPixels).offset,
           Bytes(action.c_str(), action.c_str() + action.size() + 1))
      .bytes;
}

using sandbox::Sandbox;

std::string Trigger(Sandbox& sandbox, const std::string& action) {
  FakeSink sink(/*can_discard=*/true);
  const absl::StatusOr<Report> report =
      sandbox.Sanitize(FakeFile(FileThatTriggers(action)), sink,
                       {.embedded_decoder = &RogueDecoder()});
  EXPECT_EQ(sink.bytes().empty(), !report.ok() || !report->accepted());
  if (!report.ok()) {
    EXPECT_TRUE(absl::IsInternal(report.status())) << report.status();
    return std::string{report.status().message()};
  }
  return report->accepted() ? "accepted" : report->diagnostics.back().message;
}

int64_t Ask(Sandbox& sandbox, const std::string& question) {
  const std::string message = Trigger(sandbox, question);
  return std::stoll(message.substr(message.rfind(' ')));
}

pid_t WorkerOf(Sandbox& sandbox) {
  return static_cast<pid_t>(Ask(sandbox, "tell the process"));
}

pid_t ZygoteOf(Sandbox& sandbox) {
  return static_cast<pid_t>(Ask(sandbox, "tell the zygote"));
}

namespace {

using testing::HasSubstr;

#ifdef __GLIBC__
constexpr char kAborted[] = "the worker died of SIGABRT";
#else
constexpr char kAborted[] = "the worker died of SIG";  // By the processor.
#endif

void KillAndAwait(pid_t child) {
  ASSERT_EQ(kill(child, SIGKILL), 0);
  siginfo_t info = {};
  ASSERT_EQ(waitid(P_PID, static_cast<id_t>(child), &info, WEXITED | WNOWAIT),
            0);
}

bool HasChildren() {
  siginfo_t info = {};
  return waitid(P_ALL, 0, &info, WEXITED | WNOHANG | WNOWAIT) == 0;
}

TEST(Confinement, StopsEveryForbiddenCallAndGoesOn) {
  Sandbox sandbox({.max_calls = 1000});
  for (const auto& [action, unused] : ForbiddenActions()) {
    EXPECT_EQ(Trigger(sandbox, action),
              "the worker made a forbidden system call")
        << action;
    EXPECT_EQ(Trigger(sandbox, "nothing"), "accepted") << action;
  }
}

TEST(Confinement, StopsTheCallBeforeItHasAnEffect) {
  const std::string path =
      testing::TempDir() + "bmpsan-rogue-" + std::to_string(getpid());
  Sandbox sandbox({.max_calls = 1000});
  EXPECT_THAT(Trigger(sandbox, "create " + path), HasSubstr("forbidden"));
  EXPECT_FALSE(std::filesystem::exists(path));

  ASSERT_TRUE(Check(FakeFile(FileThatTriggers("create " + path)),
                    {.embedded_decoder = &RogueDecoder()})
                  .ok());
  EXPECT_TRUE(std::filesystem::remove(path)) << "unconfined, it does work";
}

TEST(Confinement, NamesACrash) {
  Sandbox sandbox({.max_calls = 1000});
  EXPECT_THAT(Trigger(sandbox, "abort"), HasSubstr(kAborted));
  EXPECT_EQ(Trigger(sandbox, "exit"), "the worker exited with status 0");
  EXPECT_EQ(Trigger(sandbox, "nothing"), "accepted");
}

TEST(Confinement, CapsTime) {
  Sandbox sandbox(
      {.timeout = std::chrono::milliseconds(500), .keep_spare = false});
  EXPECT_THAT(Trigger(sandbox, "spin"),
              HasSubstr("the worker took over 0.5 s"));
  EXPECT_FALSE(HasChildren()) << "the worker is left";
}

TEST(Confinement, EndsAWorkerWhoseCallIsCancelled) {
  Sandbox sandbox({.keep_spare = false});
  const Bytes file = FileThatTriggers("spin");
  EXPECT_EQ(sandbox
                .Check(CancelledAfter(5, MemorySource(file)),
                       {.embedded_decoder = &RogueDecoder()})
                .status(),
            absl::CancelledError("enough"));
  EXPECT_FALSE(HasChildren()) << "the worker is left";
}

TEST(Confinement, CapsMemory) {
  Sandbox tight({.max_memory = kLargeBlock / 2});
  EXPECT_EQ(Trigger(tight, "map much"), "the worker ran out of memory");
  EXPECT_EQ(Trigger(tight, "nothing"), "accepted");
  Sandbox roomy({.max_memory = kLargeBlock * 2});
  EXPECT_EQ(Trigger(roomy, "map much"), "accepted");
}

TEST(Confinement, KeepsBackTheEnvironment) {
  setenv("SECRET", "1", /*replace=*/1);
  Sandbox sandbox({.max_calls = 1000});
  EXPECT_THAT(Trigger(sandbox, "tell the environment"), HasSubstr("not there"));
}

#ifndef BMPSAN_SANITIZED
TEST(Confinement, LetsMallocLiveWithoutItsAdvice) {
  Sandbox sandbox({.max_calls = 1000});
  EXPECT_THAT(Trigger(sandbox, "advise"), HasSubstr("refused"));
}
#endif

TEST(Confinement, KeepsMallocFromLookingForHugePages) {
  setenv("GLIBC_TUNABLES", "glibc.malloc.hugetlb=1", /*replace=*/1);
  Sandbox sandbox({.max_calls = 1000});
  EXPECT_THAT(Trigger(sandbox, "tell the tunables"), HasSubstr("hugetlb=0"));
  unsetenv("GLIBC_TUNABLES");
}

// Triggers `action` as on a system where the system call `call` gives `error`.
// A filter does that, and binds only one new thread and what it starts.
std::string TriggerWithout(uint32_t call, uint32_t error,
                           const std::string& action) {
  std::string result;
  std::thread([&] {
    sock_filter steps[] = {
        BPF_STMT(BPF_LD | BPF_W | BPF_ABS, offsetof(seccomp_data, nr)),
        BPF_JUMP(BPF_JMP | BPF_JEQ | BPF_K, call, 0, 1),
        BPF_STMT(BPF_RET | BPF_K, SECCOMP_RET_ERRNO | error),
        BPF_STMT(BPF_RET | BPF_K, SECCOMP_RET_ALLOW)};
    const sock_fprog program = {std::size(steps), steps};
    ASSERT_EQ(prctl(PR_SET_NO_NEW_PRIVS, 1, 0, 0, 0), 0);
    ASSERT_EQ(prctl(PR_SET_SECCOMP, SECCOMP_MODE_FILTER, &program), 0);
    Sandbox sandbox({.max_calls = 1000});
    result = Trigger(sandbox, action);
  }).join();
  return result;
}

// gVisor answers so when it is asked which actions it has.
TEST(OtherKernels, ThatRefuseTheProbeForActionsStillConfine) {
  EXPECT_EQ(TriggerWithout(SYS_seccomp, EINVAL, "nothing"), "accepted");
  EXPECT_EQ(TriggerWithout(SYS_seccomp, EINVAL, "open"),
            "the worker made a forbidden system call");
}

TEST(OtherKernels, ThatRefusePrctlFailClosedAndSayWhatIsNeeded) {
  for (const int error : {EPERM, EINVAL, ENOSYS}) {
    EXPECT_THAT(
        TriggerWithout(SYS_prctl, static_cast<uint32_t>(error), "nothing"),
        testing::AllOf(HasSubstr("sandbox: it is not available on this system"),
                       HasSubstr("seccomp filters")));
  }
}

TEST(OtherKernels, ThatHaveNoMemoryToShareFailTheCall) {
  EXPECT_THAT(TriggerWithout(SYS_fallocate, ENOSPC, "nothing"),
              HasSubstr("cannot reserve shared memory"));
}

TEST(Workers, AreReusedUntilWornOut) {
  Sandbox sandbox({.max_calls = 2});
  const pid_t first = WorkerOf(sandbox);
  EXPECT_EQ(WorkerOf(sandbox), first);
  EXPECT_NE(WorkerOf(sandbox), first);
}

TEST(Workers, ThatDieIdleCostNoCall) {
  Sandbox sandbox({.max_calls = 1000});
  const pid_t first = WorkerOf(sandbox);
  KillAndAwait(first);
  EXPECT_NE(WorkerOf(sandbox), first);
}

TEST(Workers, OutliveTheThreadThatStartedThem) {
  Sandbox sandbox({.max_calls = 1000});
  pid_t first = 0;
  std::thread([&] { first = WorkerOf(sandbox); }).join();
  EXPECT_EQ(WorkerOf(sandbox), first);
}

// The worker is stopped, so it cannot be leaving of its own accord.
TEST(Workers, DieWithTheirParent) {
  ASSERT_EQ(prctl(PR_SET_CHILD_SUBREAPER, 1), 0);
  const pid_t parent = fork();
  if (parent == 0) {
    Sandbox sandbox({.max_calls = 1000});
    const pid_t worker = WorkerOf(sandbox);
    kill(worker, SIGSTOP);
    waitpid(worker, nullptr, WUNTRACED);
    raise(SIGKILL);
  }
  ASSERT_EQ(waitpid(parent, nullptr, 0), parent);
  int ended = 0;
  for (int status = 0; wait(&status) > 0; ++ended) {
    // The zygote may see its socket close first.
    EXPECT_TRUE(!WIFSIGNALED(status) || WTERMSIG(status) == SIGKILL);
  }
  EXPECT_EQ(ended, 2);
}

TEST(Workers, DieWithAParentWhoseForkLivesOn) {
  ASSERT_EQ(prctl(PR_SET_CHILD_SUBREAPER, 1), 0);
  const pid_t parent = fork();
  if (parent == 0) {
    setpgid(0, 0);
    Sandbox sandbox({.max_calls = 1000});
    std::thread([&] { WorkerOf(sandbox); }).join();
    if (fork() == 0) {
      sleep(60);
      _exit(0);
    }
    raise(SIGKILL);
  }
  ASSERT_EQ(waitpid(parent, nullptr, 0), parent);
  for (int ended = 0; ended < 2; ++ended) {
    int status = 0;
    ASSERT_GT(wait(&status), 0);
    EXPECT_TRUE(WIFSIGNALED(status)) << "the fork has ended first";
  }
  ASSERT_EQ(kill(-parent, SIGKILL), 0);
  EXPECT_GT(waitpid(-parent, nullptr, 0), 0);
}

TEST(Workers, ThatAreFreshRememberNoFile) {
  Sandbox reused({.max_calls = 1000});
  Sandbox fresh;
  for (int call = 1; call <= 3; ++call) {
    EXPECT_EQ(Ask(reused, "count the files"), call);
    EXPECT_EQ(Ask(fresh, "count the files"), 1);
  }
}

TEST(Workers, FindNothingOfEarlierFilesInTheSharedMemory) {
  Sandbox sandbox({.max_calls = 1});
  // The trigger's own pixels may have that value.
  const int64_t own =
      std::ranges::count(FileThatTriggers("count the secrets"), kSecret);
  for (const uint32_t side : {20U, 500U, 1000U}) {
    Bitmap secret = MakeBitmap({.bits = 24}, side, side);
    std::ranges::fill(secret.samples, kSecret * 0x010101);
    FakeSink sink(/*can_discard=*/true);
    ASSERT_TRUE(sandbox.Sanitize(MemorySource(Build(secret).bytes), sink).ok());
    // The memory comes round again within a few calls.
    for (int call = 0; call < 4; ++call) {
      EXPECT_EQ(Ask(sandbox, "count the secrets"), own) << side;
    }
  }
}

// Otherwise the host's next log line would go to a worker.
TEST(Workers, NeverTakeThePlaceOfAClosedStandardStream) {
  const auto run_host = [] {
    constexpr int kStreams[] = {STDIN_FILENO, STDOUT_FILENO, STDERR_FILENO};
    std::ranges::for_each(kStreams, close);
    Sandbox sandbox({.max_calls = 1});
    for (int call = 0; call < 3; ++call) {
      if (Trigger(sandbox, "nothing") != "accepted") return 1;
      for (const int stream : kStreams) {
        if (fcntl(stream, F_GETFD) >= 0) return 2;
      }
    }
    return 0;
  };
  const pid_t host = fork();
  if (host == 0) _exit(run_host());
  int status = -1;
  ASSERT_EQ(waitpid(host, &status, 0), host);
  EXPECT_EQ(status, 0);
}

TEST(Workers, AndSparesEndWithTheSandbox) {
  {
    Sandbox sandbox({.max_calls = 1});
    EXPECT_NE(WorkerOf(sandbox), WorkerOf(sandbox));
  }
  EXPECT_FALSE(HasChildren());
}

TEST(Workers, AreNotSharedWithAFork) {
  auto sandbox = std::make_unique<Sandbox>(sandbox::Config{.max_calls = 1000});
  const pid_t worker = WorkerOf(*sandbox);
  const pid_t child = fork();
  if (child == 0) {
    const bool has_its_own = WorkerOf(*sandbox) != worker;
    sandbox.reset();
    _exit(has_its_own ? 0 : 1);
  }
  int status = -1;
  ASSERT_EQ(waitpid(child, &status, 0), child);
  EXPECT_EQ(status, 0);
  EXPECT_EQ(WorkerOf(*sandbox), worker);
}

TEST(Zygotes, AreReplacedAfterACrash) {
  Sandbox sandbox({.max_calls = 1, .max_zygote_age = std::chrono::hours(1)});
  const pid_t first = ZygoteOf(sandbox);
  const int64_t layout = Ask(sandbox, "tell the layout");
  EXPECT_EQ(ZygoteOf(sandbox), first);
  EXPECT_EQ(Ask(sandbox, "tell the layout"), layout);
  EXPECT_THAT(Trigger(sandbox, "abort"), HasSubstr(kAborted));
  EXPECT_NE(ZygoteOf(sandbox), first);
  if ((personality(0xFFFFFFFF) & ADDR_NO_RANDOMIZE) == 0) {
    EXPECT_NE(Ask(sandbox, "tell the layout"), layout);
  }
}

TEST(Zygotes, AreReplacedAtIntervals) {
  Sandbox counted({.max_calls = 1, .max_zygote_forks = 2});
  const pid_t first = ZygoteOf(counted);
  EXPECT_EQ(ZygoteOf(counted), first);
  EXPECT_NE(ZygoteOf(counted), first);
  Sandbox timed({.max_calls = 1, .max_zygote_age = {}});
  EXPECT_NE(ZygoteOf(timed), ZygoteOf(timed));
}

TEST(Zygotes, ThatDieCostNoCall) {
  for (const bool keep_spare : {true, false}) {
    Sandbox sandbox({.max_calls = 1, .keep_spare = keep_spare});
    const pid_t first = ZygoteOf(sandbox);
    KillAndAwait(first);
    EXPECT_EQ(Trigger(sandbox, "nothing"), "accepted");
    EXPECT_NE(ZygoteOf(sandbox), first);
  }
}

TEST(Workers, ThatCannotStartFailClosed) {
  Sandbox missing({.program = "/nonexistent"});
  EXPECT_EQ(
      Trigger(missing, "nothing"),
      "cannot start the sandbox: /nonexistent: No such file or directory");
  Sandbox other({.program = "/bin/true"});
  EXPECT_EQ(Trigger(other, "nothing"),
            "cannot start the sandbox: the worker exited with status 0");
}

}  // namespace
}  // namespace bmpsan::test

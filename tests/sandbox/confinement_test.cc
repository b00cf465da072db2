// Real workers, whose decoder does what it must not.

#include <fcntl.h>
#include <sys/mman.h>
#include <sys/prctl.h>
#include <sys/socket.h>
#include <sys/syscall.h>
#include <sys/wait.h>
#include <unistd.h>

#include <algorithm>
#include <csignal>
#include <cstdlib>
#include <filesystem>
#include <map>
#include <new>
#include <string>
#include <thread>

#include "absl/strings/strip.h"
#include "bmpsan/sandbox.h"
#include "bmpsan/unique_fd.h"
#include "gmock/gmock.h"
#include "sandbox/launch.h"
#include "sandbox/rogue.h"
#include "support/fake_io.h"

namespace bmpsan::test {
namespace {

constexpr size_t kLargeBlock = size_t{256} << 20;

bool Maps(size_t size, int protection, int flags, int fd = -1) {
  return mmap(nullptr, size, protection, flags, fd, 0) != MAP_FAILED;
}

// Each is harmless where it is allowed.
const std::map<std::string, void (*)()>& ForbiddenDeeds() {
  static const std::map<std::string, void (*)()> deeds = {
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
      {"cut the lifeline", [] { fcntl(sandbox::kLifelineFd, F_SETFL, 0); }},
      {"read elsewhere", [] { syscall(SYS_read, 7, nullptr, 0); }},
#ifdef __x86_64__
      {"call as x32", [] { syscall(__X32_SYSCALL_BIT | SYS_getpid); }},
#endif
  };
  return deeds;
}

class Rogue final : public EmbeddedDecoder {
 public:
  absl::Status Decode(Compression /*format*/, absl::Span<const uint8_t> stream,
                      uint32_t /*width*/, uint32_t /*height*/,
                      absl::Span<uint8_t> rgba) const override {
    const std::string deed(stream.begin(), std::ranges::find(stream, 0));
    if (ForbiddenDeeds().contains(deed)) ForbiddenDeeds().at(deed)();
    if (absl::string_view path = deed; absl::ConsumePrefix(&path, "create ")) {
      const UniqueFd file(creat(path.data(), 0600));
    }
    if (deed == "abort") std::abort();
    if (deed == "exit") _exit(0);
    for (const volatile bool spins = deed == "spin"; spins;) {
    }
    if (deed == "map much" &&
        !Maps(kLargeBlock, PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS)) {
      std::get_new_handler()();
    }
    if (deed == "tell the process") {
      return absl::UnknownError(std::to_string(getpid()));
    }
    if (deed == "tell the environment") {
      return absl::UnknownError(std::getenv("SECRET") ? "seen" : "not there");
    }
    std::ranges::fill(rgba, 0xFF);
    return absl::OkStatus();
  }
};

}  // namespace

const EmbeddedDecoder& RogueDecoder() {
  static const Rogue rogue;
  return rogue;
}

Bytes FileThatOrders(const std::string& deed) {
  const File file = Build(MakeBitmap({.bits = 24}, 32, 8));
  return file.Set("biCompression", 5)
      .Set("biBitCount", 0)
      .Put(file.Find(Part::kPixels).offset,
           Bytes(deed.c_str(), deed.c_str() + deed.size() + 1))
      .bytes;
}

namespace {

using sandbox::Sandbox;
using testing::HasSubstr;

// The failure, or else the last diagnostic, or else the verdict.
std::string Order(Sandbox& sandbox, const std::string& deed) {
  FakeSink sink(/*can_discard=*/true);
  const absl::StatusOr<Report> report =
      sandbox.Sanitize(FakeFile(FileThatOrders(deed)), sink,
                       {.embedded_decoder = &RogueDecoder()});
  EXPECT_EQ(sink.bytes().empty(), !report.ok() || !report->accepted());
  if (!report.ok()) {
    EXPECT_TRUE(absl::IsInternal(report.status())) << report.status();
    return std::string{report.status().message()};
  }
  return report->accepted() ? "accepted" : report->diagnostics.back().message;
}

pid_t WorkerOf(Sandbox& sandbox) {
  const std::string message = Order(sandbox, "tell the process");
  return std::stoi(message.substr(message.rfind(' ')));
}

TEST(Confinement, StopsEveryForbiddenCallAndGoesOn) {
  Sandbox sandbox;
  for (const auto& [deed, unused] : ForbiddenDeeds()) {
    EXPECT_EQ(Order(sandbox, deed), "the worker made a forbidden system call")
        << deed;
    EXPECT_EQ(Order(sandbox, "nothing"), "accepted") << deed;
  }
}

TEST(Confinement, StopsTheCallBeforeItHasAnEffect) {
  const std::string path =
      testing::TempDir() + "bmpsan-rogue-" + std::to_string(getpid());
  Sandbox sandbox;
  EXPECT_THAT(Order(sandbox, "create " + path), HasSubstr("forbidden"));
  EXPECT_FALSE(std::filesystem::exists(path));

  ASSERT_TRUE(Check(FakeFile(FileThatOrders("create " + path)),
                    {.embedded_decoder = &RogueDecoder()})
                  .ok());
  EXPECT_TRUE(std::filesystem::remove(path)) << "unconfined, it does work";
}

TEST(Confinement, NamesACrash) {
  Sandbox sandbox;
  EXPECT_EQ(Order(sandbox, "abort"), "the worker died of SIGABRT");
  EXPECT_EQ(Order(sandbox, "exit"), "the worker exited with status 0");
  EXPECT_EQ(Order(sandbox, "nothing"), "accepted");
}

TEST(Confinement, CapsTime) {
  Sandbox sandbox({.timeout = std::chrono::milliseconds(500)});
  EXPECT_THAT(Order(sandbox, "spin"), HasSubstr("the worker took over 0.5 s"));
  EXPECT_EQ(waitpid(-1, nullptr, WNOHANG), -1) << "the worker is left";
}

TEST(Confinement, CapsMemory) {
  Sandbox tight({.max_memory = kLargeBlock / 2});
  EXPECT_EQ(Order(tight, "map much"), "the worker ran out of memory");
  EXPECT_EQ(Order(tight, "nothing"), "accepted");
  Sandbox roomy({.max_memory = kLargeBlock * 2});
  EXPECT_EQ(Order(roomy, "map much"), "accepted");
}

TEST(Confinement, KeepsBackTheEnvironment) {
  setenv("SECRET", "1", /*replace=*/1);
  Sandbox sandbox;
  EXPECT_THAT(Order(sandbox, "tell the environment"), HasSubstr("not there"));
}

TEST(Workers, AreReusedUntilWornOut) {
  Sandbox sandbox({.max_calls = 2});
  const pid_t first = WorkerOf(sandbox);
  EXPECT_EQ(WorkerOf(sandbox), first);
  EXPECT_NE(WorkerOf(sandbox), first);
}

TEST(Workers, ThatDieIdleCostNoCall) {
  Sandbox sandbox;
  const pid_t first = WorkerOf(sandbox);
  ASSERT_EQ(kill(first, SIGKILL), 0);
  siginfo_t info = {};
  ASSERT_EQ(waitid(P_PID, static_cast<id_t>(first), &info, WEXITED | WNOWAIT),
            0);
  EXPECT_NE(WorkerOf(sandbox), first);
}

TEST(Workers, OutliveTheThreadThatStartedThem) {
  Sandbox sandbox;
  pid_t first = 0;
  std::thread([&] { first = WorkerOf(sandbox); }).join();
  EXPECT_EQ(WorkerOf(sandbox), first);
}

// The worker is stopped, so it cannot be leaving of its own accord.
TEST(Workers, DieWithTheirParent) {
  ASSERT_EQ(prctl(PR_SET_CHILD_SUBREAPER, 1), 0);
  const pid_t parent = fork();
  if (parent == 0) {
    Sandbox sandbox;
    const pid_t worker = WorkerOf(sandbox);
    kill(worker, SIGSTOP);
    waitpid(worker, nullptr, WUNTRACED);
    raise(SIGKILL);
  }
  ASSERT_EQ(waitpid(parent, nullptr, 0), parent);
  int status = 0;
  ASSERT_GT(wait(&status), 0);
  EXPECT_TRUE(WIFSIGNALED(status) && WTERMSIG(status) == SIGKILL);
}

TEST(Workers, ThatCannotStartFailClosed) {
  Sandbox missing({.program = "/nonexistent"});
  EXPECT_EQ(
      Order(missing, "nothing"),
      "cannot start the sandbox: /nonexistent: No such file or directory");
  Sandbox other({.program = "/bin/true"});
  EXPECT_EQ(Order(other, "nothing"),
            "cannot start the sandbox: the worker exited with status 0");
}

}  // namespace
}  // namespace bmpsan::test

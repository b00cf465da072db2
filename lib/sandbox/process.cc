#include "sandbox/process.h"

#include <fcntl.h>
#include <poll.h>
#include <spawn.h>
#include <sys/socket.h>
#include <sys/wait.h>
#include <unistd.h>

#include <algorithm>
#include <cerrno>
#include <csignal>
#include <cstring>
#include <string>
#include <utility>
#include <vector>

#include "absl/cleanup/cleanup.h"
#include "absl/strings/match.h"
#include "absl/strings/str_cat.h"
#include "pipeline/try.h"
#include "sandbox/launch.h"

namespace bmpsan::sandbox {
namespace {

// For a signal that has been blocked or ignored here, the worker gets the
// default. In a group of its own, it is spared the terminal's interrupt.
constexpr int16_t kSpawnFlags =
    POSIX_SPAWN_SETSIGMASK | POSIX_SPAWN_SETSIGDEF | POSIX_SPAWN_SETPGROUP;

// The environment may hold secrets. A worker needs only to find its libraries.
std::vector<char*> WorkerEnvironment() {
  std::vector<char*> kept;
  for (char** entry = environ; entry != nullptr && *entry != nullptr; ++entry) {
    if (absl::StartsWith(*entry, "LD_LIBRARY_PATH=")) kept.push_back(*entry);
  }
  kept.push_back(nullptr);
  return kept;
}

// Returns an error number, as posix_spawn does.
int SpawnWorker(const Config& config, int socket, int lifeline, pid_t& pid) {
  posix_spawn_file_actions_t actions;
  posix_spawnattr_t attributes;
  posix_spawn_file_actions_init(&actions);
  posix_spawnattr_init(&attributes);
  const absl::Cleanup destroy = [&] {
    posix_spawn_file_actions_destroy(&actions);
    posix_spawnattr_destroy(&attributes);
  };
  if (posix_spawn_file_actions_adddup2(&actions, socket, kSocketFd) != 0 ||
      posix_spawn_file_actions_adddup2(&actions, lifeline, kLifelineFd) != 0) {
    return ENOMEM;
  }
  sigset_t signals;
  sigemptyset(&signals);
  posix_spawnattr_setsigmask(&attributes, &signals);
  sigfillset(&signals);
  posix_spawnattr_setsigdefault(&attributes, &signals);
  posix_spawnattr_setflags(&attributes, kSpawnFlags);

  std::string name = kWorkerName;
  std::string memory = absl::StrCat(config.max_memory);
  char* const arguments[] = {name.data(), memory.data(), nullptr};
  return posix_spawn(&pid, config.program.c_str(), &actions, &attributes,
                     arguments, WorkerEnvironment().data());
}

std::string CauseOfDeath(int status) {
  if (WIFSIGNALED(status)) {
    const int signal = WTERMSIG(status);
    if (signal == SIGSYS) return "made a forbidden system call";
    return absl::StrCat("died of SIG",
                        absl::NullSafeStringView(sigabbrev_np(signal)));
  }
  if (WEXITSTATUS(status) == kOutOfMemoryStatus) return "ran out of memory";
  return absl::StrCat("exited with status ", WEXITSTATUS(status));
}

}  // namespace

absl::StatusOr<std::unique_ptr<Process>> Process::Start(const Config& config) {
  auto process = std::make_unique<Process>(config);
  process->time_left_ = config.timeout;
  absl::Status status = process->Spawn();
  if (status.ok()) status = AwaitReady(process->channel_);
  if (status.ok()) return process;
  return absl::InternalError(
      absl::StrCat("cannot start the sandbox: ", status.message()));
}

// A new image, not a bare fork, which would hold a copy of our memory.
absl::Status Process::Spawn() {
  int ends[2];
  if (socketpair(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0, ends) != 0) {
    return absl::ErrnoToStatus(errno, "socketpair");
  }
  socket_ = UniqueFd(ends[0]);
  const UniqueFd their_socket(ends[1]);
  // If the system lets a whole chunk fit, it crosses in one turn.
  for (const int end : ends) {
    const int size = kMaxChunk;
    setsockopt(end, SOL_SOCKET, SO_SNDBUF, &size, sizeof size);
  }
  if (pipe2(ends, O_CLOEXEC) != 0) return absl::ErrnoToStatus(errno, "pipe");
  const UniqueFd their_lifeline(ends[0]);
  lifeline_ = UniqueFd(ends[1]);

  pid_t pid = 0;
  const int error =
      SpawnWorker(config_, their_socket.get(), their_lifeline.get(), pid);
  if (error == 0) pid_ = pid;
  return absl::ErrnoToStatus(error, config_.program);
}

Process::~Process() { Reap().IgnoreError(); }

absl::Status Process::Reap() {
  const pid_t pid = std::exchange(pid_, 0);
  int status = 0;
  // If the host program has reaped the worker, the id may be another's by now.
  pid_t reaped = pid > 0 ? waitpid(pid, &status, WNOHANG) : -1;
  if (reaped == 0) {
    kill(pid, SIGKILL);
    reaped = static_cast<pid_t>(TEMP_FAILURE_RETRY(waitpid(pid, &status, 0)));
  }
  return absl::InternalError(
      absl::StrCat("the worker ", reaped > 0 ? CauseOfDeath(status) : "died"));
}

absl::StatusOr<Inspection> Process::Run(const Call& call) {
  ++calls_;
  time_left_ = config_.timeout;
  return Converse(channel_, call);
}

bool Process::IsQuiet() const {
  pollfd socket = {.fd = socket_.get(), .events = POLLIN, .revents = 0};
  return poll(&socket, 1, /*timeout=*/0) == 0;
}

absl::StatusOr<size_t> Process::Transfer(
    int16_t event, absl::FunctionRef<ssize_t()> transfer) {
  const Clock::time_point deadline = Clock::now() + time_left_;
  while (time_left_ > Clock::duration::zero()) {
    const ssize_t count = transfer();
    if (count == 0 || (count < 0 && errno != EAGAIN && errno != EINTR)) {
      return Reap();
    }
    if (count < 0) {
      const auto wait = std::chrono::ceil<std::chrono::milliseconds>(
          std::min<Clock::duration>(time_left_, std::chrono::hours(1)));
      pollfd socket = {.fd = socket_.get(), .events = event, .revents = 0};
      poll(&socket, 1, static_cast<int>(wait.count()));
    }
    time_left_ = deadline - Clock::now();
    if (count > 0) return static_cast<size_t>(count);
  }
  return absl::InternalError(absl::StrCat(
      "the worker took over ",
      std::chrono::duration<double>(config_.timeout).count(), " s"));
}

absl::StatusOr<size_t> Process::ReadSome(MutableBytes out) {
  return Transfer(POLLIN, [&] {
    return recv(socket_.get(), out.data(), out.size(), MSG_DONTWAIT);
  });
}

absl::Status Process::WriteAll(Bytes bytes) {
  while (!bytes.empty()) {
    const absl::StatusOr<size_t> sent = Transfer(POLLOUT, [&] {
      return send(socket_.get(), bytes.data(), bytes.size(),
                  MSG_DONTWAIT | MSG_NOSIGNAL);
    });
    BMPSAN_TRY(sent.status());
    bytes.remove_prefix(*sent);
  }
  return absl::OkStatus();
}

}  // namespace bmpsan::sandbox

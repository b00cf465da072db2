#include "sandbox/child_process.h"

#include <poll.h>
#include <sys/socket.h>
#include <sys/wait.h>
#include <unistd.h>

#include <algorithm>
#include <cerrno>
#include <csignal>
#include <string>
#include <thread>
#include <utility>

#include "absl/strings/str_cat.h"
#include "pipeline/try.h"
#include "sandbox/launch.h"

namespace bmpsan::sandbox {
namespace {

// sigabbrev_np would give the names, but needs glibc 2.32.
constexpr std::pair<int, const char*> kDeadlySignals[] = {
    {SIGABRT, "ABRT"}, {SIGBUS, "BUS"},   {SIGFPE, "FPE"},
    {SIGILL, "ILL"},   {SIGKILL, "KILL"}, {SIGSEGV, "SEGV"},
    {SIGTERM, "TERM"}, {SIGTRAP, "TRAP"}, {SIGXCPU, "XCPU"}};

std::string DescribeEnd(int status) {
  if (WIFSIGNALED(status)) {
    const int signal = WTERMSIG(status);
    if (signal == SIGSYS) return "made a forbidden system call";
    for (const auto& [number, name] : kDeadlySignals) {
      if (signal == number) return absl::StrCat("died of SIG", name);
    }
    return absl::StrCat("died of signal ", signal);
  }
  if (WEXITSTATUS(status) == kOutOfMemoryStatus) return "ran out of memory";
  return absl::StrCat("exited with status ", WEXITSTATUS(status));
}

// Like waitpid, but gives 0 once a killed child has had its time to die. One
// that lasts longer is stuck in the kernel, or did not get the signal.
pid_t AwaitKilled(pid_t which, int& status) {
  WaitBudget budget(std::chrono::seconds(5));
  for (std::chrono::microseconds pause(50);; pause += pause / 2) {
    const pid_t reaped = waitpid(which, &status, WNOHANG);
    if (reaped != 0 || budget.is_spent()) return reaped;
    budget.Spend([&](std::chrono::microseconds step) {
      pause = std::min(pause, step);
      std::this_thread::sleep_for(pause);
    });
  }
}

}  // namespace

void EndProcessGroup(pid_t group) {
  siginfo_t info = {};
  // If no child of ours is left in the group, its id may have been reused.
  if (waitid(P_PGID, static_cast<id_t>(group), &info,
             WEXITED | WNOHANG | WNOWAIT) != 0) {
    return;
  }
  kill(-group, SIGKILL);
  for (int status = 0; AwaitKilled(-group, status) > 0;) {
  }
}

bool ChildProcess::Kill() {
  int status = 0;
  // If the host program has reaped the child, the id may be another's by now.
  const pid_t reaped = pid_ > 0 ? waitpid(pid_, &status, WNOHANG) : -1;
  if (reaped > 0) status_ = status;
  if (reaped != 0) pid_ = 0;
  if (pid_ != 0) kill(pid_, SIGKILL);
  socket_ = PrivateFd();
  return pid_ != 0;
}

bool ChildProcess::Reap() {
  int status = 0;
  const pid_t reaped = pid_ > 0 ? AwaitKilled(pid_, status) : -1;
  if (reaped > 0) status_ = status;
  if (reaped != 0) pid_ = 0;
  return pid_ == 0;
}

absl::Status ChildProcess::CauseOfDeath() {
  if (!socket_.valid()) {
    return absl::InternalError("this program has closed the worker's socket");
  }
  if (Kill()) Reap();
  return absl::InternalError(
      absl::StrCat("the worker ", status_ ? DescribeEnd(*status_) : "died"));
}

bool ChildProcess::IsIdle() const {
  pollfd socket = {.fd = socket_.get(), .events = POLLIN, .revents = 0};
  return socket.fd >= 0 && poll(&socket, 1, /*timeout=*/0) == 0;
}

absl::StatusOr<size_t> ChildProcess::Transfer(
    int16_t event, absl::FunctionRef<ssize_t(int socket)> transfer) {
  while (!budget_.is_spent()) {
    if (source_ != nullptr) BMPSAN_TRY(source_->CheckCancelled());
    ssize_t count = 0;
    bool must_retry = false;
    budget_.Spend([&](std::chrono::milliseconds step) {
      pollfd socket = {.fd = socket_.get(), .events = event, .revents = 0};
      count = transfer(socket.fd);
      must_retry = count < 0 && (errno == EAGAIN || errno == EINTR);
      if (must_retry) poll(&socket, 1, static_cast<int>(step.count()));
    });
    if (count > 0) return static_cast<size_t>(count);
    if (!must_retry) return CauseOfDeath();
  }
  return absl::InternalError(
      absl::StrCat("the worker took over ",
                   std::chrono::duration<double>(timeout_).count(), " s"));
}

absl::Status ChildProcess::Send(Bytes bytes) {
  while (!bytes.empty()) {
    const absl::StatusOr<size_t> sent = Transfer(POLLOUT, [&](int socket) {
      return send(socket, bytes.data(), bytes.size(),
                  MSG_DONTWAIT | MSG_NOSIGNAL);
    });
    BMPSAN_TRY(sent.status());
    bytes.remove_prefix(*sent);
  }
  return absl::OkStatus();
}

}  // namespace bmpsan::sandbox

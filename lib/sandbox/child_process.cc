#include "sandbox/child_process.h"

#include <poll.h>
#include <sys/socket.h>
#include <sys/wait.h>
#include <unistd.h>

#include <algorithm>
#include <cerrno>
#include <csignal>
#include <string>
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

constexpr std::chrono::milliseconds kCancelCheckInterval(50);

std::string CauseOfDeath(int status) {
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

}  // namespace

bool AwaitChild(pid_t which, int& status) {
  while (waitpid(which, &status, 0) < 0) {
    if (errno != EINTR) return false;
  }
  return true;
}

bool ChildProcess::Kill() {
  int status = 0;
  // If the host program has reaped the child, the id may be another's by now.
  const pid_t reaped = pid_ > 0 ? waitpid(pid_, &status, WNOHANG) : -1;
  if (reaped == 0) {
    kill(pid_, SIGKILL);
    return true;
  }
  if (reaped > 0) status_ = status;
  pid_ = 0;
  return false;
}

absl::Status ChildProcess::Reap() {
  int status = 0;
  if (Kill() && AwaitChild(pid_, status)) status_ = status;
  pid_ = 0;
  return absl::InternalError(
      absl::StrCat("the worker ", status_ ? CauseOfDeath(*status_) : "died"));
}

bool ChildProcess::IsIdle() const {
  pollfd socket = {.fd = socket_.get(), .events = POLLIN, .revents = 0};
  return poll(&socket, 1, /*timeout=*/0) == 0;
}

absl::StatusOr<size_t> ChildProcess::Transfer(
    int16_t event, absl::FunctionRef<ssize_t(int socket)> transfer) {
  while (time_left_ > Clock::duration::zero()) {
    if (source_ != nullptr) BMPSAN_TRY(source_->CheckCancelled());
    const Clock::time_point deadline = Clock::now() + time_left_;
    const ssize_t count = transfer(socket_.get());
    if (count == 0 || (count < 0 && errno != EAGAIN && errno != EINTR)) {
      return Reap();
    }
    if (count < 0) {
      const auto wait = std::chrono::ceil<std::chrono::milliseconds>(
          std::min<Clock::duration>(time_left_, kCancelCheckInterval));
      pollfd socket = {.fd = socket_.get(), .events = event, .revents = 0};
      poll(&socket, 1, static_cast<int>(wait.count()));
    }
    time_left_ = deadline - Clock::now();
    if (count > 0) return static_cast<size_t>(count);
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

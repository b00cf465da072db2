// The main loops of a zygote and of each worker that it forks.

#include <sched.h>
#include <sys/prctl.h>
#include <sys/socket.h>
#include <sys/syscall.h>
#include <unistd.h>

#include <cerrno>
#include <csignal>
#include <cstdlib>
#include <new>
#include <string>
#include <utility>

#include "absl/strings/numbers.h"
#include "absl/strings/str_cat.h"
#include "bmpsan/sandbox.h"
#include "pipeline/try.h"
#include "sandbox/confinement.h"
#include "sandbox/job.h"
#include "sandbox/launch.h"
#include "sandbox/shared_memory.h"

namespace bmpsan::sandbox {
namespace {

// The worker's end of the channel. No signal has a handler here, so no system
// call is interrupted.
class ParentChannel final : public Channel {
 public:
  using Channel::Channel;

  absl::StatusOr<size_t> ReadSome(MutableBytes out) override {
    const ssize_t count = read(kSocketFd, out.data(), out.size());
    if (count <= 0) return absl::UnavailableError("the parent has gone");
    return static_cast<size_t>(count);
  }
  absl::Status WriteAll(Bytes bytes) override {
    return FileSink(kSocketFd).Write(bytes);
  }
};

// A container or a kernel may refuse a call that confinement needs. Trying
// again will not help then, so the message says what would.
absl::Status WithAdvice(const absl::Status& failure) {
  if (!absl::IsPermissionDenied(failure) && !absl::IsUnimplemented(failure) &&
      !absl::IsInvalidArgument(failure)) {
    return failure;
  }
  return absl::InternalError(
      absl::StrCat("it is not available on this system (", failure.message(),
                   "); run where prctl and seccomp filters are allowed"));
}

// A worker reports the zygote's failure to prepare, as only it has a channel.
absl::Status RunWorker(absl::StatusOr<Confinement>& confinement,
                       const Parsers& parsers,
                       const absl::StatusOr<Slots>& slots) {
  prctl(PR_SET_NAME, kWorkerName);
  absl::Status status = confinement.status();
  status.Update(slots.status());
  if (status.ok()) status = Confine(*confinement);
  ParentChannel channel(slots.value_or(Slots()));
  if (!status.ok()) return SendFailure(channel, WithAdvice(status));
  status =
      channel.Send(FrameType::kReady, EncodeMessage(std::string{Version()}));
  while (status.ok()) status = ServeJob(channel, parsers);
  return status;
}

// Like fork, but the new process is a child of our parent. So the parent can
// kill it and learn how it died without asking us.
pid_t ForkSibling() {
  constexpr uintptr_t kFlags = CLONE_PARENT | SIGCHLD;
#ifdef __s390__
  return static_cast<pid_t>(syscall(SYS_clone, nullptr, kFlags));
#else
  return static_cast<pid_t>(syscall(SYS_clone, kFlags, nullptr));
#endif
}

// Returns only in the zygote.
Handover ForkWorker(Handover request, absl::StatusOr<Confinement>& confinement,
                    const Parsers& parsers) {
  if (request.pid < 0) return {request.pid};
  int ends[2];
  if (socketpair(AF_UNIX, SOCK_STREAM, 0, ends) != 0) return {-errno};
  UniqueFd parents_socket(ends[0]);
  UniqueFd workers_socket(ends[1]);
  const pid_t pid = ForkSibling();
  if (pid < 0) return {-errno};
  if (pid > 0) return {pid, std::move(parents_socket)};

  // This also closes the worker's copy of the zygote's socket.
  if (dup2(workers_socket.get(), kSocketFd) == kSocketFd) {
    const absl::StatusOr<Slots> slots = MapInWorker(request.descriptor.get());
    request.descriptor = UniqueFd();
    parents_socket = UniqueFd();
    workers_socket = UniqueFd();
    // It returns only when the channel is broken, so nobody can be told.
    RunWorker(confinement, parsers, slots).IgnoreError();
  }
  _exit(EXIT_FAILURE);  // Exit handlers would make forbidden calls.
}

[[noreturn]] void RunZygote(uint64_t max_memory, const Parsers& parsers) {
  prctl(PR_SET_NAME, kZygoteName);
  std::set_new_handler([] { _exit(kOutOfMemoryStatus); });
  absl::StatusOr<Confinement> confinement = PrepareConfinement(max_memory);
  while (true) {
    WatchParentUntilRequest();
    Handover request;
    if (ReceiveHandover(kSocketFd, 0, request) <= 0) break;
    const auto [pid, socket] =
        ForkWorker(std::move(request), confinement, parsers);
    if (SendHandover(kSocketFd, pid, socket.get()) <= 0) break;
  }
  _exit(EXIT_FAILURE);
}

}  // namespace

void ServeIfWorker(int argc, char** argv, const Parsers& parsers) {
  uint64_t max_memory = 0;
  // SAFETY: these are the arguments of main.
#pragma clang unsafe_buffer_usage begin
  const Span<char*> arguments(argv, static_cast<size_t>(argc));
#pragma clang unsafe_buffer_usage end
  if (argc == 2 && absl::string_view(arguments[0]) == kWorkerName &&
      absl::SimpleAtoi(arguments[1], &max_memory)) {
    RunZygote(max_memory, parsers);
  }
  RememberStartingPath();
}

}  // namespace bmpsan::sandbox

// The life of a zygote, and of each worker that it forks.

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
#include "bmpsan/sandbox.h"
#include "pipeline/try.h"
#include "sandbox/channel.h"
#include "sandbox/confine.h"
#include "sandbox/handover.h"
#include "sandbox/launch.h"
#include "sandbox/messages.h"
#include "sandbox/serve.h"
#include "sandbox/shared_memory.h"
#include "sandbox/spawn.h"

namespace bmpsan::sandbox {
namespace {

// No signal has a handler here, so no call is interrupted.
class ParentStream final : public Stream {
 public:
  explicit ParentStream(absl::StatusOr<Slots> slots)
      : slots_(std::move(slots)) {}

  absl::StatusOr<size_t> ReadSome(MutableBytes out) override {
    const ssize_t count = read(kSocketFd, out.data(), out.size());
    if (count <= 0) return absl::UnavailableError("the parent has gone");
    return static_cast<size_t>(count);
  }
  absl::Status WriteAll(Bytes bytes) override {
    return FileSink(kSocketFd).Write(bytes);
  }
  absl::StatusOr<Slots> UseSlots() override { return slots_; }

 private:
  absl::StatusOr<Slots> slots_;
};

// What a worker has from its zygote.
struct Inheritance {
  Parsers parsers;
  Confinement confinement = {};
  absl::Status prepared = {};  // A worker tells of the zygote's failure.
};

absl::Status Work(Inheritance& inherited, absl::StatusOr<Slots> slots) {
  prctl(PR_SET_NAME, kWorkerName);
  absl::Status status = inherited.prepared;
  status.Update(slots.status());
  if (status.ok()) status = inherited.confinement.Enter();
  ParentStream stream(std::move(slots));
  Channel channel(stream);
  if (!status.ok()) return SendFailure(channel, status);
  status = channel.Send(Type::kReady, Encode(std::string{Version()}));
  while (status.ok()) status = ServeJob(channel, inherited.parsers);
  return status;
}

// As fork, but the new process is a child of our parent, which can so kill it
// and learn how it died without asking us.
pid_t ForkSibling() {
  constexpr uintptr_t kFlags = CLONE_PARENT | SIGCHLD;
#ifdef __s390__
  return static_cast<pid_t>(syscall(SYS_clone, nullptr, kFlags));
#else
  return static_cast<pid_t>(syscall(SYS_clone, kFlags, nullptr));
#endif
}

// Returns only in the zygote.
Handover ForkWorker(Inheritance& inherited) {
  Handover handover = {.shared_file = CreateSharedFile()};
  int ends[2];
  if (!handover.shared_file.valid() ||
      socketpair(AF_UNIX, SOCK_STREAM, 0, ends) != 0) {
    return {-errno};
  }
  handover.socket = UniqueFd(ends[0]);
  UniqueFd workers_socket(ends[1]);
  // If the system lets all of a small file fit, it crosses in one turn.
  for (const int end : ends) {
    const int size = kOutputSlots * kSlotSize;
    setsockopt(end, SOL_SOCKET, SO_SNDBUF, &size, sizeof size);
  }
  handover.pid = ForkSibling();
  if (handover.pid < 0) return {-errno};
  if (handover.pid > 0) return handover;

  // This also takes away the socket on which workers are ordered.
  if (dup2(workers_socket.get(), kSocketFd) == kSocketFd) {
    absl::StatusOr<Slots> slots = MapInWorker(handover.shared_file);
    handover = {};
    workers_socket = UniqueFd();
    // There is nobody left to tell.
    Work(inherited, std::move(slots)).IgnoreError();
  }
  _exit(EXIT_FAILURE);  // Exit handlers would make forbidden calls.
}

[[noreturn]] void ForkOnOrder(uint64_t max_memory, const Parsers& parsers) {
  prctl(PR_SET_NAME, kZygoteName);
  std::set_new_handler([] { _exit(kOutOfMemoryStatus); });
  Inheritance inherited = {parsers};
  inherited.prepared = inherited.confinement.Prepare(max_memory);
  char order = 0;
  while (read(kSocketFd, &order, 1) == 1 &&
         SendHandover(kSocketFd, ForkWorker(inherited)) > 0) {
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
    ForkOnOrder(max_memory, parsers);
  }
  RememberStartingPath();
}

}  // namespace bmpsan::sandbox

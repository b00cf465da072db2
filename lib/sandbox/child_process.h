#ifndef BMPSAN_SANDBOX_CHILD_PROCESS_H_
#define BMPSAN_SANDBOX_CHILD_PROCESS_H_

#include <sys/types.h>

#include <chrono>
#include <cstdint>
#include <optional>
#include <utility>

#include "absl/functional/function_ref.h"
#include "absl/status/statusor.h"
#include "bmpsan/io.h"
#include "bytes/span.h"
#include "sandbox/private_fd.h"
#include "sandbox/wait_budget.h"

namespace bmpsan::sandbox {

// Kills and reaps our children in a process group.
void EndProcessGroup(pid_t group);

// A child process and the socket to it, with a budget for the time that the
// parent waits for it. Its owner ends it, if need be with its group.
class ChildProcess {
 public:
  ChildProcess(pid_t pid, PrivateFd socket, std::chrono::milliseconds timeout)
      : pid_(pid), socket_(std::move(socket)), timeout_(timeout) {}

  void RestartClock() { budget_ = WaitBudget(timeout_); }
  void Charge(Clock::duration time) { budget_.Charge(time); }
  // From now on a transfer fails once `source` cancels its call. May be null.
  void set_source(const Source* source) { source_ = source; }

  // Waits for `event` until `transfer` moves some bytes, and charges the time.
  absl::StatusOr<size_t> Transfer(
      int16_t event, absl::FunctionRef<ssize_t(int socket)> transfer);
  absl::Status Send(Bytes bytes);

  // False if it has died, or has sent something that is still unread.
  bool IsIdle() const;

  // Does not wait for it to die. False if it had ended already.
  bool Kill();
  // Call it after Kill. False if the process may still be alive.
  bool Reap();

 private:
  absl::Status CauseOfDeath();

  pid_t pid_;  // 0 once it is reaped.
  PrivateFd socket_;
  std::chrono::milliseconds timeout_;
  WaitBudget budget_{timeout_};
  const Source* source_ = nullptr;
  std::optional<int> status_;  // As waitpid gave it.
};

}  // namespace bmpsan::sandbox

#endif  // BMPSAN_SANDBOX_CHILD_PROCESS_H_

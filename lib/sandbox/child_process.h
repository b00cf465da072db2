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
#include "bmpsan/unique_fd.h"
#include "bytes/span.h"

namespace bmpsan::sandbox {

using Clock = std::chrono::steady_clock;

// Waits for a child to end, and takes `which` as waitpid does. A signal does
// not interrupt it. False if there is no such child.
bool AwaitChild(pid_t which, int& status);

// A child process and the socket to it, with a budget for the time that the
// parent waits for it. The destructor kills and reaps it.
class ChildProcess {
 public:
  ChildProcess(pid_t pid, UniqueFd socket, std::chrono::milliseconds timeout)
      : pid_(pid), socket_(std::move(socket)), timeout_(timeout) {}
  ChildProcess(const ChildProcess&) = delete;
  ChildProcess& operator=(const ChildProcess&) = delete;
  ~ChildProcess() { Reap().IgnoreError(); }

  void RestartClock() { time_left_ = timeout_; }
  void Charge(Clock::duration time) { time_left_ -= time; }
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

  // Kills it, and waits until it has ended. The error says how it ended.
  absl::Status Reap();

 private:
  pid_t pid_;  // 0 once it is reaped.
  UniqueFd socket_;
  std::chrono::milliseconds timeout_;
  Clock::duration time_left_ = timeout_;
  const Source* source_ = nullptr;
  std::optional<int> status_;  // As waitpid gave it.
};

}  // namespace bmpsan::sandbox

#endif  // BMPSAN_SANDBOX_CHILD_PROCESS_H_

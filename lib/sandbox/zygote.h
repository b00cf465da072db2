#ifndef BMPSAN_SANDBOX_ZYGOTE_H_
#define BMPSAN_SANDBOX_ZYGOTE_H_

#include <cstdint>
#include <memory>
#include <vector>

#include "absl/status/statusor.h"
#include "bmpsan/sandbox.h"
#include "sandbox/child_process.h"
#include "sandbox/job.h"
#include "sandbox/launch.h"
#include "sandbox/shared_memory.h"

namespace bmpsan::sandbox {

// The user and group ids, and the capabilities, that a new process inherits.
using Credentials = std::vector<uint32_t>;

// The parent's handle on one zygote and the workers that it forks. It runs one
// call at a time. After any failure it must be destroyed, which kills them all.
class Zygote {
 public:
  // Also requests the first worker, but waits for nothing. `config` must
  // outlive the result.
  static absl::StatusOr<std::unique_ptr<Zygote>> Start(const Config& config);

  Zygote(SpawnedZygote spawned, Credentials credentials, const Config& config);
  ~Zygote();

  // Whether the host has changed its credentials since this was started, or has
  // closed the lifeline.
  bool IsStale() const;

  // Returns once a confined worker is waiting. Call it before each Run.
  absl::Status AwaitWorker();
  absl::StatusOr<Inspection> Run(const Call& call);

  // Whether it is too old for another call, or its last worker crashed.
  bool must_be_replaced() const { return must_be_replaced_; }

 private:
  class WorkerChannel;

  // Asks for a fork, unless a request is already pending.
  absl::Status RequestWorker();
  absl::Status AcceptWorker();

  const Config& config_;
  const pid_t group_;
  const Credentials credentials_;
  PrivateFd lifeline_;
  const Clock::time_point started_ = Clock::now();
  ChildProcess process_;
  std::unique_ptr<WorkerChannel> worker_;
  uint32_t worker_calls_ = 0;
  // The previous worker. It is reaped a call later, when that needs no wait.
  std::unique_ptr<WorkerChannel> killed_worker_;
  // The memory of the worker that is requested and not yet accepted, if any.
  std::unique_ptr<SharedMemory> requested_memory_;
  // For the next request. Its last worker is reaped, so nobody else has it.
  std::unique_ptr<SharedMemory> free_memory_;
  uint32_t forks_ = 0;
  bool must_be_replaced_ = false;
};

}  // namespace bmpsan::sandbox

#endif  // BMPSAN_SANDBOX_ZYGOTE_H_

#ifndef BMPSAN_SANDBOX_ZYGOTE_H_
#define BMPSAN_SANDBOX_ZYGOTE_H_

#include <cstdint>
#include <memory>

#include "absl/status/statusor.h"
#include "bmpsan/sandbox.h"
#include "sandbox/child.h"
#include "sandbox/process.h"
#include "sandbox/spawn.h"

namespace bmpsan::sandbox {

// A process that sees no file and only forks workers, as its parent sees it,
// with those workers. It serves one call at a time. The destructor ends them
// all, and must follow any failure.
class Zygote {
 public:
  // Orders the first worker, and waits for nothing. `config` outlives it.
  static absl::StatusOr<std::unique_ptr<Zygote>> Start(const Config& config);

  Zygote(Spawned spawned, const Config& config);
  ~Zygote();

  // Returns once a confined worker is waiting. Run must follow it.
  absl::Status AwaitWorker();
  absl::StatusOr<Inspection> Run(const Call& call);

  // Whether it must serve no further call.
  bool spent() const { return spent_; }

 private:
  absl::Status Order();
  absl::Status Collect();

  const Config& config_;
  const pid_t group_;
  const UniqueFd lifeline_;
  const Clock::time_point started_ = Clock::now();
  std::unique_ptr<Child> child_;
  std::unique_ptr<Process> worker_;
  // Killed, and reaped a call later, when that takes no waiting.
  std::unique_ptr<Process> retired_;
  bool ordered_ = false;
  uint32_t forks_ = 0;
  bool spent_ = false;
};

}  // namespace bmpsan::sandbox

#endif  // BMPSAN_SANDBOX_ZYGOTE_H_

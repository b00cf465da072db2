#ifndef BMPSAN_SANDBOX_POOL_H_
#define BMPSAN_SANDBOX_POOL_H_

#include <unistd.h>

#include <memory>
#include <mutex>
#include <vector>

#include "absl/status/statusor.h"
#include "bmpsan/sandbox.h"
#include "sandbox/zygote.h"

namespace bmpsan::sandbox {

// The zygotes of one process: as many as it has had calls at once, so that
// forking is no bottleneck and a failure touches no other call.
class Pool {
 public:
  // `config` outlives it.
  explicit Pool(const Config& config) : config_(config) {}

  absl::StatusOr<Inspection> Run(const Call& call);

  pid_t owner() const { return owner_; }

 private:
  // One whose worker is waiting.
  absl::StatusOr<std::unique_ptr<Zygote>> Take();
  std::unique_ptr<Zygote> TakeIdle();
  void Keep(std::unique_ptr<Zygote> zygote);

  const Config& config_;
  const pid_t owner_ = getpid();
  std::mutex mutex_;
  std::vector<std::unique_ptr<Zygote>> idle_;
};

}  // namespace bmpsan::sandbox

#endif  // BMPSAN_SANDBOX_POOL_H_

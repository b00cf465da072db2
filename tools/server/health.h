#ifndef BMPSAN_TOOLS_SERVER_HEALTH_H_
#define BMPSAN_TOOLS_SERVER_HEALTH_H_

#include <chrono>
#include <mutex>

#include "absl/status/status.h"
#include "bmpsan/sandbox.h"

namespace bmpsan::server {

// Whether a worker can be started. It starts one apart from those that serve,
// so it neither waits for them nor is fooled by one that started earlier.
class Health {
 public:
  // `config` outlives it.
  explicit Health(const sandbox::Config& config) : config_(config) {}

  // One trial runs at a time, and answers all who asked before it began.
  absl::Status Check() {
    const auto asked = std::chrono::steady_clock::now();
    const std::lock_guard lock(mutex_);
    if (began_ <= asked) {
      began_ = std::chrono::steady_clock::now();
      outcome_ = sandbox::TryWorker(config_);
    }
    return outcome_;
  }

 private:
  const sandbox::Config& config_;
  std::mutex mutex_;
  std::chrono::steady_clock::time_point began_;
  absl::Status outcome_;
};

}  // namespace bmpsan::server

#endif  // BMPSAN_TOOLS_SERVER_HEALTH_H_

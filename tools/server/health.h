// Both sides of /healthz.

#ifndef BMPSAN_TOOLS_SERVER_HEALTH_H_
#define BMPSAN_TOOLS_SERVER_HEALTH_H_

#include <chrono>
#include <mutex>

#include "absl/status/status.h"
#include "absl/strings/string_view.h"
#include "bmpsan/sandbox.h"

namespace bmpsan::server {

// Tests whether a new worker can be started now. It uses none of the serving
// workers, which may be busy, or may have started before the fault.
class HealthProbe {
 public:
  // `config` outlives it.
  explicit HealthProbe(const sandbox::Config& config) : config_(config) {}

  // One probe runs at a time, and its result goes to all who were waiting.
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

// Whether the server at `address` answers /healthz with 200. This is for a
// container image that has no curl.
absl::Status CheckHealth(absl::string_view address);

}  // namespace bmpsan::server

#endif  // BMPSAN_TOOLS_SERVER_HEALTH_H_

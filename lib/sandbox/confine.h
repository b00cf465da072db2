#ifndef BMPSAN_SANDBOX_CONFINE_H_
#define BMPSAN_SANDBOX_CONFINE_H_

#include <sys/resource.h>

#include <cstdint>

#include "absl/status/status.h"
#include "sandbox/filter.h"

namespace bmpsan::sandbox {

// After a failure of either step a worker is not confined, and must not be
// given a file.
class Confinement {
 public:
  // In the zygote: all that can be done once. It and its workers are then
  // killed when their parent goes.
  absl::Status Prepare(uint64_t max_memory);

  // In a worker: takes from it, for good, all but its socket, its slots and
  // `max_memory` more bytes.
  absl::Status Enter();

 private:
  Filter filter_;
  rlimit address_space_ = {};
};

}  // namespace bmpsan::sandbox

#endif  // BMPSAN_SANDBOX_CONFINE_H_

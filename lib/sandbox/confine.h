#ifndef BMPSAN_SANDBOX_CONFINE_H_
#define BMPSAN_SANDBOX_CONFINE_H_

#include <cstdint>

#include "absl/status/status.h"

namespace bmpsan::sandbox {

// Takes from this process, for good, all but its socket and `max_memory` more
// bytes, and has it killed when its parent goes. After a failure the process is
// not confined, and must not be given a file.
absl::Status Confine(uint64_t max_memory);

}  // namespace bmpsan::sandbox

#endif  // BMPSAN_SANDBOX_CONFINE_H_

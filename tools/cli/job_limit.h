#ifndef BMPSAN_TOOLS_CLI_JOB_LIMIT_H_
#define BMPSAN_TOOLS_CLI_JOB_LIMIT_H_

#include <cstddef>

#include "bmpsan/options.h"

namespace bmpsan::cli {

// How many of `wanted` jobs the limits on open files and processes leave room
// for, and at least 1. It takes what they would need and gives it back, because
// other processes and control groups share those limits.
size_t JobsWithinLimits(size_t wanted, Sandboxing sandboxing);

}  // namespace bmpsan::cli

#endif  // BMPSAN_TOOLS_CLI_JOB_LIMIT_H_

// What turns a process into a worker that can only compute: limits on its
// resources, and a seccomp filter with an allow-list of system calls.

#ifndef BMPSAN_SANDBOX_CONFINEMENT_H_
#define BMPSAN_SANDBOX_CONFINEMENT_H_

#include <linux/filter.h>
#include <sys/resource.h>

#include <cstdint>
#include <vector>

#include "absl/status/statusor.h"

namespace bmpsan::sandbox {

// What a zygote works out once, and each of its workers applies to itself.
struct Confinement {
  std::vector<sock_filter> filter;
  rlimit address_space = {};
};

// For the zygote. It also closes inherited descriptors, turns off core files,
// and makes the zygote and its workers die with their parent.
absl::StatusOr<Confinement> PrepareConfinement(uint64_t max_memory);

// For a zygote that runs as root. Until its socket can be read, it looks once a
// second whether the parent has given up root for good, and then kills itself
// and its workers. Without /proc it cannot tell.
void WatchParentUntilRequest();

// For a worker, which is left with its socket, its slots and `max_memory` more
// bytes. After a failure it is not confined, and must not be given a file.
absl::Status Confine(Confinement& confinement);

}  // namespace bmpsan::sandbox

#endif  // BMPSAN_SANDBOX_CONFINEMENT_H_

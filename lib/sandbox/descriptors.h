#ifndef BMPSAN_SANDBOX_DESCRIPTORS_H_
#define BMPSAN_SANDBOX_DESCRIPTORS_H_

#include <fcntl.h>
#include <unistd.h>

#include "bmpsan/unique_fd.h"

namespace bmpsan::sandbox {

// If the host program has closed a standard stream, a new descriptor takes its
// number, and the host's log lines would then go to a worker. So the parent
// passes each of its descriptors through this. On failure the result is
// not valid, and errno is set.
inline UniqueFd AboveStandardStreams(UniqueFd fd) {
  if (!fd.valid() || fd.get() > STDERR_FILENO) return fd;
  return UniqueFd(fcntl(fd.get(), F_DUPFD_CLOEXEC, STDERR_FILENO + 1));
}

}  // namespace bmpsan::sandbox

#endif  // BMPSAN_SANDBOX_DESCRIPTORS_H_

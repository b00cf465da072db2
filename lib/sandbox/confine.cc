#include "sandbox/confine.h"

#include <fcntl.h>
#include <malloc.h>
#include <poll.h>
#include <sys/mman.h>
#include <sys/prctl.h>
#include <unistd.h>

#include <algorithm>
#include <cerrno>
#include <csignal>
#include <cstdlib>
#include <ctime>

#include "bytes/saturating.h"
#include "pipeline/try.h"
#include "sandbox/launch.h"
#include "sandbox/slots.h"

namespace bmpsan::sandbox {
namespace {

// The kernel signals a pipe's owner, here the whole group, when its last writer
// closes. This stands in for PR_SET_PDEATHSIG, which fires when the spawning
// thread ends.
absl::Status DieWithParent() {
  if (fcntl(kLifelineFd, F_SETOWN, -getpid()) != 0 ||
      fcntl(kLifelineFd, F_SETSIG, SIGKILL) != 0 ||
      fcntl(kLifelineFd, F_SETFL, O_ASYNC) != 0) {
    return absl::ErrnoToStatus(errno, "cannot watch the parent");
  }
  pollfd lifeline = {.fd = kLifelineFd, .events = POLLIN, .revents = 0};
  if (poll(&lifeline, 1, /*timeout=*/0) != 0) {
    return absl::InternalError("the parent has gone");
  }
  return absl::OkStatus();
}

// A core file would hold other people's uploads.
absl::Status ForbidDumps() {
  const rlimit none = {0, 0};
  if (setrlimit(RLIMIT_CORE, &none) != 0 || prctl(PR_SET_DUMPABLE, 0) != 0) {
    return absl::ErrnoToStatus(errno, "cannot turn off core files");
  }
  return absl::OkStatus();
}

// Before Linux 5.9, closefrom would need /proc.
void CloseInherited() {
#ifdef BMPSAN_SANITIZED
  constexpr int kFirst = STDERR_FILENO + 1;  // A finding is to be seen.
#else
  constexpr int kFirst = STDERR_FILENO;
#endif
  if (close_range(kFirst, ~0U, 0) == 0) return;
  for (int fd = getdtablesize() - 1; fd >= kFirst; --fd) close(fd);
}

// Or each worker would tidy the heap, and so copy it, and then have to grow it.
void PrepareHeap() {
  malloc_trim(0);
  void* volatile room = std::malloc(size_t{64} << 10);
  std::free(room);
}

// Only /proc would tell, so this finds the highest cap on the address space
// under which not one more page can be had.
uint64_t MappedBytes(const rlimit& usual) {
  const auto page = static_cast<size_t>(getpagesize());
  const auto is_full = [&](uint64_t cap) {
    const rlimit trial = {cap, usual.rlim_max};
    if (setrlimit(RLIMIT_AS, &trial) != 0) return false;
    void* more =
        mmap(nullptr, page, PROT_NONE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    setrlimit(RLIMIT_AS, &usual);
    return more == MAP_FAILED || munmap(more, page) != 0;
  };
  constexpr uint64_t kBeyondAnyMapping = uint64_t{1} << 56;
  uint64_t step = page;
  while (step < kBeyondAnyMapping && is_full(step * 2)) step *= 2;
  uint64_t mapped = step;
  while ((step /= 2) >= page) {
    if (is_full(mapped + step)) mapped += step;
  }
  return mapped;
}

}  // namespace

absl::Status Confinement::Prepare(uint64_t max_memory) {
  BMPSAN_TRY(DieWithParent());
  BMPSAN_TRY(ForbidDumps());
  tzset();  // Or the first gmtime_r would open a file.
  CloseInherited();
  BMPSAN_TRY(filter_.Compile());
  PrepareHeap();
  rlimit usual = {};
  if (getrlimit(RLIMIT_AS, &usual) != 0) {
    return absl::ErrnoToStatus(errno, "cannot read the cap on memory");
  }
  // Counted from what is mapped now, which under a sanitizer is terabytes.
  address_space_.rlim_cur = address_space_.rlim_max = std::min<uint64_t>(
      usual.rlim_cur,
      SaturatingAdd(MappedBytes(usual) + kSharedSize, max_memory));
  return absl::OkStatus();
}

absl::Status Confinement::Enter() {
  if (setrlimit(RLIMIT_AS, &address_space_) != 0) {
    return absl::ErrnoToStatus(errno, "cannot cap memory");
  }
  return filter_.Load();
}

}  // namespace bmpsan::sandbox

#include "sandbox/confine.h"

#include <fcntl.h>
#include <linux/futex.h>
#include <poll.h>
#include <seccomp.h>
#include <sys/mman.h>
#include <sys/prctl.h>
#include <sys/resource.h>
#include <sys/syscall.h>
#include <unistd.h>

#include <algorithm>
#include <cerrno>
#include <csignal>
#include <ctime>
#include <fstream>
#include <memory>
#include <vector>

#include "bytes/checked.h"
#include "pipeline/try.h"
#include "sandbox/launch.h"

namespace bmpsan::sandbox {
namespace {

// The kernel signals a pipe's owner when its last writer closes. This stands in
// for PR_SET_PDEATHSIG, which fires when the spawning thread ends.
absl::Status DieWithParent() {
  if (fcntl(kLifelineFd, F_SETOWN, getpid()) != 0 ||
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

// Counted from what is mapped now, which under a sanitizer is terabytes.
absl::Status CapMemory(uint64_t max_memory) {
  uint64_t pages = 0;
  if (!(std::ifstream("/proc/self/statm") >> pages)) {
    return absl::InternalError("cannot read /proc/self/statm");
  }
  const uint64_t mapped = pages * static_cast<uint64_t>(getpagesize());
  rlimit limit = {};
  if (getrlimit(RLIMIT_AS, &limit) == 0) {
    limit.rlim_cur = limit.rlim_max =
        std::min<uint64_t>(limit.rlim_cur, CheckedAdd(mapped, max_memory));
    if (setrlimit(RLIMIT_AS, &limit) == 0) return absl::OkStatus();
  }
  return absl::ErrnoToStatus(errno, "cannot cap memory");
}

// A core file would hold other people's uploads.
absl::Status ForbidDumps() {
  const rlimit none = {0, 0};
  if (setrlimit(RLIMIT_CORE, &none) != 0 || prctl(PR_SET_DUMPABLE, 0) != 0) {
    return absl::ErrnoToStatus(errno, "cannot turn off core files");
  }
  return absl::OkStatus();
}

struct Rule {
  int call;
  std::vector<scmp_arg_cmp> conditions = {};
};

scmp_arg_cmp Equal(unsigned int argument, int value) {
  return {argument, SCMP_CMP_EQ, static_cast<scmp_datum_t>(value), 0};
}

scmp_arg_cmp Masked(unsigned int argument, scmp_datum_t mask,
                    scmp_datum_t value) {
  return {argument, SCMP_CMP_MASKED_EQ, mask, value};
}

// Where there is an mmap2, mmap has its arguments in memory, out of sight.
#ifdef SYS_mmap2
constexpr int kMapCall = SCMP_SYS(mmap2);
#else
constexpr int kMapCall = SCMP_SYS(mmap);
#endif

std::vector<Rule> AllowList() {
  return {
      {SCMP_SYS(read), {Equal(0, kSocketFd)}},
      {SCMP_SYS(write), {Equal(0, kSocketFd)}},
      {SCMP_SYS(exit_group)},
      {SCMP_SYS(restart_syscall)},

      // Memory that is private, has no file behind it and cannot be run.
      {SCMP_SYS(brk)},
      {kMapCall,
       {Masked(2, PROT_EXEC, 0),
        Masked(3, MAP_TYPE | MAP_ANONYMOUS, MAP_PRIVATE | MAP_ANONYMOUS)}},
      {SCMP_SYS(mremap)},
      {SCMP_SYS(munmap)},
      {SCMP_SYS(madvise), {Equal(2, MADV_DONTNEED)}},

      {SCMP_SYS(getrandom)},  // For --scrub.
      // Little CMS dates each profile, and the clock may have no vDSO.
      {SCMP_SYS(time)},
      {SCMP_SYS(clock_gettime)},
      {SCMP_SYS(clock_gettime64)},
      // pthread_once ends by waking whoever waits.
      {SCMP_SYS(futex), {Equal(1, FUTEX_WAKE_PRIVATE)}},

      // What abort does, so that a crash is told as one. Standard error is
      // closed.
      {SCMP_SYS(write), {Equal(0, STDERR_FILENO)}},
      {SCMP_SYS(writev), {Equal(0, STDERR_FILENO)}},
      {SCMP_SYS(rt_sigprocmask)},
      {SCMP_SYS(getpid)},
      {SCMP_SYS(gettid)},
      {SCMP_SYS(tgkill), {Equal(0, getpid()), Equal(2, SIGABRT)}},

#ifdef BMPSAN_SANITIZED
      // The sanitizers test an address by writing from it to a pipe.
      {SCMP_SYS(pipe)},
      {SCMP_SYS(pipe2)},
      {SCMP_SYS(write)},
      {SCMP_SYS(close)},
      {SCMP_SYS(madvise)},
      {SCMP_SYS(sigaltstack)},
#endif
  };
}

// A call by the conventions of another architecture kills too.
absl::Status LoadFilter() {
  const std::unique_ptr<void, void (*)(scmp_filter_ctx)> filter(
      seccomp_init(SCMP_ACT_KILL_PROCESS), seccomp_release);
  if (!filter) return absl::InternalError("this system has no seccomp filters");
  int error = seccomp_attr_set(filter.get(), SCMP_FLTATR_ACT_BADARCH,
                               SCMP_ACT_KILL_PROCESS);
  if (error == 0) {
    error = seccomp_attr_set(filter.get(), SCMP_FLTATR_API_SYSRAWRC, 1);
  }
  for (const auto& [call, conditions] : AllowList()) {
    if (error != 0) break;
    error = seccomp_rule_add_array(filter.get(), SCMP_ACT_ALLOW, call,
                                   static_cast<unsigned int>(conditions.size()),
                                   conditions.data());
  }
  // This sets no_new_privs as well.
  if (error == 0) error = seccomp_load(filter.get());
  return absl::ErrnoToStatus(-error, "cannot load the seccomp filter");
}

}  // namespace

absl::Status Confine(uint64_t max_memory) {
  BMPSAN_TRY(DieWithParent());
  BMPSAN_TRY(CapMemory(max_memory));
  BMPSAN_TRY(ForbidDumps());
  tzset();  // Or the first gmtime_r would open a file.
#ifdef BMPSAN_SANITIZED
  closefrom(STDERR_FILENO + 1);  // A finding is to be seen.
#else
  closefrom(STDERR_FILENO);
#endif
  return LoadFilter();
}

}  // namespace bmpsan::sandbox

#include "sandbox/filter.h"

#include <linux/futex.h>
#include <linux/seccomp.h>
#include <seccomp.h>
#include <sys/mman.h>
#include <sys/prctl.h>
#include <sys/syscall.h>
#include <unistd.h>

#include <cerrno>
#include <csignal>
#include <cstddef>
#include <cstdint>
#include <memory>

#include "bmpsan/io.h"
#include "bmpsan/unique_fd.h"
#include "bytes/saturating.h"
#include "pipeline/try.h"
#include "sandbox/launch.h"

namespace bmpsan::sandbox {
namespace {

// Stands for each worker's own id, and for nothing else in the filter.
constexpr int kOwnPid = 0x7FB35A11;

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
      {SCMP_SYS(tgkill), {Equal(0, kOwnPid), Equal(2, SIGABRT)}},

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
absl::Status ExportFilter(int fd) {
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
  if (error == 0) error = seccomp_export_bpf(filter.get(), fd);
  return absl::ErrnoToStatus(-error, "cannot compile the seccomp filter");
}

}  // namespace

absl::Status Filter::Compile() {
  const UniqueFd file(memfd_create("filter", MFD_CLOEXEC));
  if (!file.valid()) return absl::ErrnoToStatus(errno, "memfd_create");
  BMPSAN_TRY(ExportFilter(file.get()));
  const absl::StatusOr<FileSource> code =
      FileSource::FromDescriptor(file.get());
  BMPSAN_TRY(code.status());
  program_.resize(ClampToSize(code->size()) / sizeof(sock_filter));
  BMPSAN_TRY(code->ReadAt(0, {reinterpret_cast<uint8_t*>(program_.data()),
                              program_.size() * sizeof(sock_filter)}));
  // On loading, the kernel runs a filter for every call that there is, as far
  // as its first look at an argument. That costs more than a worker could save.
  program_.insert(program_.begin(), BPF_STMT(BPF_LD | BPF_W | BPF_ABS,
                                             offsetof(seccomp_data, args)));
  return absl::OkStatus();
}

absl::Status Filter::Load() {
  for (sock_filter& step : program_) {
    if (step.k == kOwnPid) step.k = static_cast<uint32_t>(getpid());
  }
  const sock_fprog program = {static_cast<uint16_t>(program_.size()),
                              program_.data()};
  if (prctl(PR_SET_NO_NEW_PRIVS, 1, 0, 0, 0) != 0 ||
      prctl(PR_SET_SECCOMP, SECCOMP_MODE_FILTER, &program) != 0) {
    return absl::ErrnoToStatus(errno, "cannot load the seccomp filter");
  }
  return absl::OkStatus();
}

}  // namespace bmpsan::sandbox

#include "sandbox/confinement.h"

#include <fcntl.h>
#include <linux/futex.h>
#include <linux/seccomp.h>
#include <poll.h>
#include <seccomp.h>
#include <sys/mman.h>
#include <sys/prctl.h>
#include <sys/syscall.h>
#include <unistd.h>

#include <algorithm>
#include <cerrno>
#include <climits>
#include <csignal>
#include <cstddef>
#include <cstdint>
#include <cstdlib>
#include <ctime>
#include <filesystem>
#include <memory>
#include <string>
#include <system_error>
#include <utility>

#include "absl/strings/match.h"
#include "absl/strings/str_cat.h"
#include "bmpsan/unique_fd.h"
#include "bytes/saturating.h"
#include "pipeline/try.h"
#include "sandbox/launch.h"
#include "sandbox/slots.h"

// Only glibc has this. Elsewhere its address is null.
// NOLINTNEXTLINE(readability-redundant-declaration)
extern "C" [[gnu::weak]] int malloc_trim(size_t pad) noexcept;

namespace bmpsan::sandbox {
namespace {

// A placeholder that each worker replaces with its own process id. No other
// constant in the filter has this value. Compiling the filter in each worker
// instead would add about an eighth to the cost of a small file.
constexpr int kOwnPid = 0x7FB35A11;

struct Rule {
  int call;
  std::vector<scmp_arg_cmp> conditions = {};
  uint32_t action = SCMP_ACT_ALLOW;
};

// The call fails without reaching the kernel's code, and the worker lives on.
constexpr uint32_t kRefuse = SCMP_ACT_ERRNO(EINVAL);

scmp_arg_cmp Equal(unsigned int argument, int value) {
  return {argument, SCMP_CMP_EQ, static_cast<scmp_datum_t>(value), 0};
}

scmp_arg_cmp Masked(unsigned int argument, scmp_datum_t mask,
                    scmp_datum_t value) {
  return {argument, SCMP_CMP_MASKED_EQ, mask, value};
}

// On systems with mmap2, the older mmap takes its arguments through a pointer,
// which a filter cannot follow.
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
      // Advice that the malloc of glibc and of musl gives, and can do without.
      {SCMP_SYS(madvise), {Equal(2, MADV_HUGEPAGE)}, kRefuse},
      {SCMP_SYS(madvise), {Equal(2, MADV_FREE)}, kRefuse},

      {SCMP_SYS(getrandom)},  // For --scrub.
      // Little CMS dates each profile, and the clock may have no vDSO.
      {SCMP_SYS(time)},
      {SCMP_SYS(clock_gettime)},
      {SCMP_SYS(clock_gettime64)},
      // pthread_once ends by waking whoever waits.
      {SCMP_SYS(futex), {Equal(1, FUTEX_WAKE_PRIVATE)}},

      // What abort calls, so that a crash is not reported as a forbidden call.
      // Standard error is closed.
      {SCMP_SYS(write), {Equal(0, STDERR_FILENO)}},
      {SCMP_SYS(writev), {Equal(0, STDERR_FILENO)}},
      {SCMP_SYS(rt_sigprocmask)},
      {SCMP_SYS(getpid)},
      {SCMP_SYS(gettid)},
      {SCMP_SYS(tgkill), {Equal(0, kOwnPid), Equal(2, SIGABRT)}},
      // musl would send the signal to the zygote, whose thread id it has kept.
      // When that fails, it ends the worker with a bad instruction.
      {SCMP_SYS(tkill), {Equal(1, SIGABRT)}, kRefuse},
      {SCMP_SYS(rt_sigaction), {Equal(0, SIGABRT)}, kRefuse},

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

// A call in another architecture's convention also kills the worker.
absl::Status ExportFilter(int fd) {
  // This keeps libseccomp from asking whether the kernel can kill a process.
  // gVisor refuses the question, yet loads the filter. A kernel that lacks the
  // action kills the thread instead, and a worker has only one.
  constexpr unsigned int kLevelWithKillProcess = 3;
  seccomp_api_set(kLevelWithKillProcess);
  const std::unique_ptr<void, void (*)(scmp_filter_ctx)> filter(
      seccomp_init(SCMP_ACT_KILL_PROCESS), seccomp_release);
  if (!filter) return absl::InternalError("cannot start a seccomp filter");
  int error = seccomp_attr_set(filter.get(), SCMP_FLTATR_ACT_BADARCH,
                               SCMP_ACT_KILL_PROCESS);
  if (error == 0) {
    error = seccomp_attr_set(filter.get(), SCMP_FLTATR_API_SYSRAWRC, 1);
  }
  for (const auto& [call, conditions, action] : AllowList()) {
    if (error != 0) break;
    error = seccomp_rule_add_array(filter.get(), action, call,
                                   static_cast<unsigned int>(conditions.size()),
                                   conditions.data());
  }
  if (error == 0) error = seccomp_export_bpf(filter.get(), fd);
  return absl::ErrnoToStatus(-error, "cannot compile the seccomp filter");
}

absl::StatusOr<std::vector<sock_filter>> CompileFilter() {
  // Unlike a file, a pipe is not subject to `ulimit -f`. It takes a filter of
  // up to PIPE_BUF bytes whole, and ours is a fraction of that.
  int ends[2];
  if (pipe2(ends, O_NONBLOCK) != 0) return absl::ErrnoToStatus(errno, "pipe");
  const UniqueFd reader(ends[0]);
  const UniqueFd writer(ends[1]);
  BMPSAN_TRY(ExportFilter(writer.get()));
  std::vector<sock_filter> filter(PIPE_BUF / sizeof(sock_filter));
  const ssize_t size = read(reader.get(), filter.data(), PIPE_BUF);
  if (size <= 0 || size == PIPE_BUF) {
    return absl::InternalError("cannot read the seccomp filter");
  }
  filter.resize(static_cast<size_t>(size) / sizeof(sock_filter));
  // When it loads a filter, the kernel tries it on every system call number, to
  // cache the answers. It gives up at the first load of an argument, so this
  // useless load saves about a tenth of the cost of a small file.
  filter.insert(filter.begin(), BPF_STMT(BPF_LD | BPF_W | BPF_ABS,
                                         offsetof(seccomp_data, args)));
  return filter;
}

// When the last writer of the lifeline pipe closes, the kernel sends SIGKILL to
// the pipe's owner, which is our process group. That needs no living zygote,
// and also happens when the parent runs another program.
absl::Status DieWithLifeline() {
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

constexpr int kParentDeathSignal = SIGUSR1;
volatile std::sig_atomic_t first_parent = 0;

// The signal also comes when only the thread that spawned us ends.
void KillGroupIfOrphaned(int /*signal*/) {
  if (getppid() != first_parent) kill(-getpid(), SIGKILL);
}

// A child of the parent that was made without the fork handlers holds the
// lifeline open, so the zygote also watches the parent's process itself.
absl::Status DieWithParent() {
  first_parent = getppid();
  if (std::signal(kParentDeathSignal, KillGroupIfOrphaned) == SIG_ERR ||
      prctl(PR_SET_PDEATHSIG, kParentDeathSignal) != 0) {
    return absl::ErrnoToStatus(errno, "cannot watch the parent");
  }
  KillGroupIfOrphaned(kParentDeathSignal);
  return DieWithLifeline();
}

bool ParentHasGivenUpRoot() {
  std::error_code ignored;
  // The /proc of another pid namespace would describe some other process.
  if (std::filesystem::read_symlink("/proc/self", ignored) !=
      absl::StrCat(getpid())) {
    return false;
  }
  const std::string path = absl::StrCat("/proc/", getppid(), "/status");
  const UniqueFd file(open(path.c_str(), O_RDONLY));
  std::string status(512, '\0');
  if (read(file.get(), status.data(), status.size()) <= 0) return false;
  // The real, effective and saved user id each stand between two tabs.
  const size_t start = status.find("\nUid:");
  const size_t end = status.find("\nGid:");
  return start < end && end != std::string::npos &&
         !absl::StrContains(status.substr(start, end - start), "\t0\t");
}

// A core file would hold other people's uploads.
absl::Status ForbidDumps() {
  const rlimit none = {0, 0};
  if (setrlimit(RLIMIT_CORE, &none) != 0 || prctl(PR_SET_DUMPABLE, 0) != 0) {
    return absl::ErrnoToStatus(errno, "cannot turn off core files");
  }
  return absl::OkStatus();
}

// Before Linux 5.9, closefrom would need /proc. musl has no close_range, and
// glibc only from 2.34.
void CloseInherited() {
#ifdef BMPSAN_SANITIZED
  constexpr int kFirst =
      STDERR_FILENO + 1;  // Keeps a sanitizer's report visible.
#else
  constexpr int kFirst = STDERR_FILENO;
#endif
  const int close_range = seccomp_syscall_resolve_name("close_range");
  if (close_range >= 0 && syscall(close_range, kFirst, ~0U, 0) == 0) return;
  for (int fd = getdtablesize() - 1; fd >= kFirst; --fd) close(fd);
}

// Consolidates and grows the heap once. Otherwise each worker would do so, and
// take a copy-on-write fault for every page that it touched.
void PrepareHeap() {
  if (malloc_trim != nullptr) malloc_trim(0);
  void* volatile room = std::malloc(size_t{64} << 10);
  std::free(room);
}

// The size of this process's address space. There may be no /proc to ask, so
// this searches for the highest RLIMIT_AS under which one more page is refused.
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
  uint64_t mapped = 0;
  for (uint64_t step = kBeyondAnyMapping; step >= page; step /= 2) {
    if (is_full(mapped + step)) mapped += step;
  }
  return mapped;
}

}  // namespace

absl::StatusOr<Confinement> PrepareConfinement(uint64_t max_memory) {
  BMPSAN_TRY(DieWithParent());
  BMPSAN_TRY(ForbidDumps());
  tzset();  // Otherwise a worker's first gmtime_r would open a file.
  CloseInherited();
  absl::StatusOr<std::vector<sock_filter>> filter = CompileFilter();
  BMPSAN_TRY(filter.status());
  PrepareHeap();
  rlimit usual = {};
  if (getrlimit(RLIMIT_AS, &usual) != 0) {
    return absl::ErrnoToStatus(errno, "cannot read the cap on memory");
  }
  // `max_memory` comes on top of what is mapped now: the program and its
  // libraries, and under a sanitizer terabytes of shadow memory.
  const uint64_t cap = std::min<uint64_t>(
      usual.rlim_cur,
      SaturatingAdd(MappedBytes(usual) + kSharedSize, max_memory));
  return Confinement{*std::move(filter), {cap, cap}};
}

void WatchParentUntilRequest() {
  pollfd socket = {.fd = kSocketFd, .events = POLLIN, .revents = 0};
  while (geteuid() == 0 && poll(&socket, 1, /*timeout=*/1000) <= 0) {
    if (ParentHasGivenUpRoot()) kill(-getpid(), SIGKILL);
  }
}

absl::Status Confine(Confinement& confinement) {
  std::signal(kParentDeathSignal, SIG_DFL);
  if (setrlimit(RLIMIT_AS, &confinement.address_space) != 0) {
    return absl::ErrnoToStatus(errno, "cannot cap memory");
  }
  for (sock_filter& step : confinement.filter) {
    if (step.k == kOwnPid) step.k = static_cast<uint32_t>(getpid());
  }
  const sock_fprog program = {static_cast<uint16_t>(confinement.filter.size()),
                              confinement.filter.data()};
  if (prctl(PR_SET_NO_NEW_PRIVS, 1, 0, 0, 0) != 0 ||
      prctl(PR_SET_SECCOMP, SECCOMP_MODE_FILTER, &program) != 0) {
    return absl::ErrnoToStatus(errno, "cannot load the seccomp filter");
  }
  return absl::OkStatus();
}

}  // namespace bmpsan::sandbox

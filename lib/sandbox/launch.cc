#include "sandbox/launch.h"

#include <fcntl.h>
#include <spawn.h>
#include <sys/auxv.h>
#include <sys/socket.h>
#include <unistd.h>

#include <array>
#include <cerrno>
#include <csignal>
#include <filesystem>
#include <string>
#include <system_error>
#include <utility>
#include <vector>

#include "absl/cleanup/cleanup.h"
#include "absl/strings/match.h"
#include "absl/strings/str_cat.h"
#include "bytes/span.h"

namespace bmpsan::sandbox {
namespace {

// The zygote starts with default signal handling, whatever the parent blocks or
// ignores. It gets its own process group, so Ctrl-C reaches only the parent.
constexpr int16_t kSpawnFlags =
    POSIX_SPAWN_SETSIGMASK | POSIX_SPAWN_SETSIGDEF | POSIX_SPAWN_SETPGROUP;

// The environment may hold secrets. A worker needs only to find its libraries.
std::vector<char*> WorkerEnvironment() {
  static char tunables[] =
      // To choose huge pages, the malloc of glibc 2.43 on aarch64 opens a file
      // in /sys. Where that is missing it tries again each time the heap grows.
      "GLIBC_TUNABLES=glibc.malloc.hugetlb=0"
      // This cache would scatter a worker's data over many pages.
      ":glibc.malloc.tcache_count=0"
      // On AMD's Zen 3, `rep movsb` is several times slower if its target lies
      // just after its source within a page, which can hold for every row.
      ":glibc.cpu.x86_rep_movsb_threshold=0x1000000";
  std::vector<char*> kept = {tunables};
  // SAFETY: `environ` ends with a null pointer.
#pragma clang unsafe_buffer_usage begin
  for (char** entry = environ; entry != nullptr && *entry != nullptr; ++entry) {
    if (absl::StartsWith(*entry, "LD_LIBRARY_PATH=")) kept.push_back(*entry);
  }
#pragma clang unsafe_buffer_usage end
  kept.push_back(nullptr);
  return kept;
}

// Where /proc is missing, the kernel still says by which path a program began.
std::string& StartingPath() {
  static std::string path;
  return path;
}

const std::string& PathOf(const std::string& program) {
  const bool falls_back = program == Config().program &&
                          !StartingPath().empty() &&
                          access(program.c_str(), F_OK) != 0;
  return falls_back ? StartingPath() : program;
}

// Returns an error number, as posix_spawn does.
int SpawnProgram(const Config& config, int socket, int lifeline, pid_t& pid) {
  posix_spawn_file_actions_t actions;
  posix_spawnattr_t attributes;
  posix_spawn_file_actions_init(&actions);
  posix_spawnattr_init(&attributes);
  const absl::Cleanup destroy = [&] {
    posix_spawn_file_actions_destroy(&actions);
    posix_spawnattr_destroy(&attributes);
  };
  if (posix_spawn_file_actions_adddup2(&actions, socket, kSocketFd) != 0 ||
      posix_spawn_file_actions_adddup2(&actions, lifeline, kLifelineFd) != 0) {
    return ENOMEM;
  }
  sigset_t signals;
  sigemptyset(&signals);
  posix_spawnattr_setsigmask(&attributes, &signals);
  sigfillset(&signals);
  posix_spawnattr_setsigdefault(&attributes, &signals);
  posix_spawnattr_setflags(&attributes, kSpawnFlags);

  std::string name = kWorkerName;
  std::string memory = absl::StrCat(config.max_memory);
  char* const arguments[] = {name.data(), memory.data(), nullptr};
  // musl waits for a pipe of its own to close, which a fork would keep open.
  const auto no_forks = DelayForks();
  return posix_spawn(&pid, PathOf(config.program).c_str(), &actions,
                     &attributes, arguments, WorkerEnvironment().data());
}

using Descriptors = std::array<int, 1>;

// A Handover as sendmsg and recvmsg take it.
struct Packet {
  Packet() {
    header.msg_iov = &data;
    header.msg_iovlen = 1;
    header.msg_control = control;
    header.msg_controllen = sizeof control;
  }

  MutableBytes descriptors() {
    return AsBytes(control).subspan(CMSG_LEN(0), sizeof(Descriptors));
  }

  pid_t pid = 0;
  iovec data = {&pid, sizeof pid};
  alignas(cmsghdr) char control[CMSG_SPACE(sizeof(Descriptors))] = {};
  msghdr header = {};
};

}  // namespace

void RememberStartingPath() {
  // NOLINTNEXTLINE(performance-no-int-to-ptr)
  const auto* path = reinterpret_cast<const char*>(getauxval(AT_EXECFN));
  // Whoever starts a set-id program could point that path elsewhere.
  if (path == nullptr || getauxval(AT_SECURE) != 0) return;
  std::error_code ignored;
  StartingPath() = std::filesystem::absolute(path, ignored);
}

// This runs a new image, because a plain fork would hold a copy of our memory.
absl::StatusOr<SpawnedZygote> SpawnZygote(const Config& config) {
  auto [socket, their_socket] = PrivateFd::OpenPair([](int* ends) {
    return socketpair(AF_UNIX, SOCK_SEQPACKET | SOCK_CLOEXEC, 0, ends);
  });
  if (!socket.valid() || !their_socket.valid()) {
    return absl::ErrnoToStatus(errno, "socketpair");
  }
  auto [their_lifeline, lifeline] =
      PrivateFd::OpenPair([](int* ends) { return pipe2(ends, O_CLOEXEC); });
  if (!lifeline.valid() || !their_lifeline.valid()) {
    return absl::ErrnoToStatus(errno, "pipe");
  }
  pid_t pid = 0;
  const int error =
      SpawnProgram(config, their_socket.get(), their_lifeline.get(), pid);
  if (error != 0) return absl::ErrnoToStatus(error, PathOf(config.program));
  return SpawnedZygote{pid, std::move(socket), std::move(lifeline)};
}

ssize_t SendHandover(int socket, pid_t pid, int descriptor) {
  Packet packet;
  packet.pid = pid;
  const Descriptors fds = {descriptor};
  cmsghdr* rights = CMSG_FIRSTHDR(&packet.header);
  rights->cmsg_level = SOL_SOCKET;
  rights->cmsg_type = SCM_RIGHTS;
  rights->cmsg_len = CMSG_LEN(sizeof fds);
  CopyBytes(AsBytes(fds), packet.descriptors());
  if (pid < 0) packet.header.msg_controllen = 0;
  return sendmsg(socket, &packet.header, MSG_NOSIGNAL);
}

ssize_t ReceiveHandover(int socket, int flags, Handover& handover) {
  Packet packet;
  const ssize_t count =
      recvmsg(socket, &packet.header, flags | MSG_CMSG_CLOEXEC);
  if (count <= 0) return count;
  Descriptors fds = {-1};
  if (CMSG_FIRSTHDR(&packet.header) != nullptr) {
    CopyBytes(packet.descriptors(), AsBytes(fds));
  }
  handover = {packet.pid, UniqueFd(fds[0])};
  if ((packet.header.msg_flags & MSG_CTRUNC) != 0) {
    handover.pid = -EMFILE;
  } else if (count != sizeof packet.pid || packet.pid < -EHWPOISON ||
             (packet.pid >= 0 && !handover.descriptor.valid())) {
    handover.pid = -EPROTO;  // The program is not a zygote of ours.
  }
  return count;
}

}  // namespace bmpsan::sandbox

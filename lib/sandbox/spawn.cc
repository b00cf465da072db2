#include "sandbox/spawn.h"

#include <fcntl.h>
#include <spawn.h>
#include <sys/auxv.h>
#include <sys/socket.h>
#include <unistd.h>

#include <cerrno>
#include <csignal>
#include <filesystem>
#include <string>
#include <system_error>
#include <vector>

#include "absl/cleanup/cleanup.h"
#include "absl/strings/match.h"
#include "absl/strings/str_cat.h"
#include "sandbox/launch.h"

namespace bmpsan::sandbox {
namespace {

// For a signal that has been blocked or ignored here, the zygote gets the
// default. In a group of their own, it and its workers are spared the
// terminal's interrupt.
constexpr int16_t kSpawnFlags =
    POSIX_SPAWN_SETSIGMASK | POSIX_SPAWN_SETSIGDEF | POSIX_SPAWN_SETPGROUP;

// The environment may hold secrets. A worker needs only to find its libraries.
std::vector<char*> WorkerEnvironment() {
  std::vector<char*> kept;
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
  return posix_spawn(&pid, PathOf(config.program).c_str(), &actions,
                     &attributes, arguments, WorkerEnvironment().data());
}

}  // namespace

void RememberStartingPath() {
  // NOLINTNEXTLINE(performance-no-int-to-ptr)
  const auto* path = reinterpret_cast<const char*>(getauxval(AT_EXECFN));
  // Whoever starts a set-id program could point that path elsewhere.
  if (path == nullptr || getauxval(AT_SECURE) != 0) return;
  std::error_code ignored;
  StartingPath() = std::filesystem::absolute(path, ignored);
}

// A new image, not a bare fork, which would hold a copy of our memory.
absl::StatusOr<Spawned> SpawnZygote(const Config& config) {
  Spawned zygote;
  int ends[2];
  if (socketpair(AF_UNIX, SOCK_SEQPACKET | SOCK_CLOEXEC, 0, ends) != 0) {
    return absl::ErrnoToStatus(errno, "socketpair");
  }
  zygote.socket = UniqueFd(ends[0]);
  const UniqueFd their_socket(ends[1]);
  if (pipe2(ends, O_CLOEXEC) != 0) return absl::ErrnoToStatus(errno, "pipe");
  const UniqueFd their_lifeline(ends[0]);
  zygote.lifeline = UniqueFd(ends[1]);

  const int error = SpawnProgram(config, their_socket.get(),
                                 their_lifeline.get(), zygote.pid);
  if (error != 0) return absl::ErrnoToStatus(error, PathOf(config.program));
  return zygote;
}

}  // namespace bmpsan::sandbox

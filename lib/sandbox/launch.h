// How processes are started. The parent spawns a zygote: a new image of the
// program, which never sees a file. Each time that the parent then sends a
// shared memory file, the zygote forks a worker and passes its socket back.

#ifndef BMPSAN_SANDBOX_LAUNCH_H_
#define BMPSAN_SANDBOX_LAUNCH_H_

#include <sys/types.h>

#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "bmpsan/sandbox.h"
#include "bmpsan/unique_fd.h"
#include "sandbox/private_fd.h"

namespace bmpsan::sandbox {

// A zygote is started with kWorkerName as argv[0], and its workers' memory cap
// in bytes as argv[1]. It then calls itself kZygoteName in process lists.
inline constexpr char kWorkerName[] = "bmpsan-worker";
inline constexpr char kZygoteName[] = "bmpsan-zygote";

// In a zygote and in a worker, the socket to the parent.
inline constexpr int kSocketFd = 0;
// The read end of a pipe to which nothing is written. When the parent ends or
// closes the other end, that kills the zygote and its workers, even if the
// parent may no longer send them signals.
inline constexpr int kLifelineFd = 1;

inline constexpr int kOutOfMemoryStatus = 71;

// The parent's ends of a new zygote.
struct SpawnedZygote {
  pid_t pid = 0;  // Also that of its process group.
  PrivateFd socket;
  PrivateFd lifeline;
};

// What passes between the parent and a zygote: the shared memory file for a new
// worker, and then that worker's process id and socket.
struct Handover {
  pid_t pid = 0;  // After a failure, minus errno, with no descriptor.
  UniqueFd descriptor = UniqueFd();
};

// Lets a program start itself where /proc is missing. Call it at the start of
// main, before there are threads or a change of folder.
void RememberStartingPath();

// The executable files named bmpsan, in the order in which they are tried as
// workers.
std::vector<std::string> InstalledPrograms(absl::string_view first_folder);

// The error of a call that has no worker. It names `config.opt_out`.
absl::Status CannotStart(const Config& config, absl::string_view why);

absl::StatusOr<SpawnedZygote> SpawnZygote(const Config& config);

// Each returns what sendmsg or recvmsg does.
ssize_t SendHandover(int socket, pid_t pid, int descriptor);
ssize_t ReceiveHandover(int socket, int flags, Handover& handover);

}  // namespace bmpsan::sandbox

#endif  // BMPSAN_SANDBOX_LAUNCH_H_

// How processes are started. The parent spawns a zygote: a new image of the
// program, which never sees a file. For each byte that the parent then sends,
// the zygote forks a worker and passes its descriptors back.

#ifndef BMPSAN_SANDBOX_LAUNCH_H_
#define BMPSAN_SANDBOX_LAUNCH_H_

#include <sys/types.h>

#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "bmpsan/sandbox.h"
#include "bmpsan/unique_fd.h"

namespace bmpsan::sandbox {

// A zygote is started with kWorkerName as argv[0], and its workers' memory cap
// in bytes as argv[1]. It then calls itself kZygoteName in process lists.
inline constexpr char kWorkerName[] = "bmpsan-worker";
inline constexpr char kZygoteName[] = "bmpsan-zygote";

// In a zygote and in a worker, the socket to the parent.
inline constexpr int kSocketFd = 0;
// The read end of a pipe to which nothing is written. It closes when the parent
// ends, and that kills the zygote and its workers.
inline constexpr int kLifelineFd = 1;

inline constexpr int kOutOfMemoryStatus = 71;

// The parent's ends of a new zygote.
struct SpawnedZygote {
  pid_t pid = 0;  // Also that of its process group.
  UniqueFd socket = UniqueFd();
  UniqueFd lifeline = UniqueFd();
};

// The parent's ends of a new worker.
struct ForkedWorker {
  pid_t pid = 0;  // After a failure, minus errno, with no descriptors.
  UniqueFd socket = UniqueFd();
  UniqueFd shared_file = UniqueFd();
};

// Lets a program start itself where /proc is missing. Call it at the start of
// main, before there are threads or a change of folder.
void RememberStartingPath();

// The executable files named bmpsan, in the order in which they are tried as
// workers.
std::vector<std::string> InstalledPrograms(absl::string_view first_folder);

absl::StatusOr<SpawnedZygote> SpawnZygote(const Config& config);

// Each returns what sendmsg or recvmsg does. Receiving does not wait.
ssize_t SendWorker(int socket, const ForkedWorker& worker);
ssize_t ReceiveWorker(int socket, ForkedWorker& worker);

}  // namespace bmpsan::sandbox

#endif  // BMPSAN_SANDBOX_LAUNCH_H_

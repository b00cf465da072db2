// Starts the program that serves as a zygote.

#ifndef BMPSAN_SANDBOX_SPAWN_H_
#define BMPSAN_SANDBOX_SPAWN_H_

#include <sys/types.h>

#include "absl/status/statusor.h"
#include "bmpsan/sandbox.h"
#include "bmpsan/unique_fd.h"

namespace bmpsan::sandbox {

struct Spawned {
  pid_t pid = 0;  // Also that of its process group.
  UniqueFd socket = UniqueFd();
  UniqueFd lifeline = UniqueFd();
};

// For the start of main, before there are threads or a change of folder.
void RememberStartingPath();

absl::StatusOr<Spawned> SpawnZygote(const Config& config);

}  // namespace bmpsan::sandbox

#endif  // BMPSAN_SANDBOX_SPAWN_H_

#ifndef BMPSAN_TOOLS_CLI_ALIASES_H_
#define BMPSAN_TOOLS_CLI_ALIASES_H_

#include <array>
#include <cstdint>
#include <mutex>
#include <optional>
#include <set>
#include <string>

#include "absl/status/status.h"
#include "cli/files.h"

namespace bmpsan::cli {

// Keeps the tasks of one run from harming each other when two names lead to one
// file. They may be hard links, or two spellings that the file system takes for
// one, as APFS does with "É" and "é". Safe to share between threads.
class Aliases {
 public:
  // Waits until no other task has a turn on the file at `path`. Replacing one
  // hard link moves the change time of the others, which would look like the
  // work of another program.
  std::unique_lock<std::mutex> WaitForTurn(const std::string& path);

  // Notes the finished output `fd` before it gets its name. Fails if the file
  // that it would replace is itself an output of this run.
  absl::Status AddOutput(int fd, const std::optional<FileInfo>& replaced);

 private:
  // Unrelated files seldom share one, and then they only wait.
  std::array<std::mutex, 1021> turns_;

  std::mutex mutex_;
  // The device, the number and, as numbers are used again, the size.
  std::set<std::array<uint64_t, 3>> outputs_;
};

}  // namespace bmpsan::cli

#endif  // BMPSAN_TOOLS_CLI_ALIASES_H_

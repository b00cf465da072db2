// Turns the paths on the command line into a list of files. The list is whole
// before anything is written, so a run never meets its own output.

#ifndef BMPSAN_TOOLS_CLI_TASKS_H_
#define BMPSAN_TOOLS_CLI_TASKS_H_

#include <optional>
#include <string>
#include <vector>

#include "absl/status/status.h"
#include "cli/command.h"
#include "cli/input.h"

namespace bmpsan::cli {

struct Task {
  std::string path;
  // Its place under --out-dir: the path from the folder that was named, or the
  // last part of the name of a file. A PNG has the ending .png.
  std::string relative;
  Origin origin = Origin::kNamed;
  // Not OK for something that the search could not look into.
  absl::Status status;
  // If the search has read the file's signature, its access time before that.
  std::optional<FileTime> accessed = std::nullopt;
};

// Inputs keep their order. Folders are searched in the byte order of names for
// regular files with a BMP's extension or signature, leaving out links and the
// folders of outputs and backups. Under --skip-other, a regular file that is
// named needs the extension or the signature too.
std::vector<Task> ListTasks(const Command& command);

// Fails if two tasks would get one name under --out-dir, if one would replace
// another's input, or if an input or an output lies under --backup-dir.
absl::Status CheckDestinations(const std::vector<Task>& tasks,
                               const Command& command);

}  // namespace bmpsan::cli

#endif  // BMPSAN_TOOLS_CLI_TASKS_H_

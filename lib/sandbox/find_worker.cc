#include <unistd.h>

#include <cstdlib>
#include <optional>
#include <string>
#include <vector>

#include "absl/strings/match.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_split.h"
#include "bmpsan/sandbox.h"

namespace bmpsan::sandbox {

std::optional<std::string> FindWorker(const Options& options,
                                      absl::string_view first_folder) {
  std::vector<absl::string_view> folders =
      absl::StrSplit(absl::NullSafeStringView(secure_getenv("PATH")), ':');
  folders.insert(folders.begin(), first_folder);
  folders.insert(folders.end(), {"/usr/local/bin", "/usr/bin"});
  for (const absl::string_view folder : folders) {
    // A relative one could be where uploads are kept.
    if (!absl::StartsWith(folder, "/")) continue;
    std::string program = absl::StrCat(folder, "/bmpsan");
    if (access(program.c_str(), X_OK) == 0 &&
        TryWorker({.program = program}, options).ok()) {
      return program;
    }
  }
  return std::nullopt;
}

}  // namespace bmpsan::sandbox

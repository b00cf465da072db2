#include <unistd.h>

#include <cstdlib>
#include <optional>
#include <string>

#include "absl/strings/match.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_split.h"
#include "bmpsan/sandbox.h"

namespace bmpsan::sandbox {

std::optional<std::string> FindWorker(const Options& options) {
  const std::string folders =
      absl::StrCat(absl::NullSafeStringView(secure_getenv("PATH")),
                   ":/usr/local/bin:/usr/bin");
  for (const absl::string_view folder : absl::StrSplit(folders, ':')) {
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

#include "cli/destinations.h"

#include <filesystem>
#include <map>
#include <system_error>
#include <utility>

#include "absl/strings/match.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/string_view.h"
#include "cli/posix.h"

namespace bmpsan::cli {
namespace {

// The path with no link or dot in it, as far as it exists.
std::string RealPath(const std::string& path) {
  std::error_code error;
  const std::string real = std::filesystem::weakly_canonical(
      std::filesystem::absolute(path, error), error);
  return error ? path : real;
}

// Finds where inputs really are, asking the system once for each run of files
// that a search found in one folder.
class Locator {
 public:
  std::string Locate(const Task& task) {
    if (task.origin == Origin::kNamed) return RealPath(task.path);
    auto [folder, name] = SplitPath(task.path);
    if (folder != folder_) {
      real_folder_ = RealPath(folder);
      folder_ = std::move(folder);
    }
    return JoinPath(real_folder_, name);
  }

 private:
  std::string folder_;
  std::string real_folder_;
};

}  // namespace

absl::Status CheckDestinations(const std::vector<Task>& tasks,
                               const std::string& out_dir) {
  std::map<absl::string_view, const Task*> writers;
  for (const Task& task : tasks) {
    if (!task.status.ok()) continue;
    const auto [first, is_new] = writers.emplace(task.relative, &task);
    if (!is_new) {
      return absl::InvalidArgumentError(absl::StrCat(
          first->second->path, " and ", task.path, " would both be written to ",
          JoinPath(out_dir, task.relative)));
    }
  }
  const std::string root = JoinPath(RealPath(out_dir), "");
  Locator locator;
  for (const Task& task : tasks) {
    const std::string real = locator.Locate(task);
    if (!absl::StartsWith(real, root)) continue;
    const auto writer =
        writers.find(absl::string_view(real).substr(root.size()));
    if (writer != writers.end() && writer->second != &task) {
      return absl::InvalidArgumentError(
          absl::StrCat("the output of ", writer->second->path,
                       " would replace the input ", task.path));
    }
  }
  return absl::OkStatus();
}

}  // namespace bmpsan::cli

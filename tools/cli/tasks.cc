#include "cli/tasks.h"

#include <dirent.h>
#include <fcntl.h>
#include <sys/stat.h>

#include <algorithm>
#include <cerrno>
#include <filesystem>
#include <map>
#include <memory>
#include <optional>
#include <system_error>
#include <utility>

#include "absl/status/statusor.h"
#include "absl/strings/match.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/string_view.h"
#include "bmpsan/sniff.h"
#include "cli/posix.h"

namespace bmpsan::cli {
namespace {

bool HasExtension(absl::string_view name, const Options& options) {
  return (options.ico && absl::EndsWithIgnoreCase(name, ".ico")) ||
         absl::EndsWithIgnoreCase(name, ".bmp") ||
         absl::EndsWithIgnoreCase(name, ".dib");
}

absl::StatusOr<bool> HasSignature(const Task& task, const Options& options) {
  const absl::StatusOr<UniqueFd> file = OpenInput(task.path, task.origin, 0);
  if (!file.ok()) return file.status();
  char bytes[kSniffBytes];
  const absl::StatusOr<size_t> size = ReadFully(file->get(), bytes);
  if (!size.ok()) return size.status();
  return IsBmp({bytes, *size}, options);
}

struct Entry {
  std::string name;
  unsigned char type;  // Such as DT_REG.
};

absl::StatusOr<std::vector<Entry>> ReadFolder(const std::string& path) {
  const std::unique_ptr<DIR, int (*)(DIR*)> folder(opendir(path.c_str()),
                                                   closedir);
  if (folder == nullptr) return SystemError("cannot open");
  std::vector<Entry> entries;
  while (true) {
    errno = 0;
    const dirent* found = readdir(folder.get());
    if (found == nullptr) break;
    Entry entry = {found->d_name, found->d_type};
    if (entry.name == "." || entry.name == "..") continue;
    if (entry.type == DT_UNKNOWN) {
      struct stat info = {};
      const bool known = fstatat(dirfd(folder.get()), found->d_name, &info,
                                 AT_SYMLINK_NOFOLLOW) == 0;
      // If not, the attempt to open it will say what is wrong.
      entry.type = known ? IFTODT(info.st_mode) : int{DT_REG};
    }
    entries.push_back(std::move(entry));
  }
  if (errno != 0) return SystemError("cannot read");
  std::ranges::sort(entries, {}, &Entry::name);
  return entries;
}

std::optional<struct stat> FolderAt(const std::string& path) {
  struct stat info = {};
  if (stat(path.c_str(), &info) != 0 || !S_ISDIR(info.st_mode)) {
    return std::nullopt;
  }
  return info;
}

class FolderWalker {
 public:
  FolderWalker(const Command& command, std::vector<Task>& tasks)
      : options_(command.options),
        out_dir_(FolderAt(command.out_dir)),
        backup_dir_(FolderAt(command.backup_dir)),
        tasks_(tasks) {}

  // The longest path that the system opens bounds the depth.
  void AddFolder(const std::string& path, const std::string& relative) {
    const absl::StatusOr<std::vector<Entry>> entries = ReadFolder(path);
    if (!entries.ok()) {
      tasks_.push_back({path, relative, Origin::kFound, entries.status()});
      return;
    }
    for (const Entry& entry : *entries) {
      Task task = {JoinPath(path, entry.name), JoinPath(relative, entry.name),
                   Origin::kFound, absl::OkStatus()};
      if (entry.type == DT_REG) {
        AddIfBmp(std::move(task));
      } else if (entry.type == DT_DIR && !IsWrittenTo(task.path)) {
        AddFolder(task.path, task.relative);
      }
    }
  }

  void AddIfBmp(Task task) {
    if (!HasExtension(task.path, options_)) {
      const absl::StatusOr<bool> wanted = HasSignature(task, options_);
      if (wanted.ok() && !*wanted) return;
      task.status = wanted.status();
    }
    tasks_.push_back(std::move(task));
  }

 private:
  bool IsWrittenTo(const std::string& path) const {
    if (!out_dir_ && !backup_dir_) return false;
    const std::optional<struct stat> folder = FolderAt(path);
    return folder && ((out_dir_ && SameFile(*folder, *out_dir_)) ||
                      (backup_dir_ && SameFile(*folder, *backup_dir_)));
  }

  const Options& options_;
  const std::optional<struct stat> out_dir_;
  const std::optional<struct stat> backup_dir_;
  std::vector<Task>& tasks_;
};

// The path with no link or dot in it, as far as it exists.
std::string RealPath(const std::string& path) {
  std::error_code error;
  const std::string real = std::filesystem::weakly_canonical(
      std::filesystem::absolute(path, error), error);
  return error ? path : real;
}

// Finds where inputs really are, asking the system once for each run of files
// that a search found in one folder.
class RealPathCache {
 public:
  std::string RealPathOf(const Task& task) {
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

std::vector<Task> ListTasks(const Command& command) {
  std::vector<Task> tasks;
  FolderWalker walker(command, tasks);
  for (const std::string& path : command.inputs) {
    Task task = {path, SplitPath(path).second, Origin::kNamed,
                 absl::OkStatus()};
    const bool is_path = path != kStandardStream;
    std::error_code error;
    if (is_path && command.output.empty() && FolderAt(path)) {
      walker.AddFolder(path, "");
    } else if (is_path && command.skip_other &&
               std::filesystem::is_regular_file(path, error)) {
      walker.AddIfBmp(std::move(task));
    } else {
      tasks.push_back(std::move(task));
    }
  }
  return tasks;
}

absl::Status CheckDestinations(const std::vector<Task>& tasks,
                               const Command& command) {
  const std::string& out_dir = command.out_dir;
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
  const std::string backups = JoinPath(RealPath(command.backup_dir), "");
  RealPathCache real_paths;
  for (const Task& task : tasks) {
    const std::string real = real_paths.RealPathOf(task);
    if (!command.backup_dir.empty() &&
        (absl::StartsWith(real, backups) ||
         absl::StartsWith(root + task.relative, backups))) {
      return absl::InvalidArgumentError(
          absl::StrCat(task.path, " or its output lies under --backup-dir"));
    }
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

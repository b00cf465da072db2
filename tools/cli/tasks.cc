#include "cli/tasks.h"

#include <algorithm>
#include <map>
#include <optional>
#include <utility>

#include "absl/status/statusor.h"
#include "absl/strings/match.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_split.h"
#include "absl/strings/string_view.h"
#include "bmpsan/sniff.h"
#include "cli/files.h"

namespace bmpsan::cli {
namespace {

bool HasExtension(absl::string_view name, const Options& options) {
  return (options.ico && absl::EndsWithIgnoreCase(name, ".ico")) ||
         absl::EndsWithIgnoreCase(name, ".bmp") ||
         absl::EndsWithIgnoreCase(name, ".dib");
}

// An ending that no BMP has is kept, since it may tell files apart.
std::string NameForPng(std::string name, const Options& options) {
  if (absl::EndsWithIgnoreCase(name, ".png")) return name;
  if (HasExtension(name, options)) name.erase(name.rfind('.'));
  return name + ".png";
}

// Also notes the access time in `task`.
absl::StatusOr<bool> ReadSignature(Task& task, const Command& command) {
  const absl::StatusOr<UniqueFd> file = OpenInput(task.path, task.origin, 0);
  if (!file.ok()) return file.status();
  if (const auto info = InfoOf(file->get())) task.accessed = info->accessed;
  if (command.keep_times) KeepAccessTime(file->get());
  char bytes[kSniffBytes];
  const absl::StatusOr<size_t> size = ReadFully(file->get(), bytes);
  if (!size.ok()) return size.status();
  return IsBmp({bytes, *size}, command.options);
}

class FolderWalker {
 public:
  FolderWalker(const Command& command, std::vector<Task>& tasks)
      : command_(command),
        out_dir_(FolderAt(command.out_dir)),
        backup_dir_(FolderAt(command.backup_dir)),
        tasks_(tasks) {}

  // The longest path that the system opens bounds the depth.
  void AddFolder(const std::string& path, const std::string& relative) {
    absl::StatusOr<std::vector<FolderEntry>> entries = ListFolder(path);
    if (!entries.ok()) {
      tasks_.push_back({path, relative, Origin::kFound, entries.status()});
      return;
    }
    std::ranges::sort(*entries, {}, &FolderEntry::name);
    for (const FolderEntry& entry : *entries) {
      Task task = {JoinPath(path, entry.name), JoinPath(relative, entry.name),
                   Origin::kFound, absl::OkStatus()};
      if (entry.kind == FileKind::kRegular) {
        AddIfBmp(std::move(task));
      } else if (entry.kind == FileKind::kFolder && !IsWrittenTo(task.path)) {
        AddFolder(task.path, task.relative);
      }
    }
  }

  void AddIfBmp(Task task) {
    if (!HasExtension(task.path, command_.options)) {
      const absl::StatusOr<bool> wanted = ReadSignature(task, command_);
      if (wanted.ok() && !*wanted) return;
      task.status = wanted.status();
    }
    tasks_.push_back(std::move(task));
  }

 private:
  bool IsWrittenTo(const std::string& path) const {
    if (!out_dir_ && !backup_dir_) return false;
    const std::optional<FileInfo> folder = FolderAt(path);
    return folder && ((out_dir_ && SameFile(*folder, *out_dir_)) ||
                      (backup_dir_ && SameFile(*folder, *backup_dir_)));
  }

  const Command& command_;
  const std::optional<FileInfo> out_dir_;
  const std::optional<FileInfo> backup_dir_;
  std::vector<Task>& tasks_;
};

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

// Equal for any two ways to spell the name of an existing file, and different
// for two hard links. Absent if there is no such file.
std::optional<std::string> PlaceOf(const std::string& path) {
  const std::optional<FileInfo> info = InfoAt(path);
  if (!info || info->kind != FileKind::kRegular) return std::nullopt;
  if (info->links != 1 || info->number == 0) return FoldCase(RealPath(path));
  return absl::StrCat(info->device, " ", info->number);
}

// Whether an output could be written there, which it is not through a link.
bool IsReachedWithoutLinks(const std::string& out_dir,
                           const std::string& relative) {
  UniqueFd folder = OpenFolder(out_dir);
  const std::vector<std::string> names = absl::StrSplit(relative, kSeparator);
  for (size_t i = 0; i + 1 < names.size(); ++i) {
    folder = OpenSubfolder(folder.get(), names[i]);
  }
  const std::optional<FileInfo> info = InfoIn(folder.get(), names.back());
  return info && info->kind == FileKind::kRegular;
}

absl::Status CheckOutputNames(const std::vector<Task>& tasks,
                              const std::string& out_dir) {
  std::map<std::string, const Task*> writers;
  for (const Task& task : tasks) {
    if (!task.status.ok()) continue;
    const auto [first, is_new] =
        writers.emplace(FoldCase(task.relative), &task);
    if (!is_new) {
      return absl::InvalidArgumentError(absl::StrCat(
          first->second->path, " and ", task.path, " would both be written to ",
          JoinPath(out_dir, task.relative)));
    }
  }
  return absl::OkStatus();
}

absl::Status CheckReplacedInputs(const std::vector<Task>& tasks,
                                 const std::string& out_dir) {
  std::multimap<std::string, const Task*> writers;
  for (const Task& task : tasks) {
    if (!task.status.ok()) continue;
    const auto place = PlaceOf(JoinPath(out_dir, task.relative));
    if (place) writers.emplace(*place, &task);
  }
  if (writers.empty()) return absl::OkStatus();
  for (const Task& task : tasks) {
    auto [each, end] = writers.equal_range(PlaceOf(task.path).value_or(""));
    for (; each != end; ++each) {
      const Task& writer = *each->second;
      if (&writer != &task && IsReachedWithoutLinks(out_dir, writer.relative)) {
        return absl::InvalidArgumentError(
            absl::StrCat("the output of ", writer.path,
                         " would replace the input ", task.path));
      }
    }
  }
  return absl::OkStatus();
}

absl::Status CheckBackupFolder(const std::vector<Task>& tasks,
                               const Command& command) {
  if (command.backup_dir.empty()) return absl::OkStatus();
  const std::string root = FoldCase(JoinPath(RealPath(command.out_dir), ""));
  const std::string backups =
      FoldCase(JoinPath(RealPath(command.backup_dir), ""));
  RealPathCache real_paths;
  for (const Task& task : tasks) {
    if (absl::StartsWith(FoldCase(real_paths.RealPathOf(task)), backups) ||
        absl::StartsWith(root + FoldCase(task.relative), backups)) {
      return absl::InvalidArgumentError(
          absl::StrCat(task.path, " or its output lies under --backup-dir"));
    }
  }
  return absl::OkStatus();
}

}  // namespace

std::vector<Task> ListTasks(const Command& command) {
  std::vector<Task> tasks;
  FolderWalker walker(command, tasks);
  for (const std::string& path : command.inputs) {
    Task task = {path, SplitPath(path).second, Origin::kNamed,
                 absl::OkStatus()};
    const bool is_path = path != kStandardStream;
    if (is_path && command.output.empty() && FolderAt(path)) {
      walker.AddFolder(path, "");
    } else if (is_path && command.skip_other &&
               InfoAt(path).value_or(FileInfo{}).kind == FileKind::kRegular) {
      walker.AddIfBmp(std::move(task));
    } else {
      tasks.push_back(std::move(task));
    }
  }
  if (command.options.format == OutputFormat::kPng) {
    for (Task& task : tasks) {
      task.relative = NameForPng(task.relative, command.options);
    }
  }
  return tasks;
}

absl::Status CheckDestinations(const std::vector<Task>& tasks,
                               const Command& command) {
  absl::Status status = CheckOutputNames(tasks, command.out_dir);
  if (status.ok()) status = CheckBackupFolder(tasks, command);
  if (status.ok()) status = CheckReplacedInputs(tasks, command.out_dir);
  return status;
}

}  // namespace bmpsan::cli

#include "cli/backup.h"

#include <cerrno>
#include <optional>
#include <vector>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_split.h"
#include "cli/scratch_file.h"

namespace bmpsan::cli {
namespace {

// Originals may be hostile, or come from a folder that few may enter. So only
// the owner may enter these.
UniqueFd MakePrivateFolders(int root, const std::vector<std::string>& names) {
  UniqueFd folder = Duplicate(root);
  for (const std::string& name : names) {
    if (!folder.valid()) break;
    UniqueFd next = MakeSubfolder(folder.get(), name, 0700);
    if (!next.valid() || !SyncFolder(folder.get())) return UniqueFd();
    folder = std::move(next);
  }
  return folder;
}

}  // namespace

absl::StatusOr<BackupFolder> BackupFolder::Open(const std::string& path,
                                                const std::string& out_dir) {
  const std::optional<FileInfo> out = FolderAt(out_dir);
  // The start of the path that exists and is trusted, and the rest.
  std::optional<std::string> start;
  std::vector<std::string> rest;
  std::vector<std::string> taken;
  for (std::string folder = path;;) {
    const std::string tried = folder.empty() ? "." : folder;
    const std::optional<FileInfo> info = FolderAt(tried);
    const bool enters_out = info && out && SameFile(*info, *out) &&
                            !taken.empty() && taken.front() != "..";
    if (info && (!start || enters_out)) {
      start = tried;
      rest = taken;
    }
    std::string name = TakeLastName(folder);
    if (name.empty()) break;
    if (name != ".") taken.insert(taken.begin(), std::move(name));
  }
  UniqueFd root = OpenFolder(start.value_or(path));
  if (root.valid()) root = MakePrivateFolders(root.get(), rest);
  if (!root.valid()) return SystemError("cannot make the folder", path);
  return BackupFolder(path, std::move(root));
}

absl::Status BackupFolder::Save(int original, const FileInfo& seen,
                                const std::string& relative) const {
  const std::string path = JoinPath(path_, relative);
  const auto failure = [&] { return SystemError("cannot back up to", path); };
  std::vector<std::string> folders = absl::StrSplit(relative, kSeparator);
  const std::string name = std::move(folders.back());
  folders.pop_back();

  const UniqueFd folder = MakePrivateFolders(root_.get(), folders);
  if (!folder.valid()) return failure();
  std::optional<ScratchFile> copy = ScratchFile::CreateFor(
      folder.get(), original, ScratchFile::Role::kBackup);
  if (!copy || !CopyContents(original, copy->fd()) ||
      !CopyTimes(seen, copy->fd())) {
    return failure();
  }
  std::string free_name = name;
  for (size_t number = 1; !copy->PublishDurably(free_name); ++number) {
    if (errno != EEXIST) return failure();
    free_name = absl::StrCat(name, ".~", number, "~");
  }
  return absl::OkStatus();
}

}  // namespace bmpsan::cli

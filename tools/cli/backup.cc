#include "cli/backup.h"

#include <cerrno>
#include <filesystem>
#include <optional>
#include <system_error>
#include <vector>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_split.h"
#include "cli/scratch_file.h"

namespace bmpsan::cli {
namespace {

// Originals may be hostile, or come from a folder that few may enter. So only
// the owner may enter these.
UniqueFd MakePrivateFolders(int root, const std::vector<std::string>& names) {
  UniqueFd folder = OpenSubfolder(root, ".");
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
  namespace fs = std::filesystem;
  // The start of the path that exists and is trusted, and the rest.
  fs::path start = ".";
  std::vector<std::string> rest;
  std::error_code error;
  for (const fs::path& part : fs::path(path)) {
    const bool trusted = part.has_root_path() || part == ".." ||
                         !fs::equivalent(start, out_dir, error);
    if (rest.empty() && trusted && fs::exists(start / part, error)) {
      start /= part;
    } else if (!part.empty()) {
      rest.push_back(part.string());
    }
  }
  UniqueFd root = OpenFolder(start.string());
  if (root.valid()) root = MakePrivateFolders(root.get(), rest);
  if (!root.valid()) return SystemError("cannot make the folder", path);
  return BackupFolder(path, std::move(root));
}

absl::Status BackupFolder::Save(int original,
                                const std::string& relative) const {
  const std::string path = JoinPath(path_, relative);
  const auto failure = [&] { return SystemError("cannot back up to", path); };
  std::vector<std::string> folders = absl::StrSplit(relative, '/');
  const std::string name = std::move(folders.back());
  folders.pop_back();

  const std::optional<struct stat> info = StatOf(original);
  if (!info) return failure();
  const UniqueFd folder = MakePrivateFolders(root_.get(), folders);
  if (!folder.valid()) return failure();
  std::optional<ScratchFile> copy = ScratchFile::Create(folder.get(), 0600);
  if (!copy || !CopyContents(original, copy->fd()) ||
      !CopyAttributes(original, copy->fd()) || !CopyTimes(*info, copy->fd())) {
    return failure();
  }
  std::string free_name = name;
  for (size_t number = 1; !copy->PublishNew(free_name); ++number) {
    if (errno != EEXIST) return failure();
    free_name = absl::StrCat(name, ".~", number, "~");
  }
  return absl::OkStatus();
}

}  // namespace bmpsan::cli

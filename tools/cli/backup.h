#ifndef BMPSAN_TOOLS_CLI_BACKUP_H_
#define BMPSAN_TOOLS_CLI_BACKUP_H_

#include <string>
#include <utility>

#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "cli/files.h"

namespace bmpsan::cli {

// The folder of --backup-dir. Safe to share between threads.
class BackupFolder {
 public:
  // Makes it if it is missing. If `path` leads through `out_dir`, where others
  // may have put things, no link is followed from there on.
  static absl::StatusOr<BackupFolder> Open(const std::string& path,
                                           const std::string& out_dir);

  // Copies the file `original` to `relative`, or if that is taken to
  // `relative.~1~` and so on, and gives the copy the times in `seen`. After a
  // success, a crash cannot lose the copy.
  absl::Status Save(int original, const FileInfo& seen,
                    const std::string& relative) const;

 private:
  BackupFolder(std::string path, UniqueFd root)
      : path_(std::move(path)), root_(std::move(root)) {}

  std::string path_;
  UniqueFd root_;
};

}  // namespace bmpsan::cli

#endif  // BMPSAN_TOOLS_CLI_BACKUP_H_

#ifndef BMPSAN_TOOLS_CLI_OUTPUT_H_
#define BMPSAN_TOOLS_CLI_OUTPUT_H_

#include <optional>
#include <string>
#include <vector>

#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "bmpsan/io.h"
#include "cli/backup.h"
#include "cli/files.h"
#include "cli/scratch_file.h"

namespace bmpsan::cli {

// Whether a picture written to `path` would go where standard output goes.
bool IsStandardOutput(const std::string& path);

// What the files of one task were like before any byte of them was read.
struct Seen {
  FileInfo input;
  // The file under the output's name, from before the input was opened. If it
  // is the input, then no change to it can slip in between the two.
  std::optional<FileInfo> destination;
};

// Where one picture goes. A file changes only in Commit, and only if its name
// still holds what was seen there.
class Output {
 public:
  // The OUTPUT that the user named. A link is followed. A device, a pipe or an
  // inherited descriptor is written to, unless it is a terminal or the input.
  static absl::StatusOr<Output> Named(const std::string& path,
                                      const Seen& seen);

  // The file `relative` below the folder `root`, whose path is `root_path`.
  // Others may have put things there, so no link is followed and only a regular
  // file is replaced. Missing folders are made in Commit.
  static absl::StatusOr<Output> InFolder(int root, const std::string& root_path,
                                         const std::string& relative,
                                         const Seen& seen);

  int fd() const { return scratch_ ? scratch_->fd() : stream_.get(); }
  FileSink::Kind kind() const {
    return scratch_ || !obstacle_.ok() ? FileSink::Kind::kScratch
                                       : FileSink::Kind::kStream;
  }

  bool ReplacesInput() const;

  // Whether the file to be replaced is the input, and already has the bytes
  // that were written.
  bool IsUnchangedInput() const;

  // With `keep_times`, a file gets the times of the input. A file that is
  // replaced is first saved in `backups`, unless that is null.
  absl::Status Commit(bool keep_times, const BackupFolder* backups);

 private:
  Output(std::string path, const Seen& seen);

  absl::Status OpenStream(UniqueFd stream);
  absl::Status OpenFile(const std::string& path);
  absl::Status OpenReplaced();
  absl::Status OpenScratch();
  absl::Status Publish();
  absl::Status Refuse(absl::string_view reason) const;
  absl::Status Failure() const;

  std::string path_;      // For messages.
  std::string relative_;  // Below --out-dir.
  Seen seen_;
  UniqueFd stream_;

  // The file will be `name_`, in the folders `missing_`, in `folder_`.
  UniqueFd folder_;
  std::vector<std::string> missing_;
  std::string name_;
  std::optional<ScratchFile> scratch_;

  // The file that has the name now, if there is one.
  UniqueFd replaced_;
  // Why the input cannot be replaced. That is no error until it needs to be, so
  // the picture goes to a temporary file in `stream_`, to be compared.
  absl::Status obstacle_;
};

}  // namespace bmpsan::cli

#endif  // BMPSAN_TOOLS_CLI_OUTPUT_H_

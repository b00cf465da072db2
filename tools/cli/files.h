// Small helpers for files and paths, which are the same on every system.

#ifndef BMPSAN_TOOLS_CLI_FILES_H_
#define BMPSAN_TOOLS_CLI_FILES_H_

#include <optional>
#include <span>
#include <string>
#include <utility>

#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "absl/strings/string_view.h"
#include "cli/os/os.h"

namespace bmpsan::cli {

// Such as "cannot open a.bmp: Permission denied", from errno. It takes views so
// that nothing runs between the failed call and the reading of errno.
absl::Status SystemError(absl::string_view what, absl::string_view path = {});

// Causes for which a file was not replaced. The first comes from errno. `kept`
// is a hidden name that was left, because it may hold another program's work.
absl::Status LastError();
absl::Status ChangedMeanwhile(absl::string_view kept = {});
absl::Status OpenForWritingElsewhere();

// Sets errno if it fails.
bool WriteAll(int fd, absl::string_view bytes);

// Reads until `buffer` is full or the input ends, and says how much it read.
absl::StatusOr<size_t> ReadFully(int fd, std::span<char> buffer);

inline bool SameFile(const FileInfo& a, const FileInfo& b) {
  return a.number != 0 && a.number == b.number && a.device == b.device;
}

// Whether the two agree in all that a rename leaves alone. On FAT, a rename can
// change the file's number.
bool SameState(const FileInfo& a, const FileInfo& b);

// Whether it is the same file, and nothing about it has changed in between.
bool SameVersion(const FileInfo& a, const FileInfo& b);

// Whether `name` is still the version that was `seen`.
bool IsAsSeen(int folder, const std::string& name, const FileInfo& seen);

// Whether the open file `fd` now has `name`, and is otherwise as it was `seen`.
bool WasOnlyRenamed(int fd, const FileInfo& seen, int folder,
                    const std::string& name);

// Whether two regular files can be read, and hold the same bytes.
bool SameContents(int a, int b);

// Copies from the first byte of `from`, wherever its position is. Sets errno if
// it fails.
bool CopyContents(int from, int to);

// Absent unless `path` is a folder, or a link to one.
std::optional<FileInfo> FolderAt(const std::string& path);

// Splits at the last separator. The folder keeps it, and may be empty.
std::pair<std::string, std::string> SplitPath(const std::string& path);

// Removes the last name from `path`, with any separators after it, and returns
// that name. A path that has no name stays as it is.
std::string TakeLastName(std::string& path);

std::string JoinPath(absl::string_view folder, absl::string_view name);

}  // namespace bmpsan::cli

#endif  // BMPSAN_TOOLS_CLI_FILES_H_

// Small wrappers of system calls.

#ifndef BMPSAN_TOOLS_CLI_POSIX_H_
#define BMPSAN_TOOLS_CLI_POSIX_H_

#include <sys/stat.h>

#include <optional>
#include <span>
#include <string>
#include <utility>

#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "absl/strings/string_view.h"
#include "bmpsan/unique_fd.h"

namespace bmpsan::cli {

// Such as "cannot open a.bmp: Permission denied", from errno. It takes views so
// that nothing runs between the failed call and the reading of errno.
absl::Status SystemError(absl::string_view what, absl::string_view path = {});

// Sets errno if it fails.
bool WriteAll(int fd, absl::string_view bytes);

// Reads until `buffer` is full or the input ends, and says how much it read.
absl::StatusOr<size_t> ReadFully(int fd, std::span<char> buffer);

inline bool SameFile(const struct stat& a, const struct stat& b) {
  return a.st_dev == b.st_dev && a.st_ino == b.st_ino;
}

// Whether it is the same file, and has not been written to in between.
bool SameVersion(const struct stat& a, const struct stat& b);

// Whether two regular files can be read, and hold the same bytes.
bool SameContents(int a, int b);

// The functions from here to CopyTimes set errno if they fail.

std::optional<struct stat> StatOf(int fd);

// These give a folder in which to name files. The last two follow no link, and
// the last also takes a folder that is there already.
UniqueFd OpenFolder(const std::string& path);
UniqueFd OpenSubfolder(int folder, const std::string& name);
UniqueFd MakeSubfolder(int folder, const std::string& name, mode_t mode);

// Makes the names in `folder` survive a crash.
bool SyncFolder(int folder);

// Copies from the first byte of `from`, wherever its position is.
bool CopyContents(int from, int to);

// Copies the user's extended attributes, the access list and the permissions.
// Only root can keep the owner. If the group cannot be kept, its permissions
// are dropped, so that another group does not get them.
bool CopyAttributes(int from, int to);

// Copies the times of access and modification.
bool CopyTimes(const struct stat& from, int to);

// Splits at the last slash. The folder keeps its slash, and may be empty.
std::pair<std::string, std::string> SplitPath(const std::string& path);

std::string JoinPath(absl::string_view folder, absl::string_view name);

// Makes a closed pipe and a file size limit into errors instead of signals, and
// keeps files from being opened in the place of a closed standard stream.
absl::Status PrepareProcess();

}  // namespace bmpsan::cli

#endif  // BMPSAN_TOOLS_CLI_POSIX_H_

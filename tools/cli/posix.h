// Small wrappers of system calls.

#ifndef BMPSAN_TOOLS_CLI_POSIX_H_
#define BMPSAN_TOOLS_CLI_POSIX_H_

#include <sys/stat.h>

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

// Splits at the last slash. The folder keeps its slash, and may be empty.
std::pair<std::string, std::string> SplitPath(const std::string& path);

std::string JoinPath(absl::string_view folder, absl::string_view name);

// Makes a closed pipe and a file size limit into errors instead of signals, and
// keeps files from being opened in the place of a closed standard stream.
absl::Status PrepareProcess();

}  // namespace bmpsan::cli

#endif  // BMPSAN_TOOLS_CLI_POSIX_H_

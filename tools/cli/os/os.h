// All that the program asks of the operating system, apart from ScratchFile.
// The build takes the files of this folder that are named for its system.
//
// Paths and text are UTF-8. Files and folders are descriptors, on Windows too.
// A function that fails sets errno, unless it returns a Status.

#ifndef BMPSAN_TOOLS_CLI_OS_OS_H_
#define BMPSAN_TOOLS_CLI_OS_OS_H_

#include <sys/types.h>

#include <cstddef>
#include <cstdint>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "absl/strings/string_view.h"
#include "bmpsan/unique_fd.h"

namespace bmpsan::cli {

// ---- The process ----

// On POSIX, it makes a closed pipe and a file size limit into errors instead of
// signals, and keeps files from being opened in the place of a closed standard
// stream. On Windows, it turns on the process's own hardening.
absl::Status PrepareProcess();

// The words of the command line, with wildcards expanded if no shell has.
std::span<char*> Arguments(int argc, char** argv);

// What a value of errno means.
std::string ErrorText(int error);

// ---- Streams ----

inline constexpr int kStdin = 0;
inline constexpr int kStdout = 1;
inline constexpr int kStderr = 2;

UniqueFd Duplicate(int fd);

// Waits for some bytes, and returns how many. That is 0 only at the end.
std::optional<size_t> ReadSome(int fd, std::span<char> buffer);

bool IsAtStart(int fd);
bool IsTerminal(int fd);

// Whether `fd` is a terminal that from now on understands escape sequences.
bool EnableEscapes(int fd);

// Writes whole characters, in the encoding that a terminal needs.
bool WriteText(int fd, absl::string_view text);

// ---- Paths ----

extern const char kSeparator;

// The offset at which the last name of `path` starts.
size_t NameStart(absl::string_view path);

// Gives the same for paths that differ only in case, where the system usually
// ignores that. Each file system has its own rules, so this serves only to find
// a mistake early.
std::string FoldCase(const std::string& path);

// The path with no link or dot in it, as far as it exists.
std::string RealPath(const std::string& path);

// A path to the same existing file, whose last name is not a link.
std::optional<std::string> FollowLinks(const std::string& path);

std::string TemporaryFolder();

// ---- Files ----

// A junction on Windows is a link.
enum class FileKind : uint8_t { kRegular, kFolder, kLink, kOther };

struct FileTime {
  int64_t seconds = 0;  // From the system's own epoch.
  int64_t nanoseconds = 0;

  bool operator==(const FileTime&) const = default;
};

struct FileInfo {
  FileKind kind = FileKind::kOther;
  // Together, these two tell one file from another. A number of 0 is unknown.
  uint64_t device = 0;
  uint64_t number = 0;
  uint64_t links = 0;  // How many names it has.
  uint64_t size = 0;
  // These three are 0 on Windows.
  uint32_t mode = 0;
  uint32_t owner = 0;
  uint32_t group = 0;
  FileTime accessed = {};
  FileTime modified = {};
  // When anything about it last changed, such as its permissions or its name.
  FileTime changed = {};
};

std::optional<FileInfo> InfoOf(int fd);
// This one follows a link, and the next does not.
std::optional<FileInfo> InfoAt(const std::string& path);
std::optional<FileInfo> InfoIn(int folder, const std::string& name);

// For reading. The second follows no link, and does not wait for a pipe.
UniqueFd OpenNamed(const std::string& path);
UniqueFd OpenFound(const std::string& path);

// For writing to something that is there already, and is no regular file.
UniqueFd OpenDevice(const std::string& path);

// For reading, where that is allowed. It follows no link.
UniqueFd OpenToReplace(int folder, const std::string& name);

// False for a write-protected file. A rename would take no notice of that.
bool MayWrite(int folder, const std::string& name);

// Keeps reads from changing the file's access time, if the system allows.
void KeepAccessTime(int fd);

// A private file that is gone once it is closed. A small one may be in memory.
UniqueFd OpenTemporary(const std::string& folder, bool is_small);

// Copies the times of access and modification.
bool CopyTimes(const FileInfo& from, int to);

// ---- Folders ----

struct FolderEntry {
  std::string name;
  FileKind kind;
};

// In any order, and without "." and "..".
absl::StatusOr<std::vector<FolderEntry>> ListFolder(const std::string& path);

// Makes each folder of `path` that is missing.
bool MakeFolders(const std::string& path);

// These give a folder in which to name files. The last two follow no link, and
// the last also takes a folder that is there already.
UniqueFd OpenFolder(const std::string& path);
UniqueFd OpenSubfolder(int folder, const std::string& name);
UniqueFd MakeSubfolder(int folder, const std::string& name, mode_t mode);

// Makes the names in `folder` survive a crash.
bool SyncFolder(int folder);

}  // namespace bmpsan::cli

#endif  // BMPSAN_TOOLS_CLI_OS_OS_H_

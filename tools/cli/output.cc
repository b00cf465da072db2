#include "cli/output.h"

#include <fcntl.h>
#include <linux/limits.h>
#include <sys/stat.h>
#include <sys/xattr.h>
#include <unistd.h>

#include <cerrno>
#include <filesystem>
#include <system_error>
#include <utility>

#include "absl/strings/numbers.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_split.h"
#include "absl/strings/strip.h"
#include "cli/command.h"

namespace bmpsan::cli {
namespace {

constexpr int kFolderFlags = O_PATH | O_DIRECTORY | O_CLOEXEC;

// The descriptor that a path such as /dev/stdout stands for. That file must be
// written to, not replaced.
std::optional<int> InheritedDescriptor(absl::string_view path) {
  if (path == kStandardStream || path == "/dev/stdout") return STDOUT_FILENO;
  if (path == "/dev/stderr") return STDERR_FILENO;
  int fd = 0;
  if ((absl::ConsumePrefix(&path, "/dev/fd/") ||
       absl::ConsumePrefix(&path, "/proc/self/fd/")) &&
      absl::SimpleAtoi(path, &fd)) {
    return fd;
  }
  return std::nullopt;
}

UniqueFd OpenSubfolder(int folder, const std::string& name) {
  return UniqueFd(openat(folder, name.c_str(), kFolderFlags | O_NOFOLLOW));
}

// With a POSIX ACL the mode's group bits are the ACL's mask, so copying only
// the mode could grant more access. So could an ACL that `to` has inherited.
bool CopyAccessList(const std::string& from, int to) {
  constexpr char kAttribute[] = "system.posix_acl_access";
  std::string list(XATTR_SIZE_MAX, '\0');
  const ssize_t size =
      getxattr(from.c_str(), kAttribute, list.data(), list.size());
  if (size < 0) {
    fremovexattr(to, kAttribute);
    return true;
  }
  return fsetxattr(to, kAttribute, list.data(), static_cast<size_t>(size), 0) ==
         0;
}

// Only root can keep the owner. If the group cannot be kept, its permissions
// are dropped, so that another group does not get them.
bool CopyPermissions(const std::string& from, const struct stat& old, int to) {
  const bool same_group = fchown(to, old.st_uid, old.st_gid) == 0 ||
                          fchown(to, static_cast<uid_t>(-1), old.st_gid) == 0;
  const mode_t kept = same_group ? 0777 : 0707;
  return CopyAccessList(from, to) && fchmod(to, old.st_mode & kept) == 0;
}

}  // namespace

bool IsStandardOutput(const std::string& path) {
  return InheritedDescriptor(path) == STDOUT_FILENO;
}

Output::Output(std::string path) : path_(std::move(path)) {}

absl::StatusOr<Output> Output::Named(const std::string& path, int input) {
  Output output(path == kStandardStream ? "standard output" : path);
  absl::Status status;
  struct stat info = {};
  if (const std::optional<int> fd = InheritedDescriptor(path)) {
    status = output.OpenStream(UniqueFd(fcntl(*fd, F_DUPFD_CLOEXEC, 0)), input);
  } else if (stat(path.c_str(), &info) != 0) {
    status = errno == ENOENT ? output.OpenFile(path) : output.Failure();
  } else if (!S_ISREG(info.st_mode)) {
    status = output.OpenStream(
        UniqueFd(open(path.c_str(), O_WRONLY | O_NOCTTY | O_CLOEXEC)), input);
  } else {
    std::error_code error;
    const std::string target = std::filesystem::canonical(path, error);
    status = error ? output.Refuse(error.message()) : output.OpenFile(target);
  }
  if (!status.ok()) return status;
  return output;
}

absl::StatusOr<Output> Output::InFolder(int root, const std::string& root_path,
                                        const std::string& relative) {
  Output output(JoinPath(root_path, relative));
  output.missing_ = absl::StrSplit(relative, '/');
  output.name_ = std::move(output.missing_.back());
  output.missing_.pop_back();

  output.folder_ = UniqueFd(fcntl(root, F_DUPFD_CLOEXEC, 0));
  while (output.folder_.valid() && !output.missing_.empty()) {
    UniqueFd next = OpenSubfolder(output.folder_.get(), output.missing_[0]);
    if (!next.valid() && errno == ENOENT) break;
    output.folder_ = std::move(next);
    output.missing_.erase(output.missing_.begin());
  }
  if (absl::Status status = output.OpenScratch(); !status.ok()) return status;
  return output;
}

absl::Status Output::OpenStream(UniqueFd stream, int input) {
  stream_ = std::move(stream);
  struct stat to = {};
  struct stat from = {};
  if (!stream_.valid() || fstat(fd(), &to) != 0 || fstat(input, &from) != 0) {
    return Failure();
  }
  if (SameFile(to, from)) {
    return Refuse("it is the input; name the file twice to work in place");
  }
  // Pixel bytes could contain terminal escape sequences.
  if (isatty(fd()) == 1) return Refuse("it is a terminal");
  return absl::OkStatus();
}

absl::Status Output::OpenFile(const std::string& path) {
  auto [folder, name] = SplitPath(path);
  name_ = std::move(name);
  folder_ = UniqueFd(open(folder.empty() ? "." : folder.c_str(), kFolderFlags));
  return OpenScratch();
}

absl::Status Output::OpenScratch() {
  if (!folder_.valid()) return Failure();
  struct stat old = {};
  bool replaces = false;
  if (missing_.empty()) {
    replaces =
        fstatat(folder_.get(), name_.c_str(), &old, AT_SYMLINK_NOFOLLOW) == 0;
    if (!replaces && errno != ENOENT) return Failure();
  }
  if (replaces) {
    if (S_ISLNK(old.st_mode)) return Refuse("it is a symbolic link");
    if (!S_ISREG(old.st_mode)) return Refuse("it is not a regular file");
    // A rename would take no notice of write protection.
    if (faccessat(folder_.get(), name_.c_str(), W_OK, AT_EACCESS) != 0) {
      return Failure();
    }
  }
  scratch_ = ScratchFile::Create(folder_.get(), replaces ? 0600 : 0666);
  if (!scratch_ || (replaces && !CopyPermissions(path_, old, fd()))) {
    return Failure();
  }
  return absl::OkStatus();
}

absl::Status Output::Commit() {
  if (!scratch_) return absl::OkStatus();
  UniqueFd made;
  int folder = folder_.get();
  for (const std::string& name : missing_) {
    if (mkdirat(folder, name.c_str(), 0777) != 0 && errno != EEXIST) {
      return Failure();
    }
    made = OpenSubfolder(folder, name);
    if (!made.valid()) return Failure();
    folder = made.get();
  }
  return scratch_->Publish(folder, name_) ? absl::OkStatus() : Failure();
}

absl::Status Output::Refuse(absl::string_view reason) const {
  return absl::FailedPreconditionError(
      absl::StrCat("cannot write to ", path_, ": ", reason));
}

absl::Status Output::Failure() const {
  return SystemError("cannot write to", path_);
}

}  // namespace bmpsan::cli

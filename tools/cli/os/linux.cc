#include <fcntl.h>
#include <linux/fs.h>
#include <sys/mman.h>
#include <sys/syscall.h>
#include <sys/xattr.h>
#include <unistd.h>

#include <algorithm>
#include <cerrno>
#include <csignal>
#include <string>

#include "absl/strings/match.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_split.h"
#include "cli/os/posix.h"

namespace bmpsan::cli {
namespace {

// The kernel's limit on an extended attribute, and on the list of their names.
constexpr size_t kMaxAttributeSize = size_t{64} << 10;

// Without privilege, a nameless file can be given a name only through here.
constexpr char kOpenFiles[] = "/proc/self/fd/";

constexpr char kAccessList[] = "system.posix_acl_access";

std::optional<std::string> GetAttribute(int fd, const std::string& name) {
  std::string value(kMaxAttributeSize, '\0');
  const ssize_t size = fgetxattr(fd, name.c_str(), value.data(), value.size());
  if (size < 0) return std::nullopt;
  return value.substr(0, static_cast<size_t>(size));
}

bool SetAttribute(int fd, const std::string& name, const std::string& value) {
  return fsetxattr(fd, name.c_str(), value.data(), value.size(), 0) == 0;
}

// musl has no renameat2.
bool RenameWithFlags(int from_folder, const char* from, int to_folder,
                     const char* to, unsigned flags) {
  if (syscall(SYS_renameat2, from_folder, from, to_folder, to, flags) == 0) {
    return true;
  }
  if (errno == EINVAL || errno == ENOSYS) errno = ENOTSUP;
  return false;
}

}  // namespace

const int kFolderAccess = O_PATH;

std::string FoldCase(const std::string& path) { return path; }

std::array<timespec, 3> TimesOf(const struct stat& info) {
  return {info.st_atim, info.st_mtim, info.st_ctim};
}

bool SyncFile(int fd) { return fsync(fd) == 0; }

// Only the owner and root may.
void KeepAccessTime(int fd) {
  fcntl(fd, F_SETFL, fcntl(fd, F_GETFL) | O_NOATIME);
}

std::optional<Attributes> AttributesOf(int fd) {
  std::string list(kMaxAttributeSize, '\0');
  const ssize_t size = flistxattr(fd, list.data(), list.size());
  if (size < 0 && errno != ENOTSUP) return std::nullopt;
  list.resize(static_cast<size_t>(std::max<ssize_t>(size, 0)));
  const std::vector<std::string> names = absl::StrSplit(list, '\0');
  Attributes attributes;
  for (const std::string& name : names) {
    if (!absl::StartsWith(name, "user.") && name != kAccessList) continue;
    std::optional<std::string> value = GetAttribute(fd, name);
    if (!value) return std::nullopt;
    attributes[name] = *std::move(value);
  }
  return attributes;
}

bool CopyUserAttributes(int from, int to) {
  const std::optional<Attributes> attributes = AttributesOf(from);
  return attributes && std::ranges::all_of(*attributes, [&](const auto& each) {
           return each.first == kAccessList ||
                  SetAttribute(to, each.first, each.second);
         });
}

// This is its name in a file that was copied from a Mac.
bool RemoveResourceFork(int fd) {
  constexpr char kName[] = "user.com.apple.ResourceFork";
  return fgetxattr(fd, kName, nullptr, 0) < 0 || fremovexattr(fd, kName) == 0;
}

bool CopyAccessList(int from, int to) {
  const std::optional<std::string> list = GetAttribute(from, kAccessList);
  if (list) return SetAttribute(to, kAccessList, *list);
  fremovexattr(to, kAccessList);
  return true;
}

// The kernel grants no read lease on such a file.
bool HasWriter(int fd) {
  // A writer that comes while we hold the lease sends us a signal. Unlike the
  // usual SIGIO, this one is ignored.
  if (fcntl(fd, F_SETSIG, SIGURG) != 0) return false;
  if (fcntl(fd, F_SETLEASE, F_RDLCK) != 0) return errno == EAGAIN;
  fcntl(fd, F_SETLEASE, F_UNLCK);
  return false;
}

bool ExchangeNames(int folder, const char* one, const char* other) {
  return RenameWithFlags(folder, one, folder, other, RENAME_EXCHANGE);
}

bool RenameToFreeName(int from_folder, const char* from, int to_folder,
                      const char* to) {
  return RenameWithFlags(from_folder, from, to_folder, to, RENAME_NOREPLACE);
}

UniqueFd OpenInMemory() { return UniqueFd(memfd_create("input", MFD_CLOEXEC)); }

UniqueFd OpenNameless(int folder, const char* path, mode_t mode) {
  return UniqueFd(openat(folder, path, O_TMPFILE | O_RDWR | O_CLOEXEC, mode));
}

bool LinkNameless(int fd, int folder, const char* name) {
  const std::string path = absl::StrCat(kOpenFiles, fd);
  return linkat(AT_FDCWD, path.c_str(), folder, name, AT_SYMLINK_FOLLOW) == 0;
}

bool CanLinkNameless() {
  static const bool can = access(kOpenFiles, X_OK) == 0;
  return can;
}

}  // namespace bmpsan::cli

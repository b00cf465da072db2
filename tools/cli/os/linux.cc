#include <fcntl.h>
#include <sys/mman.h>
#include <sys/xattr.h>
#include <unistd.h>

#include <algorithm>
#include <cerrno>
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

bool CopyExtendedAttribute(int from, int to, const std::string& name) {
  std::string value(kMaxAttributeSize, '\0');
  const ssize_t size =
      fgetxattr(from, name.c_str(), value.data(), value.size());
  return size >= 0 && fsetxattr(to, name.c_str(), value.data(),
                                static_cast<size_t>(size), 0) == 0;
}

}  // namespace

const int kFolderAccess = O_PATH;

std::string FoldCase(const std::string& path) { return path; }

std::array<timespec, 2> TimesOf(const struct stat& info) {
  return {info.st_atim, info.st_mtim};
}

bool SyncFile(int fd) { return fsync(fd) == 0; }

bool CopyUserAttributes(int from, int to) {
  std::string list(kMaxAttributeSize, '\0');
  const ssize_t size = flistxattr(from, list.data(), list.size());
  if (size < 0) return errno == ENOTSUP;
  list.resize(static_cast<size_t>(size));
  const std::vector<std::string> names = absl::StrSplit(list, '\0');
  return std::ranges::all_of(names, [&](const std::string& name) {
    return !absl::StartsWith(name, "user.") ||
           CopyExtendedAttribute(from, to, name);
  });
}

bool CopyAccessList(int from, int to) {
  constexpr char kAccessList[] = "system.posix_acl_access";
  if (fgetxattr(from, kAccessList, nullptr, 0) >= 0) {
    return CopyExtendedAttribute(from, to, kAccessList);
  }
  fremovexattr(to, kAccessList);
  return true;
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

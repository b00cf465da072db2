#include <copyfile.h>
#include <fcntl.h>
#include <unistd.h>

#include <cerrno>

#include "absl/strings/ascii.h"
#include "cli/os/posix.h"

namespace bmpsan::cli {
namespace {

UniqueFd NoSuchFiles() {
  errno = ENOTSUP;
  return UniqueFd();
}

bool CopyMetadata(int from, int to, copyfile_flags_t which) {
  return fcopyfile(from, to, nullptr, which) == 0 || errno == ENOTSUP;
}

}  // namespace

const int kFolderAccess = O_RDONLY;

// APFS ignores case by default. This knows only the letters of ASCII.
std::string FoldCase(const std::string& path) {
  return absl::AsciiStrToLower(path);
}

std::array<timespec, 2> TimesOf(const struct stat& info) {
  return {info.st_atimespec, info.st_mtimespec};
}

// fsync leaves the bytes in the drive's cache, but is all that some file
// systems have.
bool SyncFile(int fd) { return fcntl(fd, F_FULLFSYNC) == 0 || fsync(fd) == 0; }

bool CopyUserAttributes(int from, int to) {
  return CopyMetadata(from, to, COPYFILE_XATTR);
}

bool CopyAccessList(int from, int to) {
  return CopyMetadata(from, to, COPYFILE_ACL);
}

UniqueFd OpenInMemory() { return NoSuchFiles(); }

UniqueFd OpenNameless(int /*folder*/, const char* /*path*/, mode_t /*mode*/) {
  return NoSuchFiles();
}

bool LinkNameless(int /*fd*/, int /*folder*/, const char* /*name*/) {
  return NoSuchFiles().valid();
}

bool CanLinkNameless() { return false; }

}  // namespace bmpsan::cli

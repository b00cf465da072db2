#include <copyfile.h>
#include <fcntl.h>
#include <unistd.h>

#include <cerrno>
#include <cstdio>

#include "absl/functional/function_ref.h"
#include "absl/strings/ascii.h"
#include "absl/strings/str_split.h"
#include "cli/os/posix.h"

#if __has_include(<sys/xattr.h>)
#include <sys/xattr.h>
#else
// The headers that come with Zig leave these out.
#define XATTR_RESOURCEFORK_NAME "com.apple.ResourceFork"
extern "C" {
ssize_t flistxattr(int fd, char* names, size_t size, int options);
ssize_t fgetxattr(int fd, const char* name, void* value, size_t size,
                  u_int32_t position, int options);
int fremovexattr(int fd, const char* name, int options);
}
#endif

namespace bmpsan::cli {
namespace {

UniqueFd NoSuchFiles() {
  errno = ENOTSUP;
  return UniqueFd();
}

bool CopyMetadata(int from, int to, copyfile_flags_t which) {
  return fcopyfile(from, to, nullptr, which) == 0 || errno == ENOTSUP;
}

// Calls a function that fills a buffer, or without one says what size it needs.
std::optional<std::string> AskForBytes(
    absl::FunctionRef<ssize_t(char* buffer, size_t size)> ask) {
  const ssize_t needed = ask(nullptr, 0);
  if (needed < 0) return std::nullopt;
  std::string bytes(static_cast<size_t>(needed), '\0');
  if (needed > 0 && ask(bytes.data(), bytes.size()) != needed) {
    return std::nullopt;
  }
  return bytes;
}

}  // namespace

const int kFolderAccess = O_RDONLY;

std::string FoldCase(const std::string& path) {
  return absl::AsciiStrToLower(path);
}

std::array<timespec, 3> TimesOf(const struct stat& info) {
  return {info.st_atimespec, info.st_mtimespec, info.st_ctimespec};
}

// fsync leaves the bytes in the drive's cache, but is all that some file
// systems have.
bool SyncFile(int fd) { return fcntl(fd, F_FULLFSYNC) == 0 || fsync(fd) == 0; }

// macOS has no such setting for one descriptor.
void KeepAccessTime(int /*fd*/) {}

std::optional<Attributes> AttributesOf(int fd) {
  const std::optional<std::string> list =
      AskForBytes([&](char* buffer, size_t size) {
        return flistxattr(fd, buffer, size, 0);
      });
  if (!list) return std::nullopt;
  const std::vector<std::string> names =
      absl::StrSplit(*list, '\0', absl::SkipEmpty());
  Attributes attributes;
  for (const std::string& name : names) {
    if (name == XATTR_RESOURCEFORK_NAME) continue;  // It can have any size.
    attributes[name] = AskForBytes([&](char* buffer, size_t size) {
                         return fgetxattr(fd, name.c_str(), buffer, size, 0, 0);
                       }).value_or("");
  }
  return attributes;
}

bool CopyUserAttributes(int from, int to) {
  return CopyMetadata(from, to, COPYFILE_XATTR);
}

bool RemoveResourceFork(int fd) {
  return fremovexattr(fd, XATTR_RESOURCEFORK_NAME, 0) == 0 ||
         errno == ENOATTR || errno == ENOTSUP;
}

bool CopyAccessList(int from, int to) {
  return CopyMetadata(from, to, COPYFILE_ACL);
}

bool HasWriter(int /*fd*/) { return false; }

bool ExchangeNames(int folder, const char* one, const char* other) {
  return renameatx_np(folder, one, folder, other, RENAME_SWAP) == 0;
}

bool RenameToFreeName(int from_folder, const char* from, int to_folder,
                      const char* to) {
  return renameatx_np(from_folder, from, to_folder, to, RENAME_EXCL) == 0;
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

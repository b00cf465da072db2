#include "cli/posix.h"

#include <fcntl.h>
#include <linux/limits.h>
#include <poll.h>
#include <sys/xattr.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <cerrno>
#include <csignal>
#include <system_error>
#include <vector>

#include "absl/strings/match.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_split.h"
#include "bmpsan/io.h"

namespace bmpsan::cli {
namespace {

// After a failed read, whether to try again. A stream that we inherit may have
// been left non-blocking.
bool ShouldRetry(int fd) {
  if (errno != EAGAIN) return errno == EINTR;
  pollfd ready = {.fd = fd, .events = POLLIN, .revents = 0};
  return poll(&ready, 1, /*timeout=*/-1) >= 0 || errno == EINTR;
}

constexpr int kFolderFlags = O_PATH | O_DIRECTORY | O_CLOEXEC;
constexpr size_t kChunkBytes = size_t{64} << 10;

// Empty at the end of the file, and absent after a failure.
std::optional<std::string> ReadChunk(int fd, uint64_t offset) {
  std::string chunk(kChunkBytes, '\0');
  const ssize_t got =
      pread(fd, chunk.data(), chunk.size(), static_cast<off_t>(offset));
  if (got < 0) return std::nullopt;
  chunk.resize(static_cast<size_t>(got));
  return chunk;
}

bool CopyExtendedAttribute(int from, int to, const std::string& name) {
  std::string value(XATTR_SIZE_MAX, '\0');
  const ssize_t size =
      fgetxattr(from, name.c_str(), value.data(), value.size());
  return size >= 0 && fsetxattr(to, name.c_str(), value.data(),
                                static_cast<size_t>(size), 0) == 0;
}

std::optional<std::vector<std::string>> ExtendedAttributeNames(int fd) {
  std::string list(XATTR_LIST_MAX, '\0');
  const ssize_t size = flistxattr(fd, list.data(), list.size());
  if (size < 0 && errno != ENOTSUP) return std::nullopt;
  list.resize(static_cast<size_t>(std::max<ssize_t>(size, 0)));
  std::vector<std::string> names =
      absl::StrSplit(list, '\0', absl::SkipEmpty());
  return names;
}

}  // namespace

absl::Status SystemError(absl::string_view what, absl::string_view path) {
  const std::string cause = std::generic_category().message(errno);
  return absl::UnavailableError(
      absl::StrCat(what, path.empty() ? "" : " ", path, ": ", cause));
}

bool WriteAll(int fd, absl::string_view bytes) {
  const auto* data = reinterpret_cast<const uint8_t*>(bytes.data());
  return FileSink(fd).Write({data, bytes.size()}).ok();
}

absl::StatusOr<size_t> ReadFully(int fd, std::span<char> buffer) {
  std::span<char> rest = buffer;
  while (!rest.empty()) {
    const ssize_t got = read(fd, rest.data(), rest.size());
    if (got == 0) break;
    if (got > 0) {
      rest = rest.subspan(static_cast<size_t>(got));
    } else if (!ShouldRetry(fd)) {
      return SystemError("cannot read");
    }
  }
  return buffer.size() - rest.size();
}

bool SameVersion(const struct stat& a, const struct stat& b) {
  return SameFile(a, b) && a.st_size == b.st_size &&
         a.st_mtim.tv_sec == b.st_mtim.tv_sec &&
         a.st_mtim.tv_nsec == b.st_mtim.tv_nsec;
}

bool SameContents(int a, int b) {
  for (uint64_t offset = 0;;) {
    const std::optional<std::string> chunk = ReadChunk(a, offset);
    if (!chunk || chunk != ReadChunk(b, offset)) return false;
    if (chunk->empty()) return true;
    offset += chunk->size();
  }
}

std::optional<struct stat> StatOf(int fd) {
  struct stat info = {};
  if (fstat(fd, &info) != 0) return std::nullopt;
  return info;
}

UniqueFd OpenFolder(const std::string& path) {
  return UniqueFd(open(path.c_str(), kFolderFlags));
}

UniqueFd OpenSubfolder(int folder, const std::string& name) {
  return UniqueFd(openat(folder, name.c_str(), kFolderFlags | O_NOFOLLOW));
}

UniqueFd MakeSubfolder(int folder, const std::string& name, mode_t mode) {
  if (mkdirat(folder, name.c_str(), mode) != 0 && errno != EEXIST) {
    return UniqueFd();
  }
  return OpenSubfolder(folder, name);
}

bool SyncFolder(int folder) {
  const UniqueFd readable(openat(folder, ".", O_RDONLY | O_CLOEXEC));
  // EINVAL comes from a file system that has no such operation.
  return readable.valid() && (fsync(readable.get()) == 0 || errno == EINVAL);
}

bool CopyContents(int from, int to) {
  for (uint64_t offset = 0;;) {
    const std::optional<std::string> chunk = ReadChunk(from, offset);
    if (!chunk || !WriteAll(to, *chunk)) return false;
    if (chunk->empty()) return true;
    offset += chunk->size();
  }
}

bool CopyAttributes(int from, int to) {
  const std::optional<struct stat> old = StatOf(from);
  const auto names = ExtendedAttributeNames(from);
  if (!old || !names) return false;
  // These come first, because setting them needs permission to write.
  for (const std::string& name : *names) {
    if (name.starts_with("user.") && !CopyExtendedAttribute(from, to, name)) {
      return false;
    }
  }
  const bool same_group = fchown(to, old->st_uid, old->st_gid) == 0 ||
                          fchown(to, static_cast<uid_t>(-1), old->st_gid) == 0;
  // With a POSIX ACL the mode's group bits are the ACL's mask, so copying only
  // the mode could grant more access. So could an ACL that `to` has inherited.
  constexpr char kAccessList[] = "system.posix_acl_access";
  if (fgetxattr(from, kAccessList, nullptr, 0) < 0) {
    fremovexattr(to, kAccessList);
  } else if (!CopyExtendedAttribute(from, to, kAccessList)) {
    return false;
  }
  const mode_t kept = same_group ? 0777 : 0707;
  return fchmod(to, old->st_mode & kept) == 0;
}

bool CopyTimes(const struct stat& from, int to) {
  const std::array times = {from.st_atim, from.st_mtim};
  return futimens(to, times.data()) == 0;
}

std::pair<std::string, std::string> SplitPath(const std::string& path) {
  const size_t slash = path.rfind('/');
  const size_t start = slash == std::string::npos ? 0 : slash + 1;
  return {path.substr(0, start), path.substr(start)};
}

std::string JoinPath(absl::string_view folder, absl::string_view name) {
  const bool joined = folder.empty() || absl::EndsWith(folder, "/");
  return absl::StrCat(folder, joined ? "" : "/", name);
}

absl::Status PrepareProcess() {
  std::signal(SIGPIPE, SIG_IGN);
  std::signal(SIGXFSZ, SIG_IGN);
  for (const int fd : {STDIN_FILENO, STDOUT_FILENO, STDERR_FILENO}) {
    if (fcntl(fd, F_GETFD) >= 0) continue;
    // Opened the wrong way round, so that using it still fails.
    if (open("/dev/null", fd == STDIN_FILENO ? O_WRONLY : O_RDONLY) != fd) {
      return SystemError("cannot open /dev/null");
    }
  }
  return absl::OkStatus();
}

}  // namespace bmpsan::cli

// What Linux and macOS share.

#include "cli/os/posix.h"

#include <dirent.h>
#include <fcntl.h>
#include <poll.h>
#include <unistd.h>

#include <cerrno>
#include <csignal>
#include <cstdlib>
#include <filesystem>
#include <memory>
#include <system_error>

#include "cli/files.h"
#include "common/command_line.h"
#include "common/standard_streams.h"

namespace bmpsan::cli {
namespace {

constexpr int kOpenFlags = O_CLOEXEC | O_NOCTTY;
// For a name at which others may have put a link or a pipe.
constexpr int kWaryFlags = kOpenFlags | O_NOFOLLOW | O_NONBLOCK;

// After a failed read, whether to try again. A stream that we inherit may have
// been left non-blocking.
bool ShouldRetry(int fd) {
  if (errno != EAGAIN) return errno == EINTR;
  pollfd ready = {.fd = fd, .events = POLLIN, .revents = 0};
  return poll(&ready, 1, /*timeout=*/-1) >= 0 || errno == EINTR;
}

// Sets errno if `error` is one.
bool Succeeded(const std::error_code& error) {
  if (error) errno = error.value();
  return !error;
}

FileKind KindOf(mode_t mode) {
  if (S_ISREG(mode)) return FileKind::kRegular;
  if (S_ISDIR(mode)) return FileKind::kFolder;
  return S_ISLNK(mode) ? FileKind::kLink : FileKind::kOther;
}

FileInfo InfoFrom(const struct stat& info) {
  const auto [accessed, modified, changed] = TimesOf(info);
  return {.kind = KindOf(info.st_mode),
          .device = static_cast<uint64_t>(info.st_dev),
          .number = info.st_ino,
          .links = info.st_nlink,
          .size = static_cast<uint64_t>(info.st_size),
          .mode = info.st_mode,
          .owner = info.st_uid,
          .group = info.st_gid,
          .accessed = {accessed.tv_sec, accessed.tv_nsec},
          .modified = {modified.tv_sec, modified.tv_nsec},
          .changed = {changed.tv_sec, changed.tv_nsec}};
}

timespec ToTimespec(const FileTime& time) {
  timespec spec = {};
  spec.tv_sec = static_cast<time_t>(time.seconds);
  spec.tv_nsec = static_cast<int32_t>(time.nanoseconds);
  return spec;
}

FileKind KindOfEntry(DIR* folder, const dirent& entry) {
  if (entry.d_type != DT_UNKNOWN) {
    return KindOf(static_cast<mode_t>(DTTOIF(entry.d_type)));
  }
  const std::optional<FileInfo> info = InfoIn(dirfd(folder), entry.d_name);
  // If that has failed, the attempt to open it will say what is wrong.
  return info ? info->kind : FileKind::kRegular;
}

}  // namespace

absl::Status PrepareProcess() {
  std::signal(SIGPIPE, SIG_IGN);
  std::signal(SIGXFSZ, SIG_IGN);
  if (!ReserveStandardStreams()) return SystemError("cannot open /dev/null");
  return absl::OkStatus();
}

std::span<char*> Arguments(int argc, char** argv) {
  return WordsOf(argc, argv);
}

std::string ErrorText(int error) {
  return std::generic_category().message(error);
}

UniqueFd Duplicate(int fd) { return UniqueFd(fcntl(fd, F_DUPFD_CLOEXEC, 0)); }

std::optional<size_t> ReadSome(int fd, std::span<char> buffer) {
  while (true) {
    const ssize_t got = read(fd, buffer.data(), buffer.size());
    if (got >= 0) return static_cast<size_t>(got);
    if (!ShouldRetry(fd)) return std::nullopt;
  }
}

bool IsAtStart(int fd) { return lseek(fd, 0, SEEK_CUR) == 0; }
bool IsTerminal(int fd) { return isatty(fd) == 1; }
bool EnableEscapes(int fd) { return IsTerminal(fd); }
bool WriteText(int fd, absl::string_view text) { return WriteAll(fd, text); }

const char kSeparator = '/';

size_t NameStart(absl::string_view path) {
  const size_t slash = path.rfind('/');
  return slash == absl::string_view::npos ? 0 : slash + 1;
}

std::string RealPath(const std::string& path) {
  std::error_code error;
  const std::string real = std::filesystem::weakly_canonical(
      std::filesystem::absolute(path, error), error);
  return error ? path : real;
}

std::optional<std::string> FollowLinks(const std::string& path) {
  std::error_code error;
  std::string target = std::filesystem::canonical(path, error);
  if (!Succeeded(error)) return std::nullopt;
  return target;
}

std::string TemporaryFolder() {
  const char* folder = std::getenv("TMPDIR");
  return folder != nullptr && *folder != '\0' ? folder : "/tmp";
}

std::optional<FileInfo> InfoOf(int fd) {
  struct stat info = {};
  if (fstat(fd, &info) != 0) return std::nullopt;
  return InfoFrom(info);
}

std::optional<FileInfo> InfoAt(const std::string& path) {
  struct stat info = {};
  if (stat(path.c_str(), &info) != 0) return std::nullopt;
  return InfoFrom(info);
}

std::optional<FileInfo> InfoIn(int folder, const std::string& name) {
  struct stat info = {};
  if (fstatat(folder, name.c_str(), &info, AT_SYMLINK_NOFOLLOW) != 0) {
    return std::nullopt;
  }
  return InfoFrom(info);
}

UniqueFd OpenNamed(const std::string& path) {
  return UniqueFd(open(path.c_str(), kOpenFlags | O_RDONLY));
}

UniqueFd OpenFound(const std::string& path) {
  return UniqueFd(open(path.c_str(), kWaryFlags | O_RDONLY));
}

UniqueFd OpenDevice(const std::string& path) {
  return UniqueFd(open(path.c_str(), kOpenFlags | O_WRONLY));
}

UniqueFd OpenToReplace(int folder, const std::string& name) {
  UniqueFd file(openat(folder, name.c_str(), kWaryFlags | O_RDONLY));
  if (file.valid() || errno != EACCES) return file;
  return UniqueFd(openat(folder, name.c_str(), kWaryFlags | O_WRONLY));
}

bool MayWrite(int folder, const std::string& name) {
  return faccessat(folder, name.c_str(), W_OK, AT_EACCESS) == 0;
}

UniqueFd OpenTemporary(const std::string& folder, bool is_small) {
  UniqueFd file = is_small ? OpenInMemory() : UniqueFd();
  if (!file.valid()) file = OpenNameless(AT_FDCWD, folder.c_str(), 0600);
  if (file.valid()) return file;
  std::string path = JoinPath(folder, "bmpsan-XXXXXX");
  file = UniqueFd(mkostemp(path.data(), O_CLOEXEC));
  if (file.valid()) unlink(path.c_str());
  return file;
}

bool CopyTimes(const FileInfo& from, int to) {
  const std::array times = {ToTimespec(from.accessed),
                            ToTimespec(from.modified)};
  return futimens(to, times.data()) == 0;
}

absl::StatusOr<std::vector<FolderEntry>> ListFolder(const std::string& path) {
  const std::unique_ptr<DIR, int (*)(DIR*)> folder(opendir(path.c_str()),
                                                   closedir);
  if (folder == nullptr) return SystemError("cannot open");
  std::vector<FolderEntry> entries;
  while (true) {
    errno = 0;
    const dirent* found = readdir(folder.get());
    if (found == nullptr) break;
    const std::string name = found->d_name;
    if (name == "." || name == "..") continue;
    entries.push_back({name, KindOfEntry(folder.get(), *found)});
  }
  if (errno != 0) return SystemError("cannot read");
  return entries;
}

bool MakeFolders(const std::string& path) {
  std::error_code error;
  std::filesystem::create_directories(path, error);
  return Succeeded(error);
}

UniqueFd OpenFolder(const std::string& path) {
  return UniqueFd(open(path.c_str(), kFolderAccess | O_DIRECTORY | O_CLOEXEC));
}

UniqueFd OpenSubfolder(int folder, const std::string& name) {
  return UniqueFd(openat(folder, name.c_str(),
                         kFolderAccess | O_DIRECTORY | O_CLOEXEC | O_NOFOLLOW));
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
  return readable.valid() && (SyncFile(readable.get()) || errno == EINVAL);
}

}  // namespace bmpsan::cli

// A scratch file is an ordinary file under a hidden name, which MoveFileEx or
// ReplaceFile puts in place once it is closed. Both work on network shares.

#include <mutex>
#include <set>
#include <utility>
#include <vector>

#include "cli/os/win32.h"
#include "cli/scratch_file.h"

namespace bmpsan::cli {
namespace {

// The paths that an interrupt removes.
struct HiddenPaths {
  std::mutex mutex;
  std::set<std::wstring> paths;
};

HiddenPaths& Hidden();

// Windows runs this on a thread of its own, and then ends the process.
BOOL WINAPI RemoveHiddenPaths(DWORD /*event*/) {
  Hidden().mutex.lock();  // Never unlocked, so no file is made after this.
  for (const std::wstring& path : Hidden().paths) DeleteFileW(path.c_str());
  return FALSE;
}

// Never destroyed, since the handler can run while the process exits.
HiddenPaths& Hidden() {
  static HiddenPaths* const hidden = [] {
    SetConsoleCtrlHandler(RemoveHiddenPaths, TRUE);
    return new HiddenPaths;
  }();
  return *hidden;
}

bool SyncFile(int fd) { return FlushFileBuffers(HandleOf(fd)) || Fail(); }

// It replaces nothing.
bool Move(const std::wstring& from, const std::wstring& to) {
  return MoveFileExW(from.c_str(), to.c_str(), MOVEFILE_WRITE_THROUGH) ||
         Fail();
}

bool IsEncrypted(int fd) {
  BY_HANDLE_FILE_INFORMATION info = {};
  return GetFileInformationByHandle(HandleOf(fd), &info) &&
         (info.dwFileAttributes & FILE_ATTRIBUTE_ENCRYPTED) != 0;
}

bool CopyAccessList(int from, int to) {
  // An access list has at most 64 KiB, and its descriptor a short header.
  std::vector<char> security(size_t{65} << 10);
  DWORD size = 0;
  const bool copied =
      GetKernelObjectSecurity(HandleOf(from), DACL_SECURITY_INFORMATION,
                              security.data(),
                              static_cast<DWORD>(security.size()), &size) &&
      SetKernelObjectSecurity(HandleOf(to), DACL_SECURITY_INFORMATION,
                              security.data());
  // A file system such as FAT has none.
  return copied || GetLastError() == ERROR_NOT_SUPPORTED ||
         GetLastError() == ERROR_INVALID_FUNCTION || Fail();
}

// Others may have opened it before it was set aside, and can still write.
bool HasWriter(const std::wstring& path) {
  const HANDLE file = CreateFileW(
      path.c_str(), GENERIC_READ, FILE_SHARE_READ | FILE_SHARE_DELETE, nullptr,
      OPEN_EXISTING, FILE_FLAG_OPEN_REPARSE_POINT, nullptr);
  if (file == INVALID_HANDLE_VALUE) {
    return GetLastError() == ERROR_SHARING_VIOLATION;
  }
  CloseHandle(file);
  return false;
}

// The suffixes of the file's alternate data streams, such as ":notes:$DATA".
std::vector<std::wstring> AlternateStreams(const std::wstring& path) {
  std::vector<std::wstring> streams;
  WIN32_FIND_STREAM_DATA found = {};
  const HANDLE search =
      FindFirstStreamW(path.c_str(), FindStreamInfoStandard, &found, 0);
  if (search == INVALID_HANDLE_VALUE) return streams;  // As on FAT.
  do {
    std::wstring name = found.cStreamName;
    if (name != L"::$DATA") streams.push_back(std::move(name));
  } while (FindNextStreamW(search, &found));
  FindClose(search);
  return streams;
}

// ReplaceFile carries the old file's streams over, with whatever they hide.
// Removing one counts as a write, so the file gets its `times` again.
bool RemoveAlternateStreams(const std::wstring& path, const FileInfo& times) {
  const std::vector<std::wstring> streams = AlternateStreams(path);
  if (streams.empty()) return true;
  for (const std::wstring& stream : streams) {
    if (!DeleteFileW((path + stream).c_str())) return Fail();
  }
  const UniqueFd file = OpenPath(Narrow(path), FILE_WRITE_ATTRIBUTES,
                                 FILE_FLAG_OPEN_REPARSE_POINT);
  return file.valid() && CopyTimes(times, file.get());
}

}  // namespace

// A hidden name in a folder, which is removed when this is destroyed or when an
// interrupt ends the process.
class TemporaryName {
 public:
  TemporaryName(std::string name, std::wstring path)
      : name_(std::move(name)), path_(std::move(path)) {}
  TemporaryName(const TemporaryName&) = delete;
  TemporaryName& operator=(const TemporaryName&) = delete;

  ~TemporaryName() {
    const std::lock_guard lock(Hidden().mutex);
    // It finds nothing if the file was renamed.
    if (Hidden().paths.erase(path_) > 0) DeleteFileW(path_.c_str());
  }

  // Returns null if there is no path to `folder`, or if the file is not made.
  static std::unique_ptr<TemporaryName> Create(int folder, mode_t mode,
                                               DWORD attributes,
                                               UniqueFd& file) {
    const std::string name = RandomName();
    const std::optional<std::wstring> path = PathIn(folder, name);
    if (!path) return nullptr;
    const std::lock_guard lock(Hidden().mutex);
    file = CreateIn(folder, name, mode, attributes);
    if (!file.valid()) return nullptr;
    Hidden().paths.insert(*path);
    return std::make_unique<TemporaryName>(name, *path);
  }

  const std::string& name() const { return name_; }
  const std::wstring& path() const { return path_; }

  // Leaves the file where it is for good. The caller must hold the mutex.
  void Keep() { Hidden().paths.erase(path_); }

 private:
  const std::string name_;
  const std::wstring path_;
};

ScratchFile::ScratchFile() = default;
ScratchFile::ScratchFile(ScratchFile&&) noexcept = default;
ScratchFile& ScratchFile::operator=(ScratchFile&&) noexcept = default;

// The file is closed before its name is removed.
ScratchFile::~ScratchFile() { file_ = UniqueFd(); }

std::optional<ScratchFile> ScratchFile::Create(int folder, mode_t mode,
                                               Naming /*naming*/) {
  ScratchFile scratch;
  scratch.folder_ = folder;
  scratch.name_ =
      TemporaryName::Create(folder, mode, FILE_ATTRIBUTE_NORMAL, scratch.file_);
  if (scratch.name_ == nullptr) return std::nullopt;
  return scratch;
}

// It is encrypted from the start, so that no plain byte reaches the disk.
std::optional<ScratchFile> ScratchFile::CreateFor(int folder, int original,
                                                  Role role) {
  const bool encrypted = IsEncrypted(original);
  ScratchFile scratch;
  scratch.folder_ = folder;
  scratch.name_ = TemporaryName::Create(
      folder, 0600,
      encrypted ? FILE_ATTRIBUTE_ENCRYPTED : FILE_ATTRIBUTE_NORMAL,
      scratch.file_);
  if (scratch.name_ == nullptr) return std::nullopt;
  if (encrypted && !IsEncrypted(scratch.fd())) {
    errno = kCannotEncrypt;
    return std::nullopt;
  }
  if (role == Role::kReplacement && !CopyAccessList(original, scratch.fd())) {
    return std::nullopt;
  }
  return scratch;
}

bool ScratchFile::Publish(int folder, const std::string& name) {
  file_ = UniqueFd();
  const std::optional<std::wstring> path = PathIn(folder, name);
  return path && Move(name_->path(), *path);
}

bool ScratchFile::PublishDurably(const std::string& name) {
  return (!file_.valid() || SyncFile(fd())) && Publish(folder_, name);
}

// ReplaceFile sets the old file aside, where it is checked once more.
absl::Status ScratchFile::Replace(const std::string& name, const OldFile& old) {
  // The slow step comes before any check.
  if (!SyncFile(fd())) return LastError();
  file_ = UniqueFd();
  const std::string aside_name = RandomName();
  const std::optional<FileInfo> ours = InfoIn(folder_, name_->name());
  const std::optional<std::wstring> path = PathIn(folder_, name);
  const std::optional<std::wstring> aside = PathIn(folder_, aside_name);
  if (!ours || !path || !aside) return LastError();

  // An interrupt must wait while the name has no file, or the wrong one.
  const std::lock_guard lock(Hidden().mutex);
  if (!IsAsSeen(folder_, name, old.seen)) return ChangedMeanwhile();
  if (!ReplaceFileW(path->c_str(), name_->path().c_str(), aside->c_str(), 0,
                    nullptr, nullptr)) {
    const DWORD error = GetLastError();
    // After this error alone, the old file has lost its name.
    if (error == ERROR_UNABLE_TO_MOVE_REPLACEMENT_2 && !Move(*aside, *path)) {
      return ChangedMeanwhile(aside_name);
    }
    Fail(error);
    return errno == ENOENT ? ChangedMeanwhile() : LastError();
  }

  absl::Status status;
  if (old.is_input && HasWriter(*aside)) {
    status = OpenForWritingElsewhere();
  } else if (!WasOnlyRenamed(old.fd, old.seen, folder_, aside_name)) {
    status = ChangedMeanwhile();
  } else if (!RemoveAlternateStreams(*path, *ours)) {
    status = LastError();
  } else {
    DeleteFileW(aside->c_str());
    return status;
  }
  if (!Move(*path, name_->path()) || !Move(*aside, *path)) {
    return ChangedMeanwhile(aside_name);
  }
  // Our file had the name for a moment, so it too may have been written to.
  const std::optional<FileInfo> back = InfoIn(folder_, name_->name());
  if (!HasWriter(name_->path()) && back && SameState(*back, *ours)) {
    return status;
  }
  name_->Keep();
  return ChangedMeanwhile(name_->name());
}

}  // namespace bmpsan::cli

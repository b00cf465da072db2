// Files and folders. A name in a folder is opened through that folder's handle,
// as openat would, so nobody can put a junction in its path meanwhile.

#include "cli/os/win32.h"
// These must follow windows.h.
#include <fcntl.h>
#include <io.h>
#include <sddl.h>
#include <winternl.h>

#include <array>
#include <memory>
#include <random>

#include "absl/functional/function_ref.h"
#include "absl/strings/match.h"
#include "absl/strings/str_format.h"
#include "cli/files.h"

namespace bmpsan::cli {
namespace {

constexpr DWORD kShareAll =
    FILE_SHARE_READ | FILE_SHARE_WRITE | FILE_SHARE_DELETE;
constexpr DWORD kFolderAccess = FILE_TRAVERSE | FILE_READ_ATTRIBUTES;
// Nobody can rename a folder that is open in this way, so its path stays true.
constexpr DWORD kFolderShare = FILE_SHARE_READ | FILE_SHARE_WRITE;
constexpr int64_t kTicksPerSecond = 10'000'000;
constexpr int64_t kNanosecondsPerTick = 100;

using LocalMemory = std::unique_ptr<void, decltype(&LocalFree)>;

UniqueFd Refuse(int error) {
  errno = error;
  return UniqueFd();
}

bool Succeeded(NTSTATUS status) {
  return NT_SUCCESS(status) || Fail(RtlNtStatusToDosError(status));
}

UniqueFd Adopt(HANDLE handle) {
  UniqueFd file(
      _open_osfhandle(reinterpret_cast<intptr_t>(handle), _O_NOINHERIT));
  if (!file.valid()) CloseHandle(handle);
  return file;
}

// The arguments of NtCreateFile.
struct Request {
  ACCESS_MASK access = 0;
  ULONG share = kShareAll;
  ULONG disposition = FILE_OPEN;
  ULONG options = 0;
  ULONG attributes = FILE_ATTRIBUTE_NORMAL;
  void* security = nullptr;
};

UniqueFd OpenIn(int folder, const std::string& name, const Request& request) {
  const std::optional<std::wstring> wide = NameInFolder(name);
  if (!wide) return UniqueFd();
  UNICODE_STRING text = {};
  RtlInitUnicodeString(&text, wide->c_str());
  OBJECT_ATTRIBUTES object = {};
  InitializeObjectAttributes(&object, &text, OBJ_CASE_INSENSITIVE,
                             HandleOf(folder), request.security);
  HANDLE handle = nullptr;
  IO_STATUS_BLOCK result = {};
  const NTSTATUS status = NtCreateFile(
      &handle, request.access | SYNCHRONIZE | FILE_READ_ATTRIBUTES, &object,
      &result, nullptr, request.attributes, request.share, request.disposition,
      request.options | FILE_SYNCHRONOUS_IO_NONALERT, nullptr, 0);
  return Succeeded(status) ? Adopt(handle) : UniqueFd();
}

// Not every reparse point is a link: a file in OneDrive is one too. A tag of 0
// is unknown.
FileKind KindOf(DWORD attributes, DWORD tag) {
  if ((attributes & FILE_ATTRIBUTE_REPARSE_POINT) != 0 &&
      (tag == 0 || IsReparseTagNameSurrogate(tag))) {
    return FileKind::kLink;
  }
  return (attributes & FILE_ATTRIBUTE_DIRECTORY) != 0 ? FileKind::kFolder
                                                      : FileKind::kRegular;
}

// Windows has no O_NOFOLLOW, and the raw form of a reparse point may lack its
// contents. So this looks at the raw form, and then opens the same file.
UniqueFd OpenUnlessLink(absl::FunctionRef<UniqueFd(bool raw)> open) {
  const UniqueFd raw = open(true);
  if (!raw.valid()) return UniqueFd();
  const std::optional<FileInfo> seen = InfoOf(raw.get());
  if (!seen) return UniqueFd();
  if (seen->kind == FileKind::kLink) return Refuse(ELOOP);
  UniqueFd file = open(false);
  if (!file.valid()) return file;
  const std::optional<FileInfo> opened = InfoOf(file.get());
  if (!opened) return UniqueFd();
  if (opened->device != seen->device || opened->number != seen->number) {
    return Refuse(ELOOP);
  }
  return file;
}

UniqueFd OpenInUnlessLink(int folder, const std::string& name,
                          const Request& request) {
  return OpenUnlessLink([&](bool raw) {
    return OpenIn(folder, name,
                  raw ? Request{.options = FILE_OPEN_REPARSE_POINT} : request);
  });
}

// A security descriptor that admits this user and the system alone.
LocalMemory PrivateSecurity() {
  struct {
    TOKEN_USER token;
    std::array<char, SECURITY_MAX_SID_SIZE> room_for_id;
  } user = {};
  DWORD size = 0;
  HANDLE token = nullptr;
  wchar_t* id = nullptr;
  void* security = nullptr;
  if (OpenProcessToken(GetCurrentProcess(), TOKEN_QUERY, &token) &&
      GetTokenInformation(token, TokenUser, &user, sizeof user, &size) &&
      ConvertSidToStringSidW(user.token.User.Sid, &id)) {
    const std::wstring rules =
        L"D:P(A;OICI;FA;;;SY)(A;OICI;FA;;;" + std::wstring{id} + L")";
    ConvertStringSecurityDescriptorToSecurityDescriptorW(
        rules.c_str(), SDDL_REVISION_1, &security, nullptr);
  }
  LocalFree(id);
  if (token != nullptr) CloseHandle(token);
  return {security, LocalFree};
}

// Makes a file or a folder. Unless `mode` is private, it inherits its access
// list.
UniqueFd MakeIn(int folder, const std::string& name, mode_t mode,
                Request request) {
  static const LocalMemory private_security = PrivateSecurity();
  request.disposition = FILE_CREATE;
  if ((mode & 077) == 0) {
    if (private_security == nullptr) return Refuse(EACCES);
    request.security = private_security.get();
  }
  return OpenIn(folder, name, request);
}

uint64_t Join(DWORD high, DWORD low) { return uint64_t{high} << 32 | low; }

FileTime FromWindows(LARGE_INTEGER time) {
  return {time.QuadPart / kTicksPerSecond,
          time.QuadPart % kTicksPerSecond * kNanosecondsPerTick};
}

FILETIME ToWindows(FileTime time) {
  const int64_t ticks =
      time.seconds * kTicksPerSecond + time.nanoseconds / kNanosecondsPerTick;
  return {static_cast<DWORD>(ticks), static_cast<DWORD>(ticks >> 32)};
}

}  // namespace

std::string RandomName() {
  std::random_device random;
  return absl::StrFormat(".bmpsan-%08x%08x.tmp", random(), random());
}

UniqueFd CreateIn(int folder, const std::string& name, mode_t mode,
                  DWORD attributes) {
  const ACCESS_MASK own_list = (mode & 077) == 0 ? WRITE_DAC : 0;
  return MakeIn(folder, name, mode,
                {.access = FILE_GENERIC_READ | FILE_GENERIC_WRITE | own_list,
                 .share = FILE_SHARE_DELETE,
                 .options = FILE_NON_DIRECTORY_FILE,
                 .attributes = attributes});
}

UniqueFd OpenPath(const std::string& path, DWORD access, DWORD flags) {
  // The one device that is taken, as /dev/null is elsewhere.
  const std::optional<std::wstring> full =
      absl::EqualsIgnoreCase(path, "NUL") ? LR"(\\.\NUL)" : FullPath(path);
  if (!full) return UniqueFd();
  const HANDLE handle = CreateFileW(full->c_str(), access, kShareAll, nullptr,
                                    OPEN_EXISTING, flags, nullptr);
  if (handle != INVALID_HANDLE_VALUE) return Adopt(handle);
  Fail();
  return UniqueFd();
}

std::optional<FileInfo> InfoOf(int fd) {
  const HANDLE file = HandleOf(fd);
  if (file == INVALID_HANDLE_VALUE) {
    errno = EBADF;
    return std::nullopt;
  }
  if (GetFileType(file) != FILE_TYPE_DISK) return FileInfo{};
  BY_HANDLE_FILE_INFORMATION info = {};
  FILE_BASIC_INFO times = {};
  if (!GetFileInformationByHandle(file, &info) ||
      !GetFileInformationByHandleEx(file, FileBasicInfo, &times,
                                    sizeof times)) {
    Fail();
    return std::nullopt;
  }
  FILE_ATTRIBUTE_TAG_INFO tag = {};
  if ((info.dwFileAttributes & FILE_ATTRIBUTE_REPARSE_POINT) != 0) {
    GetFileInformationByHandleEx(file, FileAttributeTagInfo, &tag, sizeof tag);
  }
  return FileInfo{.kind = KindOf(info.dwFileAttributes, tag.ReparseTag),
                  .device = info.dwVolumeSerialNumber,
                  .number = Join(info.nFileIndexHigh, info.nFileIndexLow),
                  .links = info.nNumberOfLinks,
                  .size = Join(info.nFileSizeHigh, info.nFileSizeLow),
                  .accessed = FromWindows(times.LastAccessTime),
                  .modified = FromWindows(times.LastWriteTime),
                  .changed = FromWindows(times.ChangeTime)};
}

std::optional<FileInfo> InfoAt(const std::string& path) {
  const UniqueFd file = OpenPath(path, 0, FILE_FLAG_BACKUP_SEMANTICS);
  return file.valid() ? InfoOf(file.get()) : std::nullopt;
}

std::optional<FileInfo> InfoIn(int folder, const std::string& name) {
  const UniqueFd file =
      OpenIn(folder, name, {.options = FILE_OPEN_REPARSE_POINT});
  return file.valid() ? InfoOf(file.get()) : std::nullopt;
}

UniqueFd OpenNamed(const std::string& path) {
  return OpenPath(path, GENERIC_READ, 0);
}

UniqueFd OpenFound(const std::string& path) {
  return OpenUnlessLink([&](bool raw) {
    return raw ? OpenPath(path, 0, FILE_FLAG_OPEN_REPARSE_POINT)
               : OpenNamed(path);
  });
}

UniqueFd OpenDevice(const std::string& path) {
  return OpenPath(path, GENERIC_WRITE, 0);
}

UniqueFd OpenToReplace(int folder, const std::string& name) {
  return OpenInUnlessLink(
      folder, name,
      {.access = FILE_GENERIC_READ, .options = FILE_NON_DIRECTORY_FILE});
}

bool MayWrite(int folder, const std::string& name) {
  return OpenInUnlessLink(folder, name, {.access = FILE_WRITE_DATA}).valid();
}

// That would take a handle that may write the file's attributes.
void KeepAccessTime(int /*fd*/) {}

UniqueFd OpenTemporary(const std::string& folder, bool /*is_small*/) {
  const UniqueFd parent = OpenFolder(folder);
  if (!parent.valid()) return UniqueFd();
  return OpenIn(parent.get(), RandomName(),
                {.access = FILE_GENERIC_READ | FILE_GENERIC_WRITE | DELETE,
                 .share = 0,
                 .disposition = FILE_CREATE,
                 .options = FILE_NON_DIRECTORY_FILE | FILE_DELETE_ON_CLOSE});
}

bool CopyTimes(const FileInfo& from, int to) {
  const FILETIME accessed = ToWindows(from.accessed);
  const FILETIME modified = ToWindows(from.modified);
  return SetFileTime(HandleOf(to), nullptr, &accessed, &modified) || Fail();
}

absl::StatusOr<std::vector<FolderEntry>> ListFolder(const std::string& path) {
  std::optional<std::wstring> pattern = FullPath(path);
  if (!pattern) return SystemError("cannot open");
  *pattern += pattern->ends_with(L'\\') ? L"*" : L"\\*";
  std::vector<FolderEntry> entries;
  WIN32_FIND_DATAW found = {};
  const HANDLE search = FindFirstFileW(pattern->c_str(), &found);
  if (search == INVALID_HANDLE_VALUE) {
    // The root of an empty drive has not even ".".
    if (GetLastError() == ERROR_FILE_NOT_FOUND) return entries;
    Fail();
    return SystemError("cannot open");
  }
  const std::unique_ptr<void, decltype(&FindClose)> closer(search, FindClose);
  do {
    const std::string name = Narrow(found.cFileName);
    if (name != "." && name != "..") {
      entries.push_back(
          {name, KindOf(found.dwFileAttributes, found.dwReserved0)});
    }
    found = {};
  } while (FindNextFileW(search, &found));
  if (GetLastError() == ERROR_NO_MORE_FILES) return entries;
  Fail();
  return SystemError("cannot read");
}

bool MakeFolders(const std::string& path) {
  if (FolderAt(path)) return true;
  const std::optional<std::wstring> full = FullPath(path);
  if (!full) return false;
  std::string parent = path;
  if (!TakeLastName(parent).empty() && !parent.empty() &&
      !MakeFolders(parent)) {
    return false;
  }
  if (CreateDirectoryW(full->c_str(), nullptr)) return true;
  const DWORD error = GetLastError();
  return FolderAt(path) || Fail(error);
}

UniqueFd OpenFolder(const std::string& path) {
  UniqueFd folder = OpenPath(path, kFolderAccess, FILE_FLAG_BACKUP_SEMANTICS);
  if (!folder.valid()) return folder;
  const std::optional<FileInfo> info = InfoOf(folder.get());
  if (!info || info->kind != FileKind::kFolder) return Refuse(ENOTDIR);
  return folder;
}

UniqueFd OpenSubfolder(int folder, const std::string& name) {
  return OpenInUnlessLink(folder, name,
                          {.access = kFolderAccess,
                           .share = kFolderShare,
                           .options = FILE_DIRECTORY_FILE});
}

UniqueFd MakeSubfolder(int folder, const std::string& name, mode_t mode) {
  UniqueFd made = MakeIn(folder, name, mode,
                         {.access = kFolderAccess,
                          .share = kFolderShare,
                          .options = FILE_DIRECTORY_FILE});
  if (made.valid() || errno != EEXIST) return made;
  return OpenSubfolder(folder, name);
}

// NTFS keeps names in its journal, which the sync of any file writes out.
bool SyncFolder(int /*folder*/) { return true; }

}  // namespace bmpsan::cli

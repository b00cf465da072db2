// Arguments, errors and the standard streams.

#include <io.h>

#include <algorithm>
#include <new>
#include <system_error>

#include "cli/files.h"
#include "cli/os/win32.h"

// The C runtime's parser of the command line. It is documented, but no header
// has it.
extern "C" int __wgetmainargs(int* argc, wchar_t*** argv, wchar_t*** variables,
                              int expand_wildcards, int* new_mode);

namespace bmpsan::cli {
namespace {

int ErrnoFor(DWORD error) {
  switch (error) {
    case ERROR_FILE_NOT_FOUND:
    case ERROR_PATH_NOT_FOUND:
    case ERROR_INVALID_NAME:
    case ERROR_INVALID_DRIVE:
    case ERROR_BAD_NETPATH:
    case ERROR_BAD_NET_NAME:
      return ENOENT;
    case ERROR_ACCESS_DENIED:
    case ERROR_DELETE_PENDING:
      return EACCES;
    case ERROR_SHARING_VIOLATION:
    case ERROR_LOCK_VIOLATION:
    case ERROR_UNABLE_TO_REMOVE_REPLACED:
      return EBUSY;
    case ERROR_FILE_EXISTS:
    case ERROR_ALREADY_EXISTS:
      return EEXIST;
    case ERROR_DISK_FULL:
    case ERROR_HANDLE_DISK_FULL:
      return ENOSPC;
    case ERROR_DIRECTORY:
      return ENOTDIR;
    case ERROR_FILENAME_EXCED_RANGE:
      return ENAMETOOLONG;
    case ERROR_INVALID_HANDLE:
      return EBADF;
    case ERROR_NO_UNICODE_TRANSLATION:
      return EILSEQ;
    case ERROR_WRITE_PROTECT:
      return EROFS;
    default:
      return EIO;
  }
}

// GetFileType would say yes to a socket too.
bool IsPipe(HANDLE stream) {
  DWORD flags = 0;
  return GetNamedPipeInfo(stream, &flags, nullptr, nullptr, nullptr) != 0;
}

}  // namespace

bool Fail(DWORD error) {
  errno = ErrnoFor(error);
  return false;
}

std::string ErrorText(int error) {
  switch (error) {
    case kIsDeviceName:
      return "it names a device, not a file";
    case kIsAlteredName:
      return "Windows alters a name that has a colon, or ends in a dot or a "
             "space";
    case kCannotEncrypt:
      return "the original is encrypted, and a file there cannot be";
    case EILSEQ:
      return "its name is not valid Unicode";
    case ELOOP:
      return "it is a link or a junction";
    case EBUSY:
      return "another program is using it";
    default:
      return std::generic_category().message(error);
  }
}

HANDLE HandleOf(int fd) {
  return fd < 0 ? INVALID_HANDLE_VALUE
                : reinterpret_cast<HANDLE>(_get_osfhandle(fd));
}

absl::Status PrepareProcess() {
  SetErrorMode(SEM_FAILCRITICALERRORS);  // An empty drive shows no dialog.
  // The current folder may be where untrusted files are kept.
  SetDefaultDllDirectories(LOAD_LIBRARY_SEARCH_SYSTEM32);
  HeapSetInformation(nullptr, HeapEnableTerminationOnCorruption, nullptr, 0);
  return absl::OkStatus();
}

// The arguments of main have lost what the system's code page cannot spell, or
// have had it replaced by a look-alike such as a quote or a dash.
std::span<char*> Arguments(int /*argc*/, char** /*argv*/) {
  int count = 0;
  wchar_t** wide = nullptr;
  wchar_t** variables = nullptr;
  int new_mode = 0;
  if (__wgetmainargs(&count, &wide, &variables, 1, &new_mode) < 0) {
    throw std::bad_alloc();
  }
  // SAFETY: the runtime has just given this many.
#pragma clang unsafe_buffer_usage begin
  const std::span given(wide, static_cast<size_t>(count));
#pragma clang unsafe_buffer_usage end
  static std::vector<std::string> words;
  static std::vector<char*> pointers;
  for (const wchar_t* word : given) words.push_back(Narrow(word));
  for (std::string& word : words) pointers.push_back(word.data());
  pointers.push_back(nullptr);
  return std::span(pointers).first(words.size());
}

UniqueFd Duplicate(int fd) { return UniqueFd(_dup(fd)); }

// This goes past the C runtime, whose text mode would change the bytes.
std::optional<size_t> ReadSome(int fd, std::span<char> buffer) {
  const auto wanted =
      static_cast<DWORD>(std::min<size_t>(buffer.size(), MAXDWORD));
  const HANDLE stream = HandleOf(fd);
  while (true) {
    DWORD count = 0;
    if (!ReadFile(stream, buffer.data(), wanted, &count, nullptr)) {
      if (GetLastError() == ERROR_BROKEN_PIPE) return 0;
      // The rest of a long message comes with the next read.
      if (GetLastError() == ERROR_MORE_DATA) return count;
      Fail();
      return std::nullopt;
    }
    // From a pipe, no bytes are an empty write. Its end is the error above.
    if (count > 0 || wanted == 0 || !IsPipe(stream)) return count;
  }
}

bool IsAtStart(int fd) { return _telli64(fd) == 0; }

// _isatty would say yes to NUL too.
bool IsTerminal(int fd) {
  DWORD mode = 0;
  return GetConsoleMode(HandleOf(fd), &mode) != 0;
}

bool EnableEscapes(int fd) {
  DWORD mode = 0;
  return GetConsoleMode(HandleOf(fd), &mode) &&
         SetConsoleMode(HandleOf(fd),
                        mode | ENABLE_VIRTUAL_TERMINAL_PROCESSING);
}

// A console would read bytes in its own code page.
bool WriteText(int fd, absl::string_view text) {
  if (text.empty() || !IsTerminal(fd)) return WriteAll(fd, text);
  const std::optional<std::wstring> wide = Widen(text);
  if (!wide) return false;
  for (std::wstring_view rest = *wide; !rest.empty();) {
    DWORD count = 0;
    if (!WriteConsoleW(HandleOf(fd), rest.data(),
                       static_cast<DWORD>(rest.size()), &count, nullptr) ||
        count == 0) {
      return Fail();
    }
    rest = rest.substr(count);
  }
  return true;
}

}  // namespace bmpsan::cli

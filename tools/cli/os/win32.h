// What the files for Windows share.

#ifndef BMPSAN_TOOLS_CLI_OS_WIN32_H_
#define BMPSAN_TOOLS_CLI_OS_WIN32_H_

#include <windows.h>

#include <cerrno>
#include <optional>
#include <string>
#include <string_view>

#include "cli/os/os.h"

namespace bmpsan::cli {

// Values of errno to which ErrorText gives a meaning of Windows' own.
inline constexpr int kIsDeviceName = ENODEV;
inline constexpr int kIsAlteredName = ENXIO;
inline constexpr int kCannotEncrypt = ENOTSUP;

// Sets errno for an error of Windows, and returns false.
bool Fail(DWORD error = GetLastError());

HANDLE HandleOf(int fd);

// Fails for text that is not UTF-8.
std::optional<std::wstring> Widen(absl::string_view text);

// A name on NTFS need not be valid UTF-16. Such a name gets a byte that is not
// valid UTF-8, so that it fails to open and is never taken for another file.
std::string Narrow(std::wstring_view text);

// The absolute form of `path` that Windows takes literally and at any length.
// It fails for a device such as CON, and for a name that Windows would alter.
std::optional<std::wstring> FullPath(const std::string& path);

// One name, which other programs would be able to open too.
std::optional<std::wstring> NameInFolder(const std::string& name);

// The full path of `name` in an open folder, for the calls that take only
// paths.
std::optional<std::wstring> PathIn(int folder, const std::string& name);

// A hidden name that no other file has.
std::string RandomName();

// Makes a new file, which others can only delete while it is open. `mode` says
// whether it is private, and `attributes` are CreateFile's.
UniqueFd CreateIn(int folder, const std::string& name, mode_t mode,
                  DWORD attributes);

// Shares the file with every other reader and writer. `flags` are CreateFile's.
UniqueFd OpenPath(const std::string& path, DWORD access, DWORD flags);

}  // namespace bmpsan::cli

#endif  // BMPSAN_TOOLS_CLI_OS_WIN32_H_

// Turns the program's paths into those of Windows, and back.

#include <algorithm>
#include <array>
#include <memory>

#include "absl/functional/function_ref.h"
#include "absl/strings/match.h"
#include "absl/strings/str_split.h"
#include "cli/files.h"
#include "cli/os/win32.h"
// This must follow windows.h.
#include <winternl.h>

namespace bmpsan::cli {
namespace {

// After this prefix, Windows takes a path as it is.
constexpr std::wstring_view kLiteral = LR"(\\?\)";
constexpr std::wstring_view kDevices = LR"(\\.\)";

// Calls a function of Windows that fills a buffer and returns the length, or
// the size that it needs, or 0 after a failure.
std::optional<std::wstring> AskForText(
    absl::FunctionRef<DWORD(wchar_t* buffer, DWORD size)> ask) {
  std::wstring text(MAX_PATH, L'\0');
  while (true) {
    const DWORD length = ask(text.data(), static_cast<DWORD>(text.size()));
    if (length == 0) break;
    const bool fits = length < text.size();
    text.resize(fits ? length : length + 1);
    if (fits) return text;
  }
  Fail();
  return std::nullopt;
}

// Windows would open "a.bmp" for "a.bmp.", and a stream of it for "a.bmp:x".
bool HasAlteredName(absl::string_view path) {
  if (path.find(':', 2) != absl::string_view::npos) return true;
  const std::vector<absl::string_view> names =
      absl::StrSplit(path, absl::ByAnyChar("/\\"));
  return std::ranges::any_of(names, [](absl::string_view name) {
    return name != "." && name != ".." &&
           (absl::EndsWith(name, ".") || absl::EndsWith(name, " "));
  });
}

std::optional<std::string> FinalPath(const std::string& path) {
  const UniqueFd file = OpenPath(path, 0, FILE_FLAG_BACKUP_SEMANTICS);
  if (!file.valid()) return std::nullopt;
  const auto final_path = AskForText([&](wchar_t* buffer, DWORD size) {
    return GetFinalPathNameByHandleW(HandleOf(file.get()), buffer, size, 0);
  });
  if (!final_path) return std::nullopt;
  return Narrow(*final_path);
}

// A path made from the kernel's name for an open file. It needs no drive
// letter.
std::optional<std::wstring> KernelPath(HANDLE file) {
  struct Name {
    UNICODE_STRING text;
    std::array<wchar_t, size_t{32} << 10> room;
  };
  const auto name = std::make_unique<Name>();
  const NTSTATUS status = NtQueryObject(file, ObjectNameInformation, name.get(),
                                        sizeof *name, nullptr);
  if (!NT_SUCCESS(status)) {
    Fail(RtlNtStatusToDosError(status));
    return std::nullopt;
  }
  const std::wstring path(name->text.Buffer,
                          name->text.Length / sizeof(wchar_t));
  constexpr std::wstring_view kDrives = LR"(\??\)";
  return std::wstring{kLiteral} + (path.starts_with(kDrives)
                                       ? path.substr(kDrives.size())
                                       : L"GLOBALROOT" + path);
}

}  // namespace

std::optional<std::wstring> Widen(absl::string_view text) {
  if (text.empty()) return L"";
  std::wstring wide(text.size(), L'\0');
  const auto size = static_cast<int>(text.size());
  const int length = MultiByteToWideChar(CP_UTF8, MB_ERR_INVALID_CHARS,
                                         text.data(), size, wide.data(), size);
  if (length == 0) {
    Fail();
    return std::nullopt;
  }
  wide.resize(static_cast<size_t>(length));
  return wide;
}

std::string Narrow(std::wstring_view text) {
  constexpr size_t kMostBytesOfUnit = 3;
  std::string bytes(text.size() * kMostBytesOfUnit, '\0');
  bytes.resize(static_cast<size_t>(WideCharToMultiByte(
      CP_UTF8, 0, text.data(), static_cast<int>(text.size()), bytes.data(),
      static_cast<int>(bytes.size()), nullptr, nullptr)));
  if (Widen(bytes) != text) bytes += '\xFF';
  return bytes;
}

std::optional<std::wstring> FullPath(const std::string& path) {
  const std::optional<std::wstring> wide = Widen(path);
  if (!wide || wide->starts_with(kLiteral)) return wide;
  const auto full = AskForText([&](wchar_t* buffer, DWORD size) {
    return GetFullPathNameW(wide->c_str(), size, buffer, nullptr);
  });
  if (!full) return std::nullopt;
  if (full->starts_with(kDevices) || HasAlteredName(path)) {
    errno = full->starts_with(kDevices) ? kIsDeviceName : kIsAlteredName;
    return std::nullopt;
  }
  const bool is_share = full->starts_with(LR"(\\)");
  return std::wstring{kLiteral} + (is_share ? L"UNC" + full->substr(1) : *full);
}

std::optional<std::wstring> NameInFolder(const std::string& name) {
  constexpr size_t kMaxNameLength = 255;
  std::optional<std::wstring> wide = Widen(name);
  if (!wide || !FullPath(name)) return std::nullopt;
  if (NameStart(name) == 0 && wide->size() <= kMaxNameLength) return wide;
  errno = NameStart(name) == 0 ? ENAMETOOLONG : kIsAlteredName;
  return std::nullopt;
}

std::optional<std::wstring> PathIn(int folder, const std::string& name) {
  const std::optional<std::wstring> wide = NameInFolder(name);
  if (!wide) return std::nullopt;
  // To normalize a path on a share would take access to every folder in it.
  auto path = AskForText([&](wchar_t* buffer, DWORD size) {
    return GetFinalPathNameByHandleW(HandleOf(folder), buffer, size,
                                     FILE_NAME_OPENED);
  });
  // That fails on some drives, and under Wine for a long path.
  if (!path) path = KernelPath(HandleOf(folder));
  if (!path) return std::nullopt;
  return *path + (path->ends_with(L'\\') ? L"" : L"\\") + *wide;
}

const char kSeparator = '\\';

// "C:a.bmp" is a file in the current folder of that drive.
size_t NameStart(absl::string_view path) {
  const size_t separator = path.find_last_of("/\\");
  if (separator != absl::string_view::npos) return separator + 1;
  return path.find(':') == 1 ? 2 : 0;
}

std::string FoldCase(const std::string& path) {
  const std::optional<std::wstring> wide = Widen(path);
  if (!wide || wide->empty()) return path;
  std::wstring upper = *wide;
  const auto size = static_cast<int>(wide->size());
  LCMapStringEx(LOCALE_NAME_INVARIANT, LCMAP_UPPERCASE, wide->data(), size,
                upper.data(), size, nullptr, nullptr, 0);
  return Narrow(upper);
}

std::string RealPath(const std::string& path) {
  const std::optional<std::wstring> full = FullPath(path);
  if (!full) return path;
  std::string start = Narrow(*full);
  std::string rest;
  while (true) {
    if (const std::optional<std::string> real = FinalPath(start)) {
      return rest.empty() ? *real : JoinPath(*real, rest);
    }
    const std::string name = TakeLastName(start);
    if (name.empty()) return Narrow(*full);
    rest = rest.empty() ? name : JoinPath(name, rest);
  }
}

// Some drives cannot tell a final path, so only a link is asked for its own.
std::optional<std::string> FollowLinks(const std::string& path) {
  const UniqueFd file = OpenPath(path, 0, FILE_FLAG_OPEN_REPARSE_POINT);
  if (!file.valid()) return std::nullopt;
  const std::optional<FileInfo> info = InfoOf(file.get());
  if (!info) return std::nullopt;
  if (info->kind == FileKind::kLink) return FinalPath(path);
  return path;
}

std::string TemporaryFolder() {
  const auto folder = AskForText(
      [](wchar_t* buffer, DWORD size) { return GetTempPathW(size, buffer); });
  return folder ? Narrow(*folder) : ".";
}

}  // namespace bmpsan::cli

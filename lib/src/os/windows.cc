// A descriptor is one of the C runtime. It may be in text mode, which would
// change line ends, so no byte goes through that mode.

#include <fcntl.h>
#include <io.h>
#include <windows.h>
// Must follow windows.h.
#include <bcrypt.h>

#include <cerrno>

#include "os/os.h"

namespace bmpsan::os {
namespace {

// Pipes and network shares may refuse much larger transfers.
constexpr size_t kMaxTransfer = size_t{16} << 20;

HANDLE HandleOf(int fd) {
  return fd < 0 ? INVALID_HANDLE_VALUE
                : reinterpret_cast<HANDLE>(_get_osfhandle(fd));
}

int ErrnoFor(DWORD error) {
  switch (error) {
    case ERROR_INVALID_HANDLE:
      return EBADF;
    case ERROR_ACCESS_DENIED:
    case ERROR_LOCK_VIOLATION:
      return EACCES;
    default:
      return EIO;
  }
}

std::nullopt_t Fail(int error) {
  errno = error;
  return std::nullopt;
}

uint64_t Join(DWORD high, DWORD low) { return uint64_t{high} << 32 | low; }

}  // namespace

std::optional<FileFacts> FactsOf(int fd) {
  const HANDLE file = HandleOf(fd);
  if (file == INVALID_HANDLE_VALUE) return Fail(EBADF);
  if (GetFileType(file) != FILE_TYPE_DISK) return FileFacts{};
  BY_HANDLE_FILE_INFORMATION info = {};
  if (!GetFileInformationByHandle(file, &info)) {
    return Fail(ErrnoFor(GetLastError()));
  }
  return FileFacts{
      .is_regular = (info.dwFileAttributes & FILE_ATTRIBUTE_DIRECTORY) == 0,
      .size = Join(info.nFileSizeHigh, info.nFileSizeLow),
      .device = info.dwVolumeSerialNumber,
      .number = Join(info.nFileIndexHigh, info.nFileIndexLow)};
}

// Windows moves the position even for a read at an offset, so it is put back.
std::optional<size_t> ReadSomeAt(int fd, uint64_t offset, MutableBytes out) {
  const HANDLE file = HandleOf(fd);
  if (file == INVALID_HANDLE_VALUE) return Fail(EBADF);
  LARGE_INTEGER position = {};
  if (!SetFilePointerEx(file, {}, &position, FILE_CURRENT)) {
    return Fail(ErrnoFor(GetLastError()));
  }
  OVERLAPPED at = {};
  at.Offset = static_cast<DWORD>(offset);
  at.OffsetHigh = static_cast<DWORD>(offset >> 32);
  const auto wanted = static_cast<DWORD>(out.at_most(kMaxTransfer).size());
  DWORD count = 0;
  const DWORD error =
      ReadFile(file, out.data(), wanted, &count, &at) ? 0 : GetLastError();
  SetFilePointerEx(file, position, nullptr, FILE_BEGIN);
  if (error != 0 && error != ERROR_HANDLE_EOF) return Fail(ErrnoFor(error));
  return count;
}

// This uses the C runtime, which alone knows whether the descriptor appends.
std::optional<size_t> WriteSome(int fd, Bytes bytes) {
  const int mode = fd < 0 ? -1 : _setmode(fd, _O_BINARY);
  if (mode < 0) return Fail(EBADF);
  const int count =
      _write(fd, bytes.data(),
             static_cast<unsigned>(bytes.at_most(kMaxTransfer).size()));
  // The runtime gives EINVAL for a pipe that has no reader.
  const int error = GetLastError() == ERROR_NO_DATA ? EPIPE : errno;
  _setmode(fd, mode);
  if (count < 0) return Fail(error);
  if (count == 0) return Fail(EIO);
  return static_cast<size_t>(count);
}

bool Truncate(int fd) {
  const HANDLE file = HandleOf(fd);
  if (SetFilePointerEx(file, {}, nullptr, FILE_BEGIN) && SetEndOfFile(file)) {
    return true;
  }
  errno = ErrnoFor(GetLastError());
  return false;
}

bool FillWithRandom(MutableBytes out) {
  const NTSTATUS status =
      BCryptGenRandom(nullptr, out.data(), static_cast<ULONG>(out.size()),
                      BCRYPT_USE_SYSTEM_PREFERRED_RNG);
  if (status != 0) errno = EIO;
  return status == 0;
}

}  // namespace bmpsan::os

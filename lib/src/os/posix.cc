// Linux, macOS and Emscripten.

#include <fcntl.h>
#include <poll.h>
#include <sys/random.h>
#include <sys/stat.h>
#include <unistd.h>

#include <cerrno>

#include "os/os.h"

namespace bmpsan::os {
namespace {

// macOS refuses to read or write 2 GiB at once.
constexpr size_t kMaxTransfer = size_t{1} << 30;

// A pipe that we inherit may have been left non-blocking. A blocking socket
// gives EAGAIN too, when the time limit that its owner set has passed.
bool WaitForRoom(int fd) {
  if ((fcntl(fd, F_GETFL) & O_NONBLOCK) == 0) return false;
  pollfd ready = {.fd = fd, .events = POLLOUT, .revents = 0};
  return poll(&ready, 1, /*timeout=*/-1) >= 0 || errno == EINTR;
}

}  // namespace

std::optional<FileFacts> FactsOf(int fd) {
  struct stat info = {};
  if (fstat(fd, &info) != 0) return std::nullopt;
  return FileFacts{.is_regular = S_ISREG(info.st_mode),
                   .size = static_cast<uint64_t>(info.st_size),
                   .device = static_cast<uint64_t>(info.st_dev),
                   .number = info.st_ino};
}

std::optional<size_t> ReadSomeAt(int fd, uint64_t offset, MutableBytes out) {
  while (true) {
    const ssize_t count =
        pread(fd, out.data(), out.at_most(kMaxTransfer).size(),
              static_cast<off_t>(offset));
    if (count >= 0) return static_cast<size_t>(count);
    if (errno != EINTR) return std::nullopt;
  }
}

std::optional<size_t> WriteSome(int fd, Bytes bytes) {
  while (true) {
    const ssize_t count =
        write(fd, bytes.data(), bytes.at_most(kMaxTransfer).size());
    if (count >= 0) return static_cast<size_t>(count);
    if (errno != EINTR && !(errno == EAGAIN && WaitForRoom(fd))) {
      return std::nullopt;
    }
  }
}

bool Truncate(int fd) {
  return ftruncate(fd, 0) == 0 && lseek(fd, 0, SEEK_SET) == 0;
}

bool FillWithRandom(MutableBytes out) {
  return getentropy(out.data(), out.size()) == 0;
}

}  // namespace bmpsan::os

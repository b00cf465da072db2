// For the programs on POSIX systems.

#ifndef BMPSAN_TOOLS_COMMON_STANDARD_STREAMS_H_
#define BMPSAN_TOOLS_COMMON_STANDARD_STREAMS_H_

#include <fcntl.h>
#include <unistd.h>

namespace bmpsan {

// Opens /dev/null in place of each standard stream that is closed. Otherwise a
// file or a client's socket would take its number, and get the program's
// messages. Call it before anything is opened. Sets errno if it returns false.
inline bool ReserveStandardStreams() {
  for (int fd = STDIN_FILENO; fd <= STDERR_FILENO; ++fd) {
    if (fcntl(fd, F_GETFD) >= 0) continue;
    // Opened the wrong way round, so that using it still fails.
    if (open("/dev/null", fd == STDIN_FILENO ? O_WRONLY : O_RDONLY) != fd) {
      return false;
    }
  }
  return true;
}

}  // namespace bmpsan

#endif  // BMPSAN_TOOLS_COMMON_STANDARD_STREAMS_H_

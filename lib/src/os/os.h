// All that the core asks of the operating system. The build takes posix.cc or
// windows.cc. Each function that fails sets errno.

#ifndef BMPSAN_OS_OS_H_
#define BMPSAN_OS_OS_H_

#include <cstddef>
#include <cstdint>
#include <optional>

#include "bytes/span.h"

namespace bmpsan::os {

struct FileFacts {
  bool is_regular = false;
  uint64_t size = 0;
  // Together, these two tell one file from another. A number of 0 is
  // unknown.
  uint64_t device = 0;
  uint64_t number = 0;
};

std::optional<FileFacts> FactsOf(int fd);

// Returns how many bytes it read, which is 0 only at the end of the file. It
// leaves the file's position where it was.
std::optional<size_t> ReadSomeAt(int fd, uint64_t offset, MutableBytes out);

// Waits until it has written some bytes, unchanged, and returns how many.
std::optional<size_t> WriteSome(int fd, Bytes bytes);

// Empties a regular file, and moves its position to the start.
bool Truncate(int fd);

// Takes up to 256 bytes from the system's cryptographic generator.
bool FillWithRandom(MutableBytes out);

}  // namespace bmpsan::os

#endif  // BMPSAN_OS_OS_H_

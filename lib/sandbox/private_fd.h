// Descriptors that the parent keeps inside a host program, which may fork, and
// may close descriptors that it did not open.

#ifndef BMPSAN_SANDBOX_PRIVATE_FD_H_
#define BMPSAN_SANDBOX_PRIVATE_FD_H_

#include <sys/types.h>

#include <array>
#include <mutex>
#include <utility>

#include "absl/functional/function_ref.h"
#include "bmpsan/unique_fd.h"

namespace bmpsan::sandbox {

// A descriptor's number, and the file for which it was opened.
struct OpenFile {
  int fd = -1;
  dev_t device = 0;
  ino_t inode = 0;

  // Whether the number still stands for that file.
  bool IsOpen() const;
  auto operator<=>(const OpenFile&) const = default;
};

// Owns the descriptor of a socket, pipe or memory file. Unlike a UniqueFd:
// - It is closed in the child of a fork.
// - Once the host has closed it, its number is never used or closed again.
// - It is never 0, 1 or 2. If the host has closed a standard stream, its log
//   lines would otherwise go to a worker.
class PrivateFd {
 public:
  // Each runs `open` while no thread can fork, so `open` must not wait. After a
  // failure the result is not valid, and errno is set.
  static PrivateFd Open(absl::FunctionRef<UniqueFd()> open);
  // `open` is like pipe: it fills in two descriptors and returns 0.
  static std::array<PrivateFd, 2> OpenPair(absl::FunctionRef<int(int*)> open);

  PrivateFd() = default;
  PrivateFd(PrivateFd&& other) noexcept
      : file_(std::exchange(other.file_, {})) {}
  PrivateFd& operator=(PrivateFd&& other) noexcept {
    std::swap(file_, other.file_);
    return *this;
  }
  ~PrivateFd();

  bool valid() const { return file_.IsOpen(); }
  // -1 unless it is valid, so that a system call fails with EBADF.
  int get() const { return valid() ? file_.fd : -1; }

 private:
  explicit PrivateFd(UniqueFd fd);  // Forks must be delayed.

  OpenFile file_;
};

// No thread can fork while the result lives. Do not open or destroy a PrivateFd
// meanwhile.
[[nodiscard]] std::unique_lock<std::mutex> DelayForks();

}  // namespace bmpsan::sandbox

#endif  // BMPSAN_SANDBOX_PRIVATE_FD_H_

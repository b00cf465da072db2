#ifndef BMPSAN_UNIQUE_FD_H_
#define BMPSAN_UNIQUE_FD_H_

#include <unistd.h>

#include <cerrno>
#include <utility>

namespace bmpsan {

// Owns a file descriptor, or nothing if it is negative.
class UniqueFd {
 public:
  explicit UniqueFd(int fd = -1) : fd_(fd) {}
  UniqueFd(UniqueFd&& other) noexcept : fd_(std::exchange(other.fd_, -1)) {}
  UniqueFd& operator=(UniqueFd&& other) noexcept {
    std::swap(fd_, other.fd_);
    return *this;
  }
  ~UniqueFd() {
    const int error = errno;
    if (valid()) close(fd_);
    errno = error;
  }

  int get() const { return fd_; }
  bool valid() const { return fd_ >= 0; }
  [[nodiscard]] int release() { return std::exchange(fd_, -1); }

 private:
  int fd_;
};

}  // namespace bmpsan

#endif  // BMPSAN_UNIQUE_FD_H_

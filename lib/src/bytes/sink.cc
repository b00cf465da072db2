#include <unistd.h>

#include <cerrno>

#include "bmpsan/io.h"
#include "bytes/span.h"

namespace bmpsan {

absl::Status VectorSink::Begin(uint64_t size) {
  if (size > bytes_->max_size() - bytes_->size()) {
    return absl::ResourceExhaustedError("the output does not fit in memory");
  }
  bytes_->reserve(bytes_->size() + static_cast<size_t>(size));
  written_ = 0;
  return absl::OkStatus();
}

absl::Status VectorSink::Write(Bytes bytes) {
  bytes_->insert(bytes_->end(), bytes.begin(), bytes.end());
  written_ += bytes.size();
  return absl::OkStatus();
}

absl::Status VectorSink::Discard() {
  bytes_->resize(bytes_->size() - written_);
  written_ = 0;
  return absl::OkStatus();
}

absl::Status FileSink::Write(Bytes bytes) {
  while (!bytes.empty()) {
    const ssize_t count = write(fd_, bytes.data(), bytes.size());
    if (count < 0 && errno == EINTR) continue;
    if (count < 0) return absl::ErrnoToStatus(errno, "cannot write");
    bytes.remove_prefix(static_cast<size_t>(count));
  }
  return absl::OkStatus();
}

absl::Status FileSink::Discard() {
  if (!CanDiscard()) return Sink::Discard();
  if (ftruncate(fd_, 0) != 0 || lseek(fd_, 0, SEEK_SET) != 0) {
    return absl::ErrnoToStatus(errno, "cannot empty the output");
  }
  return absl::OkStatus();
}

}  // namespace bmpsan

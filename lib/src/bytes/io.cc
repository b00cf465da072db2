// The sources and sinks of bmpsan/io.h.

#include "bmpsan/io.h"

#include <fcntl.h>
#include <poll.h>
#include <sys/stat.h>
#include <unistd.h>

#include <cerrno>

#include "absl/strings/str_cat.h"
#include "bytes/reader.h"
#include "bytes/saturating.h"
#include "bytes/span.h"

namespace bmpsan {
namespace {

// A pipe that we inherit may have been left non-blocking. A blocking socket
// gives EAGAIN too, when the time limit that its owner set has passed.
bool WaitForRoom(int fd) {
  if ((fcntl(fd, F_GETFL) & O_NONBLOCK) == 0) return false;
  pollfd ready = {.fd = fd, .events = POLLOUT, .revents = 0};
  return poll(&ready, 1, /*timeout=*/-1) >= 0 || errno == EINTR;
}

}  // namespace

absl::Status MemorySource::ReadAt(uint64_t offset,
                                  absl::Span<uint8_t> out) const {
  const Reader wanted = Reader(bytes_).Slice(ClampToSize(offset), out.size());
  if (wanted.CopyTo(out) < out.size()) {
    return absl::OutOfRangeError("a read past the end of the input");
  }
  return absl::OkStatus();
}

absl::StatusOr<FileSource> FileSource::FromDescriptor(int fd) {
  struct stat facts = {};
  if (fstat(fd, &facts) != 0) return absl::ErrnoToStatus(errno, "cannot read");
  if (!S_ISREG(facts.st_mode)) {
    return absl::InvalidArgumentError("not a regular file");
  }
  return FileSource(fd, static_cast<uint64_t>(facts.st_size));
}

absl::Status FileSource::ReadAt(uint64_t offset,
                                absl::Span<uint8_t> out) const {
  for (MutableBytes rest = out; !rest.empty();) {
    const ssize_t count =
        pread(fd_, rest.data(), rest.size(), static_cast<off_t>(offset));
    if (count < 0 && errno == EINTR) continue;
    if (count < 0) return absl::ErrnoToStatus(errno, "cannot read");
    if (count == 0) {
      return absl::AbortedError(
          absl::StrCat("the file shrank while it was read: it had ", size_,
                       " bytes, and now has none at ", offset));
    }
    rest.remove_prefix(static_cast<size_t>(count));
    offset += static_cast<uint64_t>(count);
  }
  return absl::OkStatus();
}

absl::Status VectorSink::Begin(uint64_t size) {
  if (size > bytes_->max_size() - bytes_->size()) {
    return absl::ResourceExhaustedError("the output does not fit in memory");
  }
  bytes_->reserve(bytes_->size() + static_cast<size_t>(size));
  written_ = 0;
  return absl::OkStatus();
}

absl::Status VectorSink::Write(absl::Span<const uint8_t> bytes) {
  bytes_->insert(bytes_->end(), bytes.begin(), bytes.end());
  written_ += bytes.size();
  return absl::OkStatus();
}

absl::Status VectorSink::Discard() {
  bytes_->resize(bytes_->size() - written_);
  written_ = 0;
  return absl::OkStatus();
}

absl::Status FileSink::Write(absl::Span<const uint8_t> bytes) {
  for (Bytes rest = bytes; !rest.empty();) {
    const ssize_t count = write(fd_, rest.data(), rest.size());
    if (count >= 0) {
      rest.remove_prefix(static_cast<size_t>(count));
    } else if (errno != EINTR && !(errno == EAGAIN && WaitForRoom(fd_))) {
      return absl::ErrnoToStatus(errno, "cannot write");
    }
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

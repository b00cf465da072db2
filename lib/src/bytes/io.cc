// The sources and sinks of bmpsan/io.h.

#include "bmpsan/io.h"

#include <cerrno>
#include <utility>

#include "absl/strings/str_cat.h"
#include "bytes/reader.h"
#include "bytes/saturating.h"
#include "bytes/span.h"
#include "os/os.h"

namespace bmpsan {

absl::Status MemorySource::ReadAt(uint64_t offset,
                                  absl::Span<uint8_t> out) const {
  const Reader wanted = Reader(bytes_).Slice(ClampToSize(offset), out.size());
  if (wanted.CopyTo(out) < out.size()) {
    return absl::OutOfRangeError("a read past the end of the input");
  }
  return absl::OkStatus();
}

absl::StatusOr<FileSource> FileSource::FromDescriptor(int fd) {
  const std::optional<os::FileFacts> facts = os::FactsOf(fd);
  if (!facts) return absl::ErrnoToStatus(errno, "cannot read");
  if (!facts->is_regular) {
    return absl::InvalidArgumentError("not a regular file");
  }
  return FileSource(fd, facts->size);
}

absl::Status FileSource::ReadAt(uint64_t offset,
                                absl::Span<uint8_t> out) const {
  for (MutableBytes rest = out; !rest.empty();) {
    const std::optional<size_t> count = os::ReadSomeAt(fd_, offset, rest);
    if (!count) return absl::ErrnoToStatus(errno, "cannot read");
    if (*count == 0) {
      return absl::AbortedError(
          absl::StrCat("the file shrank while it was read: it had ", size_,
                       " bytes, and now has none at ", offset));
    }
    rest.remove_prefix(*count);
    offset += *count;
  }
  return absl::OkStatus();
}

absl::Status VectorSink::Begin(uint64_t size) {
  if (size > bytes_->max_size() - bytes_->size()) {
    return absl::ResourceExhaustedError("the output does not fit in memory");
  }
  bytes_->reserve(bytes_->size() + static_cast<size_t>(size));
  written_ = lent_ = 0;
  return absl::OkStatus();
}

absl::Status VectorSink::Write(absl::Span<const uint8_t> bytes) {
  const Bytes lent = Bytes(*bytes_).last(std::exchange(lent_, 0));
  const size_t end = bytes_->size() - lent.size();
  if (!lent.empty() && bytes.data() == lent.data()) {
    bytes_->resize(end + bytes.size());
  } else {
    bytes_->resize(end);
    bytes_->insert(bytes_->end(), bytes.begin(), bytes.end());
  }
  written_ += bytes.size();
  return absl::OkStatus();
}

absl::Span<uint8_t> VectorSink::Lend(size_t size) {
  bytes_->resize(bytes_->size() - lent_ + size);
  lent_ = size;
  return MutableBytes(*bytes_).last(size);
}

absl::Status VectorSink::Discard() {
  bytes_->resize(bytes_->size() - written_ - lent_);
  written_ = lent_ = 0;
  return absl::OkStatus();
}

absl::Status FileSink::Write(absl::Span<const uint8_t> bytes) {
  for (Bytes rest = bytes; !rest.empty();) {
    const std::optional<size_t> count = os::WriteSome(fd_, rest);
    if (!count) return absl::ErrnoToStatus(errno, "cannot write");
    rest.remove_prefix(*count);
  }
  return absl::OkStatus();
}

absl::Status FileSink::Discard() {
  if (!CanDiscard()) return Sink::Discard();
  if (!os::Truncate(fd_)) {
    return absl::ErrnoToStatus(errno, "cannot empty the output");
  }
  return absl::OkStatus();
}

}  // namespace bmpsan

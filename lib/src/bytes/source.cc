#include <sys/stat.h>
#include <unistd.h>

#include <cerrno>

#include "absl/strings/str_cat.h"
#include "bmpsan/io.h"
#include "bytes/reader.h"
#include "bytes/saturating.h"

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

}  // namespace bmpsan

#include "scan/zip_links.h"

#include <algorithm>

namespace bmpsan {

// Readers go back by the directory's size, which allows for bytes before the
// archive. Where that fails, unzip and 7z go to its offset.
inline void ZipLinks::NoteEnd(uint64_t end, uint32_t directory_size,
                              uint32_t directory) {
  if (directory_size <= end) NoteTarget(end - directory_size);
  if (directory <= end) NoteTarget(directory);
}

void ZipLinks::Note(const Reader& bytes) {
  const uint32_t magic = bytes.NumberAt<4>(0);
  if (buckets_ == nullptr) buckets_ = std::make_unique<Buckets>();
  const uint64_t offset = bytes.offset();
  if (magic == kCentralHeader) {
    buckets_->headers[offset % kOffsetBuckets] = true;
    first_header_ = std::min(first_header_, offset);
  } else if (magic == kEnd) {
    NoteEnd(offset, bytes.NumberAt<4>(12), bytes.NumberAt<4>(16));
  } else if (magic == kEnd64) {
    NoteEnd(offset, bytes.NumberAt<4>(40), bytes.NumberAt<4>(48));
  } else if (magic == kLocalHeader && IsZipMethod(bytes.NumberAt<2>(8))) {
    // 7z needs no end record: it walks over the entries to the directory.
    const uint32_t name_and_extra =
        bytes.NumberAt<2>(26) + bytes.NumberAt<2>(28);
    NoteTarget(offset + 30 + name_and_extra + bytes.NumberAt<4>(18));
  } else if (magic == kDescriptor) {
    // The last entry may have its sizes after it, in 32 or in 64 bits.
    if (bytes.NumberAt<4>(16) == kCentralHeader) NoteTarget(offset + 16);
    if (bytes.NumberAt<4>(24) == kCentralHeader) NoteTarget(offset + 24);
  }
}

std::optional<uint64_t> ZipLinks::Directory() const {
  if (buckets_ == nullptr || (buckets_->headers & buckets_->targets).none()) {
    return std::nullopt;
  }
  return first_header_;
}

}  // namespace bmpsan

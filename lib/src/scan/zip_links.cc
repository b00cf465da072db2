#include "scan/zip_links.h"

#include <algorithm>

#include "scan/confirm_binary.h"

namespace bmpsan {

// Readers go back by the directory's size, which allows for bytes before the
// archive. Where that fails, unzip and 7z go to its offset.
inline void ZipLinks::NoteEnd(uint64_t end, uint32_t directory_size,
                              uint32_t directory) {
  if (directory_size <= end) NoteTarget(end - directory_size);
  if (directory <= end) NoteTarget(directory);
}

bool ZipLinks::Note(const Block& block, const Places& places) {
  if (!block.Find("PK")) return false;
  bool any = false;
  const auto each = [&](const Places& found, auto note) {
    const Places records = found & places;
    if (!records) return;
    any = true;
    if (slots_ == nullptr) slots_ = std::make_unique<Slots>();
    records.ForEach([&](size_t at) { note(at, block.offset() + at); });
  };

  const Places headers = block.Find(kHeader);
  each(headers, [&](size_t /*at*/, uint64_t offset) {
    slots_->headers[offset % kSlots] = true;
    first_header_ = std::min(first_header_, offset);
  });
  each(block.Find(kEnd), [&](size_t at, uint64_t offset) {
    NoteEnd(offset, block.Number<4>(at + 12), block.Number<4>(at + 16));
  });
  each(block.Find(kEnd64), [&](size_t at, uint64_t offset) {
    NoteEnd(offset, block.Number<4>(at + 40), block.Number<4>(at + 48));
  });

  // 7z needs no end record. It walks over the entries to the directory, and
  // the last may have its sizes in a descriptor after it.
  each(block.Find(kEntry), [&](size_t at, uint64_t offset) {
    if (!IsZipMethod(block.Number<2>(at + 8))) return;
    const uint32_t name_and_extra =
        block.Number<2>(at + 26) + block.Number<2>(at + 28);
    NoteTarget(offset + 30 + name_and_extra + block.Number<4>(at + 18));
  });
  if (headers) {
    const Places descriptors = block.Find(kDescriptor);
    each(descriptors & headers.At<16>(),
         [&](size_t /*at*/, uint64_t offset) { NoteTarget(offset + 16); });
    each(descriptors & headers.At<24>(),
         [&](size_t /*at*/, uint64_t offset) { NoteTarget(offset + 24); });
  }
  return any;
}

std::optional<uint64_t> ZipLinks::Directory() const {
  if (slots_ == nullptr || (slots_->headers & slots_->targets).none()) {
    return std::nullopt;
  }
  return first_header_;
}

}  // namespace bmpsan

#include "decode/index_check.h"

#include <algorithm>

#include "absl/strings/str_format.h"
#include "simd/kernels.h"

namespace bmpsan {

IndexCheck::IndexCheck(const Bitmap& bitmap)
    : palette_size_(bitmap.palette_size),
      needed_(IsIndexed(bitmap.image) &&
              palette_size_ < 1U << bitmap.image.bits_per_pixel) {
  if (!needed_) return;
  const uint32_t depth = bitmap.image.bits_per_pixel;
  for (uint32_t value = 0; value < 256; ++value) {
    const auto byte = static_cast<uint8_t>(value);
    bool sound = true;
    for (size_t x = 0; x < 8 / depth; ++x) {
      sound &= IndexAt({&byte, 1}, x, depth) < palette_size_;
    }
    if (sound) sound_bytes_.insert(byte);
  }
}

bool IndexCheck::Check(uint32_t index, Place place) {
  if (index < palette_size_) return true;
  faults_.Note({place, index, palette_size_ - 1});
  return false;
}

void IndexCheck::CheckRow(Reader row, RowFormat format) {
  if (!needed_) return;
  const Bytes bytes = row.Take(format.bytes()).bytes();
  const size_t suspect = BestKernels().find_outside(sound_bytes_, bytes);
  if (suspect == bytes.size()) return;
  // In a row's last byte, the bits at fault may be no pixel.
  const size_t per_byte = 8 / format.depth;
  const size_t end = std::min<size_t>((suspect + 1) * per_byte, format.width);
  const Place place = {row.offset() - bytes.size() + suspect, 1};
  for (size_t x = suspect * per_byte; x < end; ++x) {
    if (!Check(IndexAt(bytes, x, format.depth), place)) return;
  }
}

void IndexCheck::CheckIndexes(Bytes indexes, Place place) {
  uint8_t highest = 0;
  for (const uint8_t index : indexes) highest = std::max(highest, index);
  Check(highest, place);
}

void IndexCheck::Finish(Findings& findings) const {
  if (!faults_) return;
  findings.Add(
      Code::kIndexOutOfRange, faults_,
      absl::StrFormat("a pixel has index %d, but the palette ends at "
                      "%d; it is black",
                      faults_.first().found.value_or(0), palette_size_ - 1));
}

}  // namespace bmpsan

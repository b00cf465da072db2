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
  AddValidBytes(0, 8 / depth, depth);
}

// Adds each byte that begins with `prefix` and has `pixels` valid indexes after
// it.
void IndexCheck::AddValidBytes(uint32_t prefix, uint32_t pixels,
                               uint32_t depth) {
  for (uint32_t index = 0; index < palette_size_; ++index) {
    const uint32_t longer = prefix << depth | index;
    if (pixels == 1) {
      valid_bytes_.insert(static_cast<uint8_t>(longer));
    } else {
      AddValidBytes(longer, pixels - 1, depth);
    }
  }
}

bool IndexCheck::Check(uint32_t index, ByteRange range) {
  if (index < palette_size_) return true;
  faults_.Note({range, index, palette_size_ - 1});
  return false;
}

void IndexCheck::CheckRow(Reader row, RowFormat format) {
  const Bytes bytes = row.Take(format.bytes()).bytes();
  const size_t first_bad = BestKernels().find_outside(valid_bytes_, bytes);
  if (first_bad == bytes.size()) return;
  // In a row's last byte, the bits at fault may be no pixel.
  const size_t per_byte = 8 / format.depth;
  const size_t end = std::min<size_t>((first_bad + 1) * per_byte, format.width);
  const ByteRange range = {row.offset() - bytes.size() + first_bad, 1};
  for (size_t x = first_bad * per_byte; x < end; ++x) {
    if (!Check(IndexAt(bytes, x, format.depth), range)) return;
  }
}

// A lone index is a valid byte too: the other pixels of that byte are 0.
bool IndexCheck::InRange(Bytes indexes) const {
  return !needed_ ||
         BestKernels().find_outside(valid_bytes_, indexes) == indexes.size();
}

void IndexCheck::CheckIndexes(Bytes indexes, ByteRange range) {
  if (!needed_) return;
  uint8_t highest = 0;
  for (const uint8_t index : indexes) highest = std::max(highest, index);
  Check(highest, range);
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

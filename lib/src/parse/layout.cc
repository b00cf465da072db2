#include "parse/layout.h"

#include <algorithm>

namespace bmpsan {

ByteRange Bitmap::RowRange(uint32_t y) const {
  if (!IsUncompressed(image.compression)) return pixels;
  const uint32_t stored = image.top_down ? image.height - 1 - y : y;
  const uint64_t start = std::min(SaturatingMul(stride, stored), pixels.length);
  return {pixels.offset + start, std::min(stride, pixels.length - start)};
}

const Picture* Layout::PictureOf(std::optional<uint32_t> member) const {
  for (const Picture& picture : pictures) {
    if (picture.primary().member == member) return &picture;
  }
  return nullptr;
}

}  // namespace bmpsan

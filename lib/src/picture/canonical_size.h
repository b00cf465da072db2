// How long the parts of a canonical file are. The limits need this before there
// is anything to write.

#ifndef BMPSAN_PICTURE_CANONICAL_SIZE_H_
#define BMPSAN_PICTURE_CANONICAL_SIZE_H_

#include <cstdint>

#include "bytes/saturating.h"
#include "picture/picture.h"

namespace bmpsan {

// Alpha is written under the 124-byte header, the only one under which nearly
// every decoder reads it.
inline uint32_t InfoHeaderSize(RowFormat format) {
  return format.depth == 32 ? 124 : 40;
}

inline uint32_t PaletteEntries(RowFormat format) {
  return format.indexed() ? 1U << format.depth : 0;
}

inline uint32_t PixelDataOffset(RowFormat format) {
  return 14 + InfoHeaderSize(format) + 4 * PaletteEntries(format);
}

// This and the next are kSaturated if they overflow.
inline uint64_t RowsSize(RowFormat format, uint32_t height) {
  return SaturatingMul(RowStride(format.width, format.depth), height);
}

inline uint64_t CanonicalSize(RowFormat format, uint32_t height) {
  return SaturatingAdd(PixelDataOffset(format), RowsSize(format, height));
}

}  // namespace bmpsan

#endif  // BMPSAN_PICTURE_CANONICAL_SIZE_H_

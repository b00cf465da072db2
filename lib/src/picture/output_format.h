// The depth and the size of a canonical file. The limits need these rules
// before any pixel is read, and the writer after.

#ifndef BMPSAN_PICTURE_OUTPUT_FORMAT_H_
#define BMPSAN_PICTURE_OUTPUT_FORMAT_H_

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <tuple>

#include "bmpsan/options.h"
#include "bytes/saturating.h"
#include "picture/picture.h"

namespace bmpsan {

// The rule for the output's depth. 2 bits become 4, the least
// that all decoders read.
//
// Defusing cannot keep 1 bit, since eight such pixels can spell any byte. Under
// `keep_indexed` this is the first depth to try; write/plan.cc goes deeper if
// the picture's indexes could spell a banned byte there.
inline uint32_t OutputDepth(uint32_t source_depth, bool has_alpha,
                            const Options& options) {
  if (has_alpha) return 32;
  if (source_depth > 8 || options.direct || options.scrub) return 24;
  if (options.defuse) {
    return options.keep_indexed ? std::max(source_depth, 4U) : 24;
  }
  return source_depth == 2 ? 4 : source_depth;
}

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

// The parts of a Windows icon.
inline constexpr size_t kIconHeaderSize = 6;
inline constexpr size_t kIconEntrySize = 16;
inline constexpr size_t kMemberHeaderSize = 40;  // Of a canonical member.
inline constexpr uint32_t kLargestIconSide = 256;

// The width and height of one member.
struct Dimensions {
  uint32_t width = 0;
  uint32_t height = 0;

  uint64_t pixels() const { return uint64_t{width} * height; }
  // As a directory has it, where 0 stands for any large side.
  static uint32_t InEntry(uint32_t side) {
    return side < kLargestIconSide ? side : 0;
  }

  // These are kSaturated if they overflow.
  uint64_t mask_size() const {
    return SaturatingMul(RowStride(width, 1), height);
  }
  uint64_t canonical_size() const {
    return SaturatingAdd(SaturatingMul(pixels(), 4),
                         SaturatingAdd(kMemberHeaderSize, mask_size()));
  }

  // The order of a canonical icon.
  friend bool operator<(Dimensions a, Dimensions b) {
    return std::tuple(a.pixels(), a.width) < std::tuple(b.pixels(), b.width);
  }
  friend bool operator==(Dimensions, Dimensions) = default;
};

}  // namespace bmpsan

#endif  // BMPSAN_PICTURE_OUTPUT_FORMAT_H_

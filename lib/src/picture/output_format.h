// The depth and the size of a canonical file. The limits need these rules
// before any pixel is read, and the writer after.

#ifndef BMPSAN_PICTURE_OUTPUT_FORMAT_H_
#define BMPSAN_PICTURE_OUTPUT_FORMAT_H_

#include <cstddef>
#include <cstdint>
#include <tuple>

#include "bmpsan/options.h"
#include "bytes/saturating.h"
#include "picture/picture.h"

namespace bmpsan {

// What the options ask of the output, with their interplay settled.
struct OutputRules {
  bool defuses = false;
  // Whether an output that is not defused is searched for signatures.
  bool searches = false;
  // Whether a picture with a palette may be written with one.
  bool stays_indexed = false;
  // Whether that is its own palette, which rules out defusing.
  bool keeps_indexes = false;
  // Whether the BMP goes on to the PNG encoder, which makes it safe.
  bool becomes_png = false;
  // Whether only the rows are wanted, with no headers and no palette.
  bool wants_only_pixels = false;

  // Alpha or defusing may call for more. 2 bits become 4, the least that all
  // decoders read.
  uint32_t LeastDepth(uint32_t source_depth) const {
    if (source_depth > 8 || !stays_indexed) return 24;
    return source_depth == 2 ? 4 : source_depth;
  }
};

inline OutputRules RulesForFile(const Options& options) {
  const bool becomes_png = options.format == OutputFormat::kPng;
  // Random bits could spell anything, so a scrubbed BMP is always defused.
  const bool defuses = !becomes_png && (options.defuse || options.scrub);
  const bool is_direct =
      options.direct || options.scrub || (defuses && !options.keep_indexed);
  return {.defuses = defuses,
          .searches = !becomes_png,
          .stays_indexed = options.keep_palette || !is_direct,
          .keeps_indexes = options.keep_palette,
          .becomes_png = becomes_png};
}

// For pixels that go to no file, and so cannot run.
inline OutputRules RulesForPixels(const Options& options) {
  return {.stays_indexed = !options.scrub,
          .keeps_indexes = !options.scrub,
          .wants_only_pixels = true};
}

// Alpha is written under the 124-byte header, the only one under which nearly
// every decoder reads it.
inline uint32_t InfoHeaderSize(bool has_alpha) { return has_alpha ? 124 : 40; }

inline uint32_t PaletteEntries(RowFormat format) {
  return format.indexed() ? 1U << format.depth : 0;
}

inline uint32_t PixelDataOffset(RowFormat format, bool has_alpha) {
  return 14 + InfoHeaderSize(has_alpha) + 4 * PaletteEntries(format);
}

// This and the next are kSaturated if they overflow.
inline uint64_t RowsSize(RowFormat format, uint32_t height) {
  return SaturatingMul(RowStride(format.width, format.depth), height);
}

inline uint64_t CanonicalSize(RowFormat format, uint32_t height,
                              bool has_alpha) {
  return SaturatingAdd(PixelDataOffset(format, has_alpha),
                       RowsSize(format, height));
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

// What a picture is made of. This is all that decode/ and write/ share.

#ifndef BMPSAN_PICTURE_PICTURE_H_
#define BMPSAN_PICTURE_PICTURE_H_

#include <array>
#include <cstddef>
#include <cstdint>

#include "bytes/saturating.h"
#include "bytes/span.h"

namespace bmpsan {

// 0xRRGGBB.
using Colour = uint32_t;
inline constexpr Colour kWhite = 0xFFFFFF;

// Always whole, so that no index needs a check. Entries that a file does not
// give are black.
using Palette = std::array<Colour, 256>;

// From black to white in 2^depth even steps.
inline Palette GreyRamp(uint32_t depth) {
  const uint32_t last = (1U << depth) - 1;
  Palette ramp = {};
  for (uint32_t i = 1; i <= last; ++i) ramp[i] = i * (kWhite / last);
  return ramp;
}

// In pixels a metre; both 0 if unknown.
struct Resolution {
  uint32_t x = 0;
  uint32_t y = 0;
};

constexpr bool IsPlausibleResolution(int64_t value) {
  return value >= 1 && value <= 1'000'000;
}

// Where the fourth byte of 32-bit rows comes from. That decides what it means
// if it is 0 in every pixel.
enum class AlphaKind : uint8_t {
  // The header declares alpha. The picture is then opaque, unless it is black.
  kDeclared,
  // The header does not say what the byte is. The picture is then opaque.
  kUndeclared,
  // An icon's mask has been applied. The picture is then transparent.
  kMasked,
};

// The layout of a row. Decoded rows have one of five depths: 1, 4 and 8 bits
// are indexes, leftmost in the high bits; 24 is blue, green, red; 32 adds
// alpha.
//
// The width has passed the limits, so the sizes fit in a size_t.
struct RowFormat {
  uint32_t width = 0;
  uint32_t depth = 0;

  bool indexed() const { return depth <= 8; }
  bool padded() const { return uint64_t{width} * depth % 32 != 0; }
  size_t bytes() const { return ClampToSize(RowBytes(width, depth)); }
  size_t stride() const { return ClampToSize(RowStride(width, depth)); }

  // The bits of a row's last byte that hold pixels.
  uint8_t last_byte_mask() const {
    const uint64_t spare = RowBytes(width, depth) * 8 - uint64_t{width} * depth;
    return static_cast<uint8_t>((0xFFU << spare) & 0xFFU);
  }

  friend bool operator==(const RowFormat&, const RowFormat&) = default;
};

// The index of pixel `x` among pixels of `depth` bits, at most 8.
inline uint8_t IndexAt(Bytes row, size_t x, uint32_t depth) {
  const size_t per_byte = 8 / depth;
  const size_t shift = (per_byte - 1 - x % per_byte) * depth;
  const uint32_t byte = row[x / per_byte];
  return static_cast<uint8_t>((byte >> shift) & ((1U << depth) - 1));
}

}  // namespace bmpsan

#endif  // BMPSAN_PICTURE_PICTURE_H_

#include "picture/expand.h"

#include <algorithm>

#include "simd/kernels.h"

namespace bmpsan {

RowExpander::RowExpander(RowFormat format, const Palette& palette,
                         bool red_first)
    : depth_(format.depth), red_first_(red_first) {
  const auto pixel_of = [&](size_t index) {
    const Colour colour = palette[index];
    const auto blue = static_cast<uint8_t>(colour);
    const auto red = static_cast<uint8_t>(colour >> 16);
    return Pixel{red_first ? red : blue, static_cast<uint8_t>(colour >> 8),
                 red_first ? blue : red, 0xFF};
  };
  if (depth_ == 1) {
    for (size_t i = 0; i < 64; ++i) {
      pixels_[i] = pixel_of((i / 4 >> (3 - i % 4)) & 1);
    }
  } else if (format.indexed()) {
    for (size_t i = 0; i < size_t{1} << depth_; ++i) pixels_[i] = pixel_of(i);
  }
}

template <uint32_t kDepth, size_t kPixelSize>
void RowExpander::LookUpForDepth(Bytes row, MutableBytes out) const {
  constexpr size_t kPerByte = 8 / kDepth;
  const auto pixel_at = [this](size_t byte, size_t i) -> Bytes {
    if (kDepth == 8) return pixels_[byte];
    const size_t half = i < kPerByte / 2 ? byte >> 4 : byte & 15;
    return pixels_[kDepth == 4 ? half : 4 * half + i % 4];
  };
  // Eight pixels at a time, so that one bounds check serves them all. Four
  // bytes are quicker to store than three, and the next pixel covers the
  // fourth.
  constexpr size_t kStep = 8 * kPixelSize;
  while (row.size() >= kDepth && out.size() > kStep) {
    std::array<uint8_t, kDepth> bytes;
    CopyBytes(row.first(kDepth), bytes);
#pragma GCC unroll 8
    for (size_t x = 0; x < 8; ++x) {
      CopyBytes(pixel_at(bytes[x / kPerByte], x % kPerByte),
                out.first(kStep + 1).subspan(x * kPixelSize));
    }
    row.remove_prefix(kDepth);
    out.remove_prefix(kStep);
  }
  for (size_t x = 0; !out.empty(); ++x, out.remove_prefix(kPixelSize)) {
    CopyBytes(pixel_at(row[x / kPerByte], x % kPerByte).first(kPixelSize), out);
  }
}

template <size_t kPixelSize>
void RowExpander::LookUp(Bytes row, MutableBytes out) const {
  if (depth_ == 1) return LookUpForDepth<1, kPixelSize>(row, out);
  if (depth_ == 4) return LookUpForDepth<4, kPixelSize>(row, out);
  LookUpForDepth<8, kPixelSize>(row, out);
}

void RowExpander::ToFourBytes(Bytes row, MutableBytes out) const {
  if (depth_ <= 8) return LookUp<4>(row, out);
  BestKernels().to_four_bytes(depth_ / 8, red_first_, row, out);
}

void RowExpander::ToThreeBytes(Bytes row, MutableBytes out) const {
  LookUp<3>(row, out);
}

void SwapRedAndBlue(Bytes in, MutableBytes out) {
  BestKernels().to_four_bytes(4, /*swap=*/true, in, out);
}

}  // namespace bmpsan

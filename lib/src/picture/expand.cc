#include "picture/expand.h"

#include <algorithm>
#include <cstddef>

namespace bmpsan {
namespace {

template <uint32_t kDepth, size_t kPixelSize>
void LookUp(const Palette& palette, Bytes row, MutableBytes out) {
  const auto paint = [&](size_t x, uint32_t index) {
    const uint32_t colour = palette[index] | 0xFF000000;
    for (size_t i = 0; i < kPixelSize; ++i) {
      out[x * kPixelSize + i] = static_cast<uint8_t>(colour >> (8 * i));
    }
  };
  // Whole bytes first, in which each pixel's shift is a constant.
  constexpr size_t kPerByte = 8 / kDepth;
  const size_t width = out.size() / kPixelSize;
  for (size_t at = 0; at < width / kPerByte; ++at) {
    const uint8_t byte[] = {row[at]};
    for (size_t i = 0; i < kPerByte; ++i) {
      paint(at * kPerByte + i, IndexAt(byte, i, kDepth));
    }
  }
  for (size_t x = width - width % kPerByte; x < width; ++x) {
    paint(x, IndexAt(row, x, kDepth));
  }
}

template <size_t kPixelSize>
void LookUp(uint32_t depth, const Palette& palette, Bytes row,
            MutableBytes out) {
  if (depth == 1) {
    LookUp<1, kPixelSize>(palette, row, out);
  } else if (depth == 4) {
    LookUp<4, kPixelSize>(palette, row, out);
  } else {
    LookUp<8, kPixelSize>(palette, row, out);
  }
}

}  // namespace

void ExpandToBgra(RowFormat format, const Palette& palette, Bytes row,
                  MutableBytes bgra) {
  if (format.indexed()) {
    LookUp<4>(format.depth, palette, row, bgra);
    return;
  }
  const size_t pixel_size = format.depth / 8;
  for (size_t x = 0; x < format.width; ++x) {
    for (size_t i = 0; i < 4; ++i) {
      bgra[4 * x + i] = i < pixel_size ? row[pixel_size * x + i] : 0xFF;
    }
  }
}

void ExpandToBgr(RowFormat format, const Palette& palette, Bytes row,
                 MutableBytes bgr) {
  LookUp<3>(format.depth, palette, row, bgr);
}

void SwapRedAndBlue(Bytes in, MutableBytes out) {
  for (size_t i = 0; i < in.size(); i += 4) {
    const uint8_t pixel[] = {in[i + 2], in[i + 1], in[i], in[i + 3]};
    std::copy_n(pixel, 4, out.subspan(i, 4).begin());
  }
}

}  // namespace bmpsan

#ifndef BMPSAN_PICTURE_EXPAND_H_
#define BMPSAN_PICTURE_EXPAND_H_

#include <array>
#include <cstddef>
#include <cstdint>

#include "bytes/span.h"
#include "picture/picture.h"

namespace bmpsan {

// Turns rows of one format into direct colour: blue, green and red, or the
// other way round.
class RowExpander {
 public:
  RowExpander(RowFormat format, const Palette& palette, bool red_first = false);

  // With alpha last.
  void ToFourBytes(Bytes row, MutableBytes out) const;

  // For indexes alone.
  void ToThreeBytes(Bytes row, MutableBytes out) const;

 private:
  using Pixel = std::array<uint8_t, 4>;

  template <size_t kPixelSize>
  void LookUp(Bytes row, MutableBytes out) const;
  template <uint32_t kDepth, size_t kPixelSize>
  void LookUpForDepth(Bytes row, MutableBytes out) const;

  uint32_t depth_;
  bool red_first_;
  // By index. At 1 bit, four for each value of half a byte.
  std::array<Pixel, 256> pixels_;
};

// Between BGRA and RGBA. `out` is not `in`.
void SwapRedAndBlue(Bytes in, MutableBytes out);

}  // namespace bmpsan

#endif  // BMPSAN_PICTURE_EXPAND_H_

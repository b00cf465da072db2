#ifndef BMPSAN_PICTURE_EXPAND_H_
#define BMPSAN_PICTURE_EXPAND_H_

#include <array>
#include <cstddef>
#include <cstdint>

#include "bytes/span.h"
#include "picture/picture.h"

namespace bmpsan {

enum class Channels : uint8_t { kBgr, kBgra, kRgba };

// Turns rows of one format into direct colour.
class RowExpander {
 public:
  // Only indexes can become kBgr.
  RowExpander(RowFormat format, const Palette& palette, Channels channels);

  void Expand(Bytes row, MutableBytes out) const;

 private:
  template <uint32_t kDepth, size_t kPixelSize>
  void Prepare(const Palette& palette);
  template <uint32_t kDepth, size_t kPixelSize>
  void LookUp(Bytes row, MutableBytes out) const;

  uint32_t depth_;
  Channels channels_;
  // Null unless the rows are indexes.
  void (RowExpander::*look_up_)(Bytes, MutableBytes) const = nullptr;
  // The finished pixels for each value of a byte; at 1 bit, of half a byte.
  alignas(16) std::array<uint8_t, 2048> table_;
};

// Between BGRA and RGBA. `out` is not `in`.
void SwapRedAndBlue(Bytes in, MutableBytes out);

}  // namespace bmpsan

#endif  // BMPSAN_PICTURE_EXPAND_H_

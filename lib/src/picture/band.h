#ifndef BMPSAN_PICTURE_BAND_H_
#define BMPSAN_PICTURE_BAND_H_

#include <algorithm>
#include <cstddef>
#include <cstdint>

#include "bytes/span.h"
#include "picture/picture.h"

namespace bmpsan {

// Some rows of a picture, laid out as a canonical file has them: from the
// bottom up, each padded to 4 bytes, and every bit that is no pixel zero.
struct Band {
  RowFormat format;
  uint32_t rows = 0;
  Bytes bytes;

  // Without its padding.
  Bytes Row(uint32_t index) const {
    return bytes.subspan(index * format.stride(), format.bytes());
  }

  // The same pixels as one long row, if there is no padding between them.
  Band Joined() const {
    if (format.padded()) return *this;
    return {{format.width * rows, format.depth}, 1, bytes};
  }
};

// The one place where bands are made, and so where padding is cleared.
class BandBuilder {
 public:
  // Calls `fill(index, row)` for each row, which must set every byte of it. The
  // band is valid until the next call.
  template <typename Fill>
  Band Build(RowFormat format, uint32_t rows, Fill fill) {
    const size_t stride = format.stride();
    const size_t used = format.bytes();
    const uint8_t last_byte_mask = format.last_byte_mask();
    const MutableBytes bytes =
        buffer_.Get(ClampToSize(SaturatingMul(stride, rows)));
    for (uint32_t index = 0; index < rows; ++index) {
      const MutableBytes padded = bytes.subspan(index * stride, stride);
      ClearBytes(padded.last(4));
      const MutableBytes row = padded.first(used);
      fill(index, row);
      if (last_byte_mask != 0xFF) row.back() &= last_byte_mask;
    }
    return {format, rows, bytes};
  }

  // Calls `convert(from_pixels, to_pixels)` for each row of `from`, or for all
  // at once.
  template <typename Convert>
  Band Map(const Band& from, uint32_t depth, Convert convert) {
    const RowFormat format = {from.format.width, depth};
    const Band in = format.padded() ? from : from.Joined();
    const Band out = Build(
        {in.format.width, depth}, in.rows,
        [&](uint32_t index, MutableBytes row) { convert(in.Row(index), row); });
    return {format, from.rows, out.bytes};
  }

 private:
  Buffer buffer_;
};

}  // namespace bmpsan

#endif  // BMPSAN_PICTURE_BAND_H_

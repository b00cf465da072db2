// The start of a canonical BMP.

#ifndef BMPSAN_WRITE_CANONICAL_HEADER_H_
#define BMPSAN_WRITE_CANONICAL_HEADER_H_

#include <array>
#include <cstddef>
#include <cstdint>

#include "bytes/span.h"
#include "picture/output_format.h"
#include "picture/picture.h"

namespace bmpsan {

// All that the start of a canonical file depends on.
struct CanonicalHeader {
  RowFormat format;
  uint32_t height = 0;
  Resolution resolution;
  Palette palette = {};           // If the format is indexed.
  bool writes_image_size = true;  // Or biSizeImage is 0.
  // At 32 bits: the header does not say what the fourth byte is, as the input's
  // did not. Readers disagree on that, and each shows what it showed before.
  bool has_fourth_byte = false;

  bool has_alpha() const { return format.depth == 32 && !has_fourth_byte; }
  uint32_t pixel_offset() const { return PixelDataOffset(format, has_alpha()); }
  uint64_t file_size() const {
    return CanonicalSize(format, height, has_alpha());
  }
};

// The file header, the info header and the palette.
class HeaderBytes {
 public:
  // The size of the whole file fits in 32 bits.
  explicit HeaderBytes(const CanonicalHeader& header);

  Bytes bytes() const { return Bytes(bytes_).first(size_); }

 private:
  std::array<uint8_t, 14 + 40 + 4 * 256> bytes_;
  size_t size_;
};

}  // namespace bmpsan

#endif  // BMPSAN_WRITE_CANONICAL_HEADER_H_

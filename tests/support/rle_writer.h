#ifndef BMPSAN_TESTS_SUPPORT_RLE_WRITER_H_
#define BMPSAN_TESTS_SUPPORT_RLE_WRITER_H_

#include <cstdint>
#include <vector>

#include "support/picture.h"

namespace bmpsan::test {

// Writes RLE data command by command, right or wrong.
//
//   bitmap.data = RleWriter(8).Repeat(3, 7).Delta(5, 1).EndBitmap().bytes();
class RleWriter {
 public:
  // `bits` is 4, 8 or 24.
  explicit RleWriter(uint32_t bits) : bits_(bits) {}

  // `value` is two nibbles, an index, or 0xRRGGBB.
  RleWriter& Repeat(uint32_t count, uint64_t value);
  // From 3 to 255 pixels.
  RleWriter& Literal(const std::vector<uint64_t>& pixels);
  RleWriter& Delta(uint32_t dx, uint32_t dy);
  RleWriter& EndRow();
  RleWriter& EndBitmap();

  // Any number of pixels, in repeats and literals.
  RleWriter& Pixels(const std::vector<uint64_t>& pixels);

  const Bytes& bytes() const { return bytes_; }
  // For each byte, the bits that only pad a literal.
  Bytes spare() const;

 private:
  RleWriter& Escape(uint64_t code);

  uint32_t bits_;
  Bytes bytes_;
  Bytes spare_;  // Ends at the last literal.
};

}  // namespace bmpsan::test

#endif  // BMPSAN_TESTS_SUPPORT_RLE_WRITER_H_

// Writers of compressed pixel data, valid or not.

#ifndef BMPSAN_TESTS_SUPPORT_ENCODERS_H_
#define BMPSAN_TESTS_SUPPORT_ENCODERS_H_

#include <cstddef>
#include <cstdint>
#include <string_view>
#include <vector>

#include "support/picture.h"

namespace bmpsan::test {

// Writes RLE data command by command.
//
//   bitmap.data = RleWriter(8).Repeat(3, 7).Delta(5, 1).EndBitmap().bytes();
class RleWriter {
 public:
  // `bits` is 4, 8 or 24.
  explicit RleWriter(uint32_t bits) : bits_(bits) {}

  // `value` is two nibbles, an index, or 0xRRGGBB.
  RleWriter& Repeat(uint32_t count, uint64_t value);
  // From 3 to 255 pixels.
  // With `invert_pad` it has a pad byte just where it should have none.
  RleWriter& Literal(const std::vector<uint64_t>& pixels,
                     bool invert_pad = false);
  RleWriter& Delta(uint32_t dx, uint32_t dy);
  RleWriter& EndRow();
  RleWriter& EndBitmap();

  // Any number of pixels, in repeats and literals. `invert_last_pad` applies if
  // the last of them is a literal of an odd number of pixels.
  RleWriter& Pixels(const std::vector<uint64_t>& pixels,
                    bool invert_last_pad = false);

  const Bytes& bytes() const { return bytes_; }
  // For each byte, the bits that only pad a literal.
  Bytes spare() const;

 private:
  RleWriter& Escape(uint64_t code);

  uint32_t bits_;
  Bytes bytes_;
  Bytes spare_;  // Ends at the last literal.
};

// Writes ITU-T T.4 one-dimensional codes.
class HuffmanWriter {
 public:
  // Any make-up codes and one terminating code. White is index 0.
  HuffmanWriter& White(size_t run) { return Run(run, false); }
  HuffmanWriter& Black(size_t run) { return Run(run, true); }
  // Eleven zeros, `fill` more, and a one.
  HuffmanWriter& EndOfLine(size_t fill = 0);
  // From a string of '0' and '1'.
  HuffmanWriter& Bits(std::string_view bits);

  // The runs of a whole row of indices.
  HuffmanWriter& Row(const std::vector<uint64_t>& pixels);

  // The last byte is filled with zeros.
  Bytes bytes() const;

 private:
  HuffmanWriter& Run(size_t run, bool black);

  std::vector<uint64_t> bits_;
};

}  // namespace bmpsan::test

#endif  // BMPSAN_TESTS_SUPPORT_ENCODERS_H_

#ifndef BMPSAN_TESTS_SUPPORT_HUFFMAN_WRITER_H_
#define BMPSAN_TESTS_SUPPORT_HUFFMAN_WRITER_H_

#include <cstddef>
#include <cstdint>
#include <string_view>
#include <vector>

#include "support/picture.h"

namespace bmpsan::test {

// Writes ITU-T T.4 one-dimensional codes, right or wrong.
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

#endif  // BMPSAN_TESTS_SUPPORT_HUFFMAN_WRITER_H_

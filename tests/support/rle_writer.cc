#include "support/rle_writer.h"

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <vector>

#include "support/picture.h"

namespace bmpsan::test {
namespace {

constexpr size_t kShortestLiteral = 3;
constexpr size_t kLongestRun = 255;

// How many pixels from `start` repeat with this period.
size_t RunLength(const std::vector<uint64_t>& pixels, size_t start,
                 size_t period) {
  const size_t most = std::min(kLongestRun, pixels.size() - start);
  size_t n = 1;
  while (n < most && pixels[start + n] == pixels[start + n % period]) ++n;
  return n;
}

}  // namespace

RleWriter& RleWriter::Escape(uint64_t code) {
  AppendInteger(bytes_, code << 8, 2);
  return *this;
}

RleWriter& RleWriter::Repeat(uint32_t count, uint64_t value) {
  AppendInteger(bytes_, count, 1);
  AppendInteger(bytes_, value, bits_ == 24 ? 3 : 1);
  return *this;
}

RleWriter& RleWriter::Literal(const std::vector<uint64_t>& pixels) {
  Escape(pixels.size());
  AppendPacked(bytes_, pixels, bits_);
  spare_.resize(bytes_.size());
  if (pixels.size() * bits_ % 8 != 0) spare_.back() = 0x0F;
  if (bytes_.size() % 2 != 0) {
    bytes_.push_back(0);
    spare_.push_back(0xFF);
  }
  return *this;
}

RleWriter& RleWriter::Delta(uint32_t dx, uint32_t dy) {
  Escape(2);
  AppendInteger(bytes_, dx, 1);
  AppendInteger(bytes_, dy, 1);
  return *this;
}

RleWriter& RleWriter::EndRow() { return Escape(0); }

RleWriter& RleWriter::EndBitmap() { return Escape(1); }

RleWriter& RleWriter::Pixels(const std::vector<uint64_t>& pixels) {
  const size_t period = bits_ == 4 ? 2 : 1;
  for (size_t x = 0; x < pixels.size();) {
    std::vector<uint64_t> literal;
    for (size_t i = x; i < pixels.size() && literal.size() < kLongestRun &&
                       RunLength(pixels, i, period) < 4;
         ++i) {
      literal.push_back(pixels[i]);
    }
    if (literal.size() >= kShortestLiteral) {
      Literal(literal);
      x += literal.size();
      continue;
    }
    const size_t run = RunLength(pixels, x, period);
    const uint64_t second = run > 1 ? pixels[x + 1] : 0;
    Repeat(static_cast<uint32_t>(run),
           bits_ == 4 ? pixels[x] << 4 | second : pixels[x]);
    x += run;
  }
  return *this;
}

Bytes RleWriter::spare() const {
  Bytes spare = spare_;
  spare.resize(bytes_.size());
  return spare;
}

}  // namespace bmpsan::test

#include "support/encoders.h"

#include <algorithm>
#include <array>
#include <cstddef>
#include <cstdint>
#include <string_view>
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

// Runs of 0 to 63.
constexpr std::array<std::string_view, 64> kWhiteTerminating = {
    "00110101", "000111",   "0111",     "1000",     "1011",     "1100",
    "1110",     "1111",     "10011",    "10100",    "00111",    "01000",
    "001000",   "000011",   "110100",   "110101",   "101010",   "101011",
    "0100111",  "0001100",  "0001000",  "0010111",  "0000011",  "0000100",
    "0101000",  "0101011",  "0010011",  "0100100",  "0011000",  "00000010",
    "00000011", "00011010", "00011011", "00010010", "00010011", "00010100",
    "00010101", "00010110", "00010111", "00101000", "00101001", "00101010",
    "00101011", "00101100", "00101101", "00000100", "00000101", "00001010",
    "00001011", "01010010", "01010011", "01010100", "01010101", "00100100",
    "00100101", "01011000", "01011001", "01011010", "01011011", "01001010",
    "01001011", "00110010", "00110011", "00110100"};
constexpr std::array<std::string_view, 64> kBlackTerminating = {
    "0000110111",   "010",          "11",           "10",
    "011",          "0011",         "0010",         "00011",
    "000101",       "000100",       "0000100",      "0000101",
    "0000111",      "00000100",     "00000111",     "000011000",
    "0000010111",   "0000011000",   "0000001000",   "00001100111",
    "00001101000",  "00001101100",  "00000110111",  "00000101000",
    "00000010111",  "00000011000",  "000011001010", "000011001011",
    "000011001100", "000011001101", "000001101000", "000001101001",
    "000001101010", "000001101011", "000011010010", "000011010011",
    "000011010100", "000011010101", "000011010110", "000011010111",
    "000001101100", "000001101101", "000011011010", "000011011011",
    "000001010100", "000001010101", "000001010110", "000001010111",
    "000001100100", "000001100101", "000001010010", "000001010011",
    "000000100100", "000000110111", "000000111000", "000000100111",
    "000000101000", "000001011000", "000001011001", "000000101011",
    "000000101100", "000001011010", "000001100110", "000001100111"};

// Runs of 64, 128 .. 1728.
constexpr std::array<std::string_view, 27> kWhiteMakeUp = {
    "11011",     "10010",     "010111",    "0110111",   "00110110",
    "00110111",  "01100100",  "01100101",  "01101000",  "01100111",
    "011001100", "011001101", "011010010", "011010011", "011010100",
    "011010101", "011010110", "011010111", "011011000", "011011001",
    "011011010", "011011011", "010011000", "010011001", "010011010",
    "011000",    "010011011"};
constexpr std::array<std::string_view, 27> kBlackMakeUp = {
    "0000001111",    "000011001000",  "000011001001",  "000001011011",
    "000000110011",  "000000110100",  "000000110101",  "0000001101100",
    "0000001101101", "0000001001010", "0000001001011", "0000001001100",
    "0000001001101", "0000001110010", "0000001110011", "0000001110100",
    "0000001110101", "0000001110110", "0000001110111", "0000001010010",
    "0000001010011", "0000001010100", "0000001010101", "0000001011010",
    "0000001011011", "0000001100100", "0000001100101"};

// Runs of 1792, 1856 .. 2560, in either colour.
constexpr std::array<std::string_view, 13> kSharedMakeUp = {
    "00000001000",  "00000001100",  "00000001101",  "000000010010",
    "000000010011", "000000010100", "000000010101", "000000010110",
    "000000010111", "000000011100", "000000011101", "000000011110",
    "000000011111"};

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

RleWriter& RleWriter::Literal(const std::vector<uint64_t>& pixels,
                              bool invert_pad) {
  const size_t start = bytes_.size();
  Escape(pixels.size());
  AppendPacked(bytes_, pixels, bits_);
  spare_.resize(bytes_.size());
  if (pixels.size() * bits_ % 8 != 0) spare_.back() = 0x0F;
  if (((bytes_.size() - start) % 2 != 0) != invert_pad) {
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

RleWriter& RleWriter::Pixels(const std::vector<uint64_t>& pixels,
                             bool invert_last_pad) {
  const size_t period = bits_ == 4 ? 2 : 1;
  for (size_t x = 0; x < pixels.size();) {
    std::vector<uint64_t> literal;
    for (size_t i = x; i < pixels.size() && literal.size() < kLongestRun &&
                       RunLength(pixels, i, period) < 4;
         ++i) {
      literal.push_back(pixels[i]);
    }
    if (literal.size() >= kShortestLiteral) {
      x += literal.size();
      Literal(literal,
              invert_last_pad && x == pixels.size() && literal.size() % 2 != 0);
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

HuffmanWriter& HuffmanWriter::Run(size_t run, bool black) {
  const auto& make_up = black ? kBlackMakeUp : kWhiteMakeUp;
  while (run >= 64) {
    const size_t steps =
        std::min(run / 64, make_up.size() + kSharedMakeUp.size());
    Bits(steps <= make_up.size()
             ? make_up.at(steps - 1)
             : kSharedMakeUp.at(steps - 1 - make_up.size()));
    run -= steps * 64;
  }
  return Bits((black ? kBlackTerminating : kWhiteTerminating).at(run));
}

HuffmanWriter& HuffmanWriter::EndOfLine(size_t fill) {
  bits_.insert(bits_.end(), 11 + fill, 0);
  return Bits("1");
}

HuffmanWriter& HuffmanWriter::Bits(std::string_view bits) {
  for (const char bit : bits) bits_.push_back(bit == '1' ? 1 : 0);
  return *this;
}

HuffmanWriter& HuffmanWriter::Row(const std::vector<uint64_t>& pixels) {
  bool black = false;
  for (size_t x = 0; x < pixels.size(); black = !black) {
    const size_t start = x;
    while (x < pixels.size() && (pixels[x] != 0) == black) ++x;
    Run(x - start, black);
  }
  return *this;
}

Bytes HuffmanWriter::bytes() const {
  Bytes bytes;
  AppendPacked(bytes, bits_, 1);
  return bytes;
}

}  // namespace bmpsan::test

// The run-length codes of ITU-T T.4.

#ifndef BMPSAN_DECODE_FAX_CODES_H_
#define BMPSAN_DECODE_FAX_CODES_H_

#include <array>
#include <cstddef>
#include <cstdint>
#include <string_view>

namespace bmpsan {

inline constexpr uint32_t kLongestFaxCode = 13;

struct FaxCode {
  uint16_t run;
  uint8_t length;  // In bits; 0 if there is no such code.

  // A make-up code is followed by more of the same colour.
  constexpr bool terminates() const { return run < 64; }
};

namespace fax {

// For runs of 0 to 63, then of 64 to 1728 in steps of 64.
inline constexpr std::string_view kWhiteCodes =
    "00110101 000111 0111 1000 1011 1100 1110 1111 10011 10100 00111 01000 "
    "001000 000011 110100 110101 101010 101011 0100111 0001100 0001000 "
    "0010111 0000011 0000100 0101000 0101011 0010011 0100100 0011000 00000010 "
    "00000011 00011010 00011011 00010010 00010011 00010100 00010101 00010110 "
    "00010111 00101000 00101001 00101010 00101011 00101100 00101101 00000100 "
    "00000101 00001010 00001011 01010010 01010011 01010100 01010101 00100100 "
    "00100101 01011000 01011001 01011010 01011011 01001010 01001011 00110010 "
    "00110011 00110100 11011 10010 010111 0110111 00110110 00110111 01100100 "
    "01100101 01101000 01100111 011001100 011001101 011010010 011010011 "
    "011010100 011010101 011010110 011010111 011011000 011011001 011011010 "
    "011011011 010011000 010011001 010011010 011000 010011011 ";
inline constexpr std::string_view kBlackCodes =
    "0000110111 010 11 10 011 0011 0010 00011 000101 000100 0000100 0000101 "
    "0000111 00000100 00000111 000011000 0000010111 0000011000 0000001000 "
    "00001100111 00001101000 00001101100 00000110111 00000101000 00000010111 "
    "00000011000 000011001010 000011001011 000011001100 000011001101 "
    "000001101000 000001101001 000001101010 000001101011 000011010010 "
    "000011010011 000011010100 000011010101 000011010110 000011010111 "
    "000001101100 000001101101 000011011010 000011011011 000001010100 "
    "000001010101 000001010110 000001010111 000001100100 000001100101 "
    "000001010010 000001010011 000000100100 000000110111 000000111000 "
    "000000100111 000000101000 000001011000 000001011001 000000101011 "
    "000000101100 000001011010 000001100110 000001100111 0000001111 "
    "000011001000 000011001001 000001011011 000000110011 000000110100 "
    "000000110101 0000001101100 0000001101101 0000001001010 0000001001011 "
    "0000001001100 0000001001101 0000001110010 0000001110011 0000001110100 "
    "0000001110101 0000001110110 0000001110111 0000001010010 0000001010011 "
    "0000001010100 0000001010101 0000001011010 0000001011011 0000001100100 "
    "0000001100101 ";
// Of either colour, for runs of 1792 to 2560.
inline constexpr std::string_view kLongCodes =
    "00000001000 00000001100 00000001101 000000010010 000000010011 "
    "000000010100 000000010101 000000010110 000000010111 000000011100 "
    "000000011101 000000011110 000000011111 ";

using Table = std::array<FaxCode, size_t{1} << kLongestFaxCode>;

// Enters each code under every value of the bits that can follow it.
constexpr Table MakeTable(std::string_view own_codes) {
  Table table = {};
  FaxCode code = {};
  uint32_t bits = 0;
  for (const std::string_view codes : {own_codes, kLongCodes}) {
    for (const char digit : codes) {
      if (digit != ' ') {
        bits = bits << 1 | (digit == '1' ? 1U : 0U);
        ++code.length;
        continue;
      }
      const uint32_t free_bits = kLongestFaxCode - code.length;
      for (uint32_t rest = 0; rest < 1U << free_bits; ++rest) {
        table[bits << free_bits | rest] = code;
      }
      code = {static_cast<uint16_t>(code.run + (code.terminates() ? 1 : 64)),
              0};
      bits = 0;
    }
  }
  return table;
}

inline constexpr Table kWhiteTable = MakeTable(kWhiteCodes);
inline constexpr Table kBlackTable = MakeTable(kBlackCodes);

}  // namespace fax

// The code that `bits`, the next kLongestFaxCode of them, begin with.
inline FaxCode LookUpFaxCode(bool black, uint32_t bits) {
  return (black ? fax::kBlackTable : fax::kWhiteTable)[bits];
}

}  // namespace bmpsan

#endif  // BMPSAN_DECODE_FAX_CODES_H_

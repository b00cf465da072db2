#ifndef BMPSAN_SCAN_PREFIX_TABLE_H_
#define BMPSAN_SCAN_PREFIX_TABLE_H_

#include <array>
#include <bit>
#include <cstddef>
#include <cstdint>

#include "bytes/span.h"

namespace bmpsan {

constexpr uint8_t ToLower(uint8_t byte) {
  return byte >= 'A' && byte <= 'Z' ? byte | 0x20 : byte;
}

// Narrows a list of up to 32 entries down to those that can start with four
// given bytes. That takes four lookups, however long the list is.
class PrefixTable {
 public:
  static constexpr size_t kWidth = 4;

  // Lets entry number `entry` have `byte` at `position`.
  constexpr void Admit(size_t entry, size_t position, uint8_t byte) {
    entries_[position][byte] |= uint32_t{1} << entry;
  }

  // Whether `matches` holds for some entry that admits the start of `bytes`.
  template <typename Matches>
  bool AnyMatches(Bytes bytes, Matches matches) const {
    if (bytes.size() < kWidth) return false;
    uint32_t left = entries_[0][bytes[0]] & entries_[1][bytes[1]];
    if (left == 0) return false;
    left &= entries_[2][bytes[2]] & entries_[3][bytes[3]];
    for (; left != 0; left &= left - 1) {
      if (matches(static_cast<size_t>(std::countr_zero(left)))) return true;
    }
    return false;
  }

 private:
  // For each position and byte value, a bit for each entry that admits it.
  std::array<std::array<uint32_t, 256>, kWidth> entries_ = {};
};

}  // namespace bmpsan

#endif  // BMPSAN_SCAN_PREFIX_TABLE_H_

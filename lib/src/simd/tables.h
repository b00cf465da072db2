// What the row kernels are told, prepared once for many rows.

#ifndef BMPSAN_SIMD_TABLES_H_
#define BMPSAN_SIMD_TABLES_H_

#include <array>
#include <bit>
#include <cstddef>
#include <cstdint>
#include <optional>

#include "bytes/span.h"

namespace bmpsan {

// Laid out for a vector lookup: a value's top bit and low nibble pick a byte,
// and its other three bits a bit of that.
class ByteSet {
 public:
  constexpr void insert(uint8_t value) { bits_[Slot(value)] |= Bit(value); }
  constexpr bool contains(uint8_t value) const {
    return (bits_[Slot(value)] & Bit(value)) != 0;
  }
  constexpr ByteSet operator~() const {
    ByteSet others = *this;
    for (uint8_t& bits : others.bits_) bits ^= 0xFF;
    return others;
  }
  constexpr bool Intersects(const ByteSet& other) const {
    for (size_t i = 0; i < bits_.size(); ++i) {
      if ((bits_[i] & other.bits_[i]) != 0) return true;
    }
    return false;
  }
  Bytes bits() const { return bits_; }

  // The values by their low nibbles, with FF for a nibble that none has. Absent
  // if two have the same, or one is not ASCII.
  std::optional<std::array<uint8_t, 16>> AsciiByLowNibble() const {
    std::array<uint8_t, 16> values = {};
    for (uint8_t low = 0; low < 16; ++low) {
      const uint8_t highs = bits_[low];
      if ((highs & (highs - 1)) != 0 || bits_[16U + low] != 0) return {};
      values[low] = static_cast<uint8_t>(
          highs == 0 ? 0xFF : std::countr_zero(highs) * 16 + low);
    }
    return values;
  }

 private:
  static constexpr size_t Slot(uint8_t value) {
    return value / 128U * 16 + value % 16U;
  }
  static constexpr uint8_t Bit(uint8_t value) {
    return static_cast<uint8_t>(1U << value / 16U % 8);
  }

  std::array<uint8_t, 32> bits_ = {};
};

using ByteMap = std::array<uint8_t, 256>;

// One channel of a masked pixel. An n-bit value v becomes
// round(v * 255 / (2^n - 1)).
struct Channel {
  // Up to this many bits, a 32-bit multiplication gives that exactly: its error
  // is below max / 2^25, and no value lies within 1 / (2 max) of a half.
  static constexpr uint32_t kMostBitsToMultiply = 12;
  static constexpr uint32_t kFractionBits = 24;

  // The same in 16 bits, for up to 6 bits of a 16-bit pixel: the error is below
  // 1 / 128, and no value lies within 1 / 126 of a half.
  struct Narrow {
    uint32_t to_top = 0;  // Multiplies the channel up to bit 15.
    uint32_t mask = 0;    // Of the channel, when it ends at bit 8.
    uint32_t factor = 0;  // For that, with 15 bits of fraction.
  };

  // `mask` is contiguous. If it is 0, the channel is always 0.
  constexpr explicit Channel(uint32_t mask)
      : shift(mask == 0 ? 0 : static_cast<uint32_t>(std::countr_zero(mask))),
        max(mask >> shift),
        factor(max == 0 ? 0 : ((255U << kFractionBits) / max)) {
    if (max != 0 && (255U << kFractionBits) % max > max / 2) ++factor;
    if (max != 0 && is_narrow()) {
      const int bits = std::popcount(max);
      narrow = {0x10000U >> bits >> shift, max << (9 - bits),
                ((255U << (6 + bits)) + max / 2) / max};
    }
  }

  constexpr bool is_narrow() const { return max < 64; }
  constexpr bool multiplies() const { return max >> kMostBitsToMultiply == 0; }

  uint32_t shift;
  uint32_t max;
  uint32_t factor;
  Narrow narrow = {};
};

// How pixels of 2 or 4 bytes become blue, green, red and, at an `out_size` of
// 4, alpha.
struct Unpacking {
  size_t in_size;
  size_t out_size;
  std::array<Channel, 4> channels;
};

// Says where a signature may start, by its first bytes. Signatures are sorted
// into eight groups, a bit each, and a position is a candidate if some group
// admits each of the bytes there.
class Prefilter {
 public:
  static constexpr size_t kWidth = 4;

  struct Position {
    std::array<uint8_t, 256> exact = {};
    // Coarser forms that fit a vector lookup. They admit all that `exact` does.
    std::array<uint8_t, 64> low_six_bits = {};
    std::array<uint8_t, 16> low_nibble = {};
    std::array<uint8_t, 16> high_nibble = {};
  };

  constexpr void Admit(uint32_t group, size_t position, uint8_t value) {
    const auto bit = static_cast<uint8_t>(1U << group);
    Position& tables = positions_[position];
    tables.exact[value] |= bit;
    tables.low_six_bits[value % 64U] |= bit;
    tables.low_nibble[value % 16U] |= bit;
    tables.high_nibble[value / 16U] |= bit;
    if (position != 0) return;
    first_bytes_[SlotOf(value)] = value;
    first_groups_[SlotOf(value)] |= bit;
  }

  // The vector kernels need this: no two first bytes have the same slot.
  constexpr bool SuitsQuickTest() const {
    for (size_t value = 0; value < 256; ++value) {
      const bool is_first = positions_[0].exact[value] != 0;
      if (is_first && first_bytes_[SlotOf(value)] != value) return false;
    }
    return positions_[0].exact[0x80] == 0;  // It has no magnitude.
  }

  // The first bytes, and the groups that admit each, by their slots.
  Bytes first_bytes() const { return first_bytes_; }
  Bytes first_groups() const { return first_groups_; }

  // The bits of the groups that admit `bytes`, of which there are kWidth.
  uint32_t GroupsOf(Bytes bytes) const {
    uint32_t groups = positions_[0].exact[bytes[0]];
    if (groups == 0) return 0;
    for (size_t i = 1; i < kWidth; ++i) groups &= positions_[i].exact[bytes[i]];
    return groups;
  }

  const Position& operator[](size_t position) const {
    return positions_[position];
  }

 private:
  // The low nibble of a signed byte's magnitude. That costs no more than the
  // byte's own low nibble, and tells '<' from BC.
  static constexpr size_t SlotOf(size_t value) {
    return (value < 128 ? value : 256 - value) % 16;
  }

  std::array<Position, kWidth> positions_ = {};
  std::array<uint8_t, 16> first_bytes_ = {};
  std::array<uint8_t, 16> first_groups_ = {};
};

}  // namespace bmpsan

#endif  // BMPSAN_SIMD_TABLES_H_

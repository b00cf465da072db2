// How long the parts of a Windows icon are.

#ifndef BMPSAN_PICTURE_ICON_SIZE_H_
#define BMPSAN_PICTURE_ICON_SIZE_H_

#include <cstddef>
#include <cstdint>
#include <tuple>

#include "bytes/saturating.h"

namespace bmpsan {

inline constexpr size_t kIconHeaderSize = 6;
inline constexpr size_t kIconEntrySize = 16;
inline constexpr size_t kMemberHeaderSize = 40;  // Of a canonical member.
inline constexpr uint32_t kLargestIconSide = 256;

// Of one member.
struct Dimensions {
  uint32_t width = 0;
  uint32_t height = 0;

  uint64_t pixels() const { return uint64_t{width} * height; }
  // As a directory has it, where 0 stands for any large side.
  static uint32_t InEntry(uint32_t side) {
    return side < kLargestIconSide ? side : 0;
  }

  // These are kSaturated if they overflow.
  uint64_t mask_size() const {
    return SaturatingMul(RowStride(width, 1), height);
  }
  uint64_t canonical_size() const {
    return SaturatingAdd(SaturatingMul(pixels(), 4),
                         SaturatingAdd(kMemberHeaderSize, mask_size()));
  }

  // The order of a canonical icon.
  friend bool operator<(Dimensions a, Dimensions b) {
    return std::tuple(a.pixels(), a.width) < std::tuple(b.pixels(), b.width);
  }
  friend bool operator==(Dimensions, Dimensions) = default;
};

}  // namespace bmpsan

#endif  // BMPSAN_PICTURE_ICON_SIZE_H_

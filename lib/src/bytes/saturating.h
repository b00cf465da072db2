// Size arithmetic that cannot wrap.
//
// Sizes and offsets are 64 bits wide on every platform. A result that does not
// fit sticks at kSaturated, which lies past the end of any file and over any
// limit, so an overflow fails the very comparison that follows it.

#ifndef BMPSAN_BYTES_SATURATING_H_
#define BMPSAN_BYTES_SATURATING_H_

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <limits>

namespace bmpsan {

inline constexpr uint64_t kSaturated = std::numeric_limits<uint64_t>::max();

constexpr uint64_t SaturatingAdd(uint64_t a, uint64_t b) {
  uint64_t sum = 0;
  return __builtin_add_overflow(a, b, &sum) ? kSaturated : sum;
}

constexpr uint64_t SaturatingMul(uint64_t a, uint64_t b) {
  uint64_t product = 0;
  return __builtin_mul_overflow(a, b, &product) ? kSaturated : product;
}

constexpr uint64_t SaturatingSub(uint64_t a, uint64_t b) {
  return a > b ? a - b : 0;
}

constexpr size_t ClampToSize(uint64_t value) {
  return static_cast<size_t>(
      std::min<uint64_t>(value, std::numeric_limits<size_t>::max()));
}

constexpr int64_t ClampToSigned(uint64_t value) {
  return static_cast<int64_t>(
      std::min<uint64_t>(value, std::numeric_limits<int64_t>::max()));
}

// The bytes that a row's pixels touch, and the same padded to 4 bytes. Neither
// can overflow: both factors have 32 bits.
constexpr uint64_t RowBytes(uint32_t width, uint32_t depth) {
  return (uint64_t{width} * depth + 7) / 8;
}
constexpr uint64_t RowStride(uint32_t width, uint32_t depth) {
  return (uint64_t{width} * depth + 31) / 32 * 4;
}

}  // namespace bmpsan

#endif  // BMPSAN_BYTES_SATURATING_H_

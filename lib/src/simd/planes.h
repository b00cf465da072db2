// A block of bytes turned on its side, with a bit for each byte, so that one
// instruction compares a letter at hundreds of places.

#ifndef BMPSAN_SIMD_PLANES_H_
#define BMPSAN_SIMD_PLANES_H_

#include <array>
#include <cstddef>
#include <cstdint>

#include "absl/strings/string_view.h"
#include "bytes/span.h"

namespace bmpsan {

// Lane i has a bit for each of the 64 bytes from i * kStride on, the first in
// its top bit. Lanes overlap so that every word lies wholly in one of them.
struct alignas(64) Plane {
  static constexpr size_t kLanes = 32;
  static constexpr size_t kStride = 48;
  static constexpr size_t kLongestWord = 64 - kStride;
  static constexpr size_t kBytes = kLanes * kStride + kLongestWord;

  friend bool operator==(const Plane&, const Plane&) = default;

  std::array<uint64_t, kLanes> lanes;
};

// Which bytes have each value in their low half, each in their high half, and
// which are each letter, in either case.
struct Planes {
  friend bool operator==(const Planes&, const Planes&) = default;

  std::array<Plane, 16> low;
  std::array<Plane, 16> high;
  std::array<Plane, 26> letters;
};

// What to look for in the planes.
struct Search {
  enum Case : uint8_t { kExact, kAnyCase };
  enum Mark : uint8_t { kFirstByte, kLastByte };

  // Whether this byte of a word stands for a letter in either case.
  bool Folds(char byte) const {
    return letter_case == kAnyCase && byte >= 'a' && byte <= 'z';
  }
  size_t MarkIn(absl::string_view word) const {
    return mark == kFirstByte ? 0 : word.size() - 1;
  }

  // Each of 1 to Plane::kLongestWord bytes.
  Span<const absl::string_view> words;
  Case letter_case;
  Mark mark;
};

}  // namespace bmpsan

#endif  // BMPSAN_SIMD_PLANES_H_

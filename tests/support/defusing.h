// What `Options::defuse` must do, stated a second time.

#ifndef BMPSAN_TESTS_SUPPORT_DEFUSING_H_
#define BMPSAN_TESTS_SUPPORT_DEFUSING_H_

#include <algorithm>
#include <cstdint>
#include <set>

#include "support/picture.h"

namespace bmpsan::test {

inline bool IsAlwaysBanned(uint8_t value) {
  return value == 0x1A || value == 0x25 || value == 0x3C || value == 0x50 ||
         value == 0x7B || value == 0x7F || value == 0xBC;
}

// For a picture whose sizes spell nothing.
inline Picture Defused(Picture picture) {
  picture.index_bits = 0;
  for (Colour& pixel : picture.pixels) {
    for (uint8_t* value :
         {&pixel.red, &pixel.green, &pixel.blue, &pixel.alpha}) {
      if (IsAlwaysBanned(*value)) *value ^= 1;
    }
  }
  return picture;
}

// The same under `keep_indexed`.
inline Picture DefusedKeepingIndexes(const Picture& source) {
  Picture picture = Defused(source);
  const bool is_opaque = std::ranges::all_of(
      source.pixels, [](Colour pixel) { return pixel.alpha == 255; });
  for (const uint32_t bits : {4U, 8U}) {
    if (!is_opaque || source.index_bits == 0 || source.index_bits > bits) {
      continue;
    }
    picture.index_bits = bits;
    const Bytes file = CanonicalFile(picture);
    std::set<uint32_t> indexes = {0};
    for (size_t at = 54 + (size_t{4} << bits); at < file.size(); ++at) {
      indexes.insert(bits == 8 ? file[at] : file[at] >> 4);
      indexes.insert(bits == 8 ? file[at] : file[at] & 15);
    }
    bool can_spell = false;
    for (const uint32_t left : indexes) {
      for (const uint32_t right : indexes) {
        can_spell |= IsAlwaysBanned(
            static_cast<uint8_t>(bits == 8 ? left : left << 4 | right));
      }
    }
    if (!can_spell) return picture;
  }
  return Defused(source);
}

}  // namespace bmpsan::test

#endif  // BMPSAN_TESTS_SUPPORT_DEFUSING_H_

// What `Options::defuse` must do, stated a second time.

#ifndef BMPSAN_TESTS_SUPPORT_DEFUSING_H_
#define BMPSAN_TESTS_SUPPORT_DEFUSING_H_

#include <cstdint>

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

}  // namespace bmpsan::test

#endif  // BMPSAN_TESTS_SUPPORT_DEFUSING_H_

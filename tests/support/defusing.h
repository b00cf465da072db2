// What defusing must do, stated a second time. It is plain and slow, and shares
// no code with the library.

#ifndef BMPSAN_TESTS_SUPPORT_DEFUSING_H_
#define BMPSAN_TESTS_SUPPORT_DEFUSING_H_

#include <cstddef>
#include <cstdint>
#include <span>

#include "support/picture.h"

namespace bmpsan::test {

inline bool IsAlwaysBanned(uint8_t value) {
  return value == '<' || value == '{';
}

// Whether `bytes` hold neither one of those nor a magic number.
bool IsDefused(std::span<const uint8_t> bytes);

// What Sanitize must write with no options, unless it refuses the sizes.
Bytes DefusedFile(const Picture& source);

// A member of a defused icon whose sizes spell nothing, and whose pixels spell
// no magic number.
Picture DefusedMember(Picture picture);

}  // namespace bmpsan::test

#endif  // BMPSAN_TESTS_SUPPORT_DEFUSING_H_

// Makes Windows icons, and says what each must become.

#ifndef BMPSAN_TESTS_SUPPORT_WINDOWS_ICON_H_
#define BMPSAN_TESTS_SUPPORT_WINDOWS_ICON_H_

#include <cstdint>
#include <vector>

#include "support/builder.h"

namespace bmpsan::test {

struct IconMember {
  // If it has `data`, that is a PNG, which stands for the whole member.
  Bitmap colour;
  std::vector<uint64_t> mask = {};  // Top row first. Empty if it is left out.

  // Mistakes of real programs. The entry's length counts what is really there.
  bool mask_not_padded = false;
  bool height_not_doubled = false;
};

// Under a 40-byte header, with a mask of noise.
IconMember MakeIconMember(uint32_t bits, uint32_t width, uint32_t height,
                          uint64_t seed = 1);

// Its data is only a PNG's signature and the start of its header.
IconMember MakePngMember(uint32_t width, uint32_t height);

// It has the fields of the directory, and those of each bitmap's header.
File BuildIco(const std::vector<IconMember>& members);

Picture Shown(const IconMember& member);

// The oracle, as CanonicalFile is. It sorts the pictures, and keeps them all.
Bytes CanonicalIco(std::vector<Picture> pictures);

}  // namespace bmpsan::test

#endif  // BMPSAN_TESTS_SUPPORT_WINDOWS_ICON_H_

#include "scan/confirm_binary.h"

#include <cstddef>

#include "absl/strings/ascii.h"

namespace bmpsan {
namespace {

template <uint32_t... kKnown>
bool IsOneOf(uint32_t value) {
  return ((value == kKnown) || ...);
}

}  // namespace

bool IsZipMethod(uint32_t method) {
  return IsOneOf<0, 8, 9, 12, 14, 93, 95, 98, 99>(method);
}

Places ZipEntries(Block& block, const Places& magics) {
  return magics.Where([&](size_t at) {
    const uint32_t version = block.Number<1>(at + 4);
    const uint32_t method = block.Number<2>(at + 8);
    const uint32_t name_length = block.Number<2>(at + 26);
    const uint32_t name_start = block.Number<1>(at + 30);
    return name_length > 0 && name_length < 512 && IsZipMethod(method) &&
           version <= 63 && name_start >= ' ';
  });
}

// One as archivers write it. ZipLinks finds those that only readers take.
Places ZipDirectoryEnds(Block& block, const Places& magics) {
  const Places on_first_disk = block.Find({"\0\0\0\0", 4}).At<4>();
  return (magics & on_first_disk).Where([&](size_t at) {
    constexpr uint32_t kSmallestEntry = 46;
    const uint32_t entries_here = block.Number<2>(at + 8);
    const uint32_t entries = block.Number<2>(at + 10);
    const uint32_t directory_size = block.Number<4>(at + 12);
    return entries > 0 && entries == entries_here &&
           directory_size >= entries * kSmallestEntry;
  });
}

Places PdfHeaders(Block& block, const Places& magics) {
  return magics.Where([&](size_t at) {
    // Readers take a version with no minor number.
    const auto minor = static_cast<uint8_t>(block.Number<1>(at + 7));
    return block.Number<1>(at + 6) == '.' &&
           (absl::ascii_isdigit(minor) || IsOneOf<'\n', '\r'>(minor));
  });
}

Places ElfHeaders(Block& block, const Places& magics) {
  return magics.Where([&](size_t at) {
    const uint32_t byte_order = block.Number<1>(at + 5);
    const uint32_t version = block.Number<1>(at + 6);
    return IsOneOf<1, 2>(byte_order) && version == 1;
  });
}

// A longer stub is out of reach, but PeHeaders finds what it points to.
Places DosStubs(Block& block, const Places& magics) {
  constexpr uint32_t kPeMagic = 0x4550;
  // A magic of two bytes can lie too densely to follow each one's pointer.
  const Places pointing_near = block.Find({"\0\0\0", 3}).At<61>();
  return (magics & pointing_near).Where([&](size_t at) {
    const uint32_t pointer = block.Number<1>(at + 60);
    return pointer + 4 <= kSignatureReach && at + pointer + 4 <= block.size() &&
           block.Number<4>(at + pointer) == kPeMagic;
  });
}

Places PeHeaders(Block& block, const Places& magics) {
  return magics.Where([&](size_t at) {
    const uint32_t machine = block.Number<2>(at + 4);
    const uint32_t optional_magic = block.Number<2>(at + 24);
    return IsOneOf<0x010B, 0x020B>(optional_magic) &&
           IsOneOf<0x014C, 0x8664, 0xAA64, 0x01C0, 0x01C4, 0x0200>(machine);
  });
}

}  // namespace bmpsan

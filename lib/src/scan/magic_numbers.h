// A magic number is four bytes without which an archive, a document or a
// program cannot be opened.

#ifndef BMPSAN_SCAN_MAGIC_NUMBERS_H_
#define BMPSAN_SCAN_MAGIC_NUMBERS_H_

#include <array>
#include <cstddef>
#include <cstdint>
#include <string_view>

#include "bytes/span.h"
#include "simd/tables.h"

namespace bmpsan {

inline constexpr size_t kMagicNumberSize = Prefilter::kWidth;

// The values that each byte can have. No first byte occurs later in any magic
// number, flipped or not, so to flip one never makes or hides another.
using MagicNumber = std::array<std::string_view, kMagicNumberSize>;

inline constexpr std::string_view kZipRecord = "\1\2\3\4\5\6\7\10";
inline constexpr std::string_view kZeroByte("\0", 1);

inline constexpr MagicNumber kMagicNumbers[] = {
    {"P", "K", kZipRecord, kZipRecord},  // ZIP and JAR.
    {"R", "a", "r", "!"},                // RAR.
    {"\xBC", "\xAF", "\x27", "\x1C"},    // 7z, after the letters "7z".
    {"P", "D", "F", "-"},                // PDF.
    {"P", "I", "L", "E"},  // __HALT_COMPILER, which begins a PHP archive.
    {"P", "E", kZeroByte, kZeroByte},  // Windows programs.
    {"\x7F", "E", "L", "F"},           // Linux programs.
};

constexpr void AdmitMagicNumber(const MagicNumber& magic, uint32_t group,
                                Prefilter& filter) {
  for (size_t at = 0; at < magic.size(); ++at) {
    for (const char value : magic[at]) {
      filter.Admit(group, at, static_cast<uint8_t>(value));
    }
  }
}

// With a group for each magic number, the filter admits nothing else.
inline constexpr Prefilter kMagicNumberFilter = [] {
  Prefilter filter;
  uint32_t group = 0;
  for (const MagicNumber& magic : kMagicNumbers) {
    AdmitMagicNumber(magic, group++, filter);
  }
  return filter;
}();
static_assert(kMagicNumberFilter.SuitsQuickTest());

inline bool BeginsMagicNumber(uint8_t value) {
  return kMagicNumberFilter[0].exact[value] != 0;
}

inline bool StartsWithMagicNumber(Bytes bytes) {
  return bytes.size() >= kMagicNumberSize &&
         kMagicNumberFilter.GroupsOf(bytes) != 0;
}

}  // namespace bmpsan

#endif  // BMPSAN_SCAN_MAGIC_NUMBERS_H_

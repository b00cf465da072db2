#include "write/defuse_rows.h"

#include <algorithm>
#include <string_view>

#include "simd/kernels.h"

namespace bmpsan {
namespace {

// The values that each byte of a magic number can have. No first byte occurs
// later in any of them, flipped or not, so a flip never makes another one.
using MagicNumber = std::array<std::string_view, kMagicNumberSize>;

constexpr std::string_view kZipRecord = "\1\2\3\4\5\6\7\10";
constexpr std::string_view kZeroByte("\0", 1);

constexpr MagicNumber kMagicNumbers[] = {
    {"P", "K", kZipRecord, kZipRecord},  // ZIP and JAR.
    {"R", "a", "r", "!"},                // RAR.
    {"\xBC", "\xAF", "\x27", "\x1C"},    // 7z, after the letters "7z".
    {"P", "D", "F", "-"},                // PDF.
    {"P", "I", "L", "E"},  // __HALT_COMPILER, which begins a PHP archive.
    {"P", "E", kZeroByte, kZeroByte},  // Windows programs.
    {"\x7F", "E", "L", "F"},           // Linux programs.
};

// With a group for each magic number, the filter admits nothing else.
constexpr Prefilter kMagicNumberFilter = [] {
  Prefilter filter;
  uint32_t group = 0;
  for (const MagicNumber& magic : kMagicNumbers) {
    for (size_t at = 0; at < magic.size(); ++at) {
      for (const char value : magic[at]) {
        filter.Admit(group, at, static_cast<uint8_t>(value));
      }
    }
    ++group;
  }
  return filter;
}();
static_assert(Prefilter::kWidth == kMagicNumberSize &&
              kMagicNumberFilter.SuitsQuickTest());

// The position of the first, or the size of `bytes`.
size_t FindMagicNumber(Bytes bytes) {
  return BestKernels().skip_clean(kMagicNumberFilter, bytes);
}

bool HoldsMagicNumber(Bytes bytes) {
  return FindMagicNumber(bytes) < bytes.size();
}

}  // namespace

bool BeginsMagicNumber(uint8_t value) {
  return kMagicNumberFilter[0].exact[value] != 0;
}

bool StartsWithMagicNumber(Bytes bytes) {
  return bytes.size() >= kMagicNumberSize &&
         kMagicNumberFilter.GroupsOf(bytes) != 0;
}

Bytes RowDefuser::Defuse(Bytes piece, bool is_last) {
  const MutableBytes bytes = buffer_.Get(held_size_ + piece.size());
  CopyBytes(Bytes(held_).first(held_size_), bytes);
  moved_any_ |= BestKernels().defuse(banned_, piece, bytes.subspan(held_size_));
  for (MutableBytes rest = bytes;;) {
    rest.remove_prefix(FindMagicNumber(rest));
    if (rest.empty()) break;
    rest.front() ^= 1;
    moved_any_ = true;
  }
  held_size_ = is_last ? 0 : std::min(held_.size(), bytes.size());
  CopyBytes(bytes.last(held_size_), held_);
  return bytes.first(bytes.size() - held_size_);
}

bool RowChecker::Accept(Bytes piece) {
  constexpr size_t kOverlap = kMagicNumberSize - 1;
  const Bytes start = piece.at_most(kOverlap);
  std::array<uint8_t, 2 * kOverlap> room = {};
  const MutableBytes seam = Span(room).first(kOverlap + start.size());
  CopyBytes(last_bytes_, seam);
  CopyBytes(start, seam.subspan(kOverlap));
  CopyBytes((piece.size() > kOverlap ? piece : seam).last(kOverlap),
            last_bytes_);
  return BestKernels().find_outside(permitted_, piece) == piece.size() &&
         !HoldsMagicNumber(seam) && !HoldsMagicNumber(piece);
}

}  // namespace bmpsan

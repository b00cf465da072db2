#include "png/openers.h"

#include <array>
#include <cstdint>

#include "absl/strings/ascii.h"
#include "absl/strings/match.h"
#include "png/chunks.h"
#include "scan/magic_numbers.h"
#include "simd/kernels.h"

namespace bmpsan::png {
namespace {

constexpr absl::string_view kBeforeBrace = "$#%";

bool IsOneOf(uint8_t byte, absl::string_view values) {
  return absl::StrContains(values, static_cast<char>(byte));
}

bool StartsWithOpener(Bytes bytes) {
  if (bytes.size() < 2) return false;
  const uint8_t next = bytes[1];
  if (bytes[0] == '<') {
    return absl::ascii_isalpha(next) || IsOneOf(next, "?%!/#@<");
  }
  if (bytes[0] == '{') {
    return absl::ascii_isalpha(next) || IsOneOf(next, "{%#$!");
  }
  return (next == '{' && IsOneOf(bytes[0], kBeforeBrace)) ||
         StartsWithMagicNumber(bytes);
}

ByteSet BytesThatBeginNoOpener() {
  ByteSet first;
  for (uint8_t value = 255; value > 0; --value) {
    if (IsOneOf(value, "<{") || IsOneOf(value, kBeforeBrace) ||
        BeginsMagicNumber(value)) {
      first.insert(value);
    }
  }
  return ~first;
}

}  // namespace

size_t FindOpener(Bytes bytes) {
  static const ByteSet kHarmless = BytesThatBeginNoOpener();
  for (size_t at = 0;; ++at) {
    at += BestKernels().find_outside(kHarmless, bytes.subspan(at));
    if (at == bytes.size() || StartsWithOpener(bytes.subspan(at))) return at;
  }
}

bool SeamHoldsOpener(Bytes before, Bytes after) {
  constexpr size_t kReach = kMagicNumberSize - 1;
  const Bytes end = before.last(std::min(before.size(), kReach));
  const Bytes start = after.at_most(kReach);
  std::array<uint8_t, 2 * kReach> seam = {};
  CopyBytes(end, seam);
  CopyBytes(start, Span(seam).subspan(end.size()));
  return HoldsOpener(Bytes(seam).first(end.size() + start.size()));
}

bool SidesSpellOpener(Dimensions sides) {
  std::vector<uint8_t> start = {'I', 'H', 'D', 'R'};
  Append(BigEndian(sides.width), start);
  Append(BigEndian(sides.height), start);
  return HoldsOpener(start);
}

}  // namespace bmpsan::png

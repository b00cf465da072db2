#include "write/pixel_stats.h"

#include <algorithm>
#include <functional>

#include "absl/strings/match.h"

namespace bmpsan {
namespace {

constexpr uint32_t kAlphaBits = 0xFF000000;

bool IsGreyRamp(const Palette& palette, uint32_t depth) {
  const uint32_t last = (1U << depth) - 1;
  const Colour step = kWhite / last;
  for (uint32_t index = 0; index <= last; ++index) {
    if (palette[index] != index * step) return false;
  }
  return true;
}

}  // namespace

bool UsedIndexesMatter(const Palette& palette, uint32_t depth,
                       const OutputRules& rules) {
  if (depth > 8 || !rules.stays_indexed || rules.keeps_indexes) return false;
  // The grey ramp is written whole. But at 4 bits one of its greys can be a
  // banned value, and if that is used the palette is another.
  return !IsGreyRamp(palette, depth) || (depth == 4 && rules.defuses);
}

PixelStats::PixelStats(uint32_t depth, AlphaKind alpha_kind,
                       bool counts_indexes)
    : depth_(depth),
      alpha_kind_(alpha_kind),
      counts_indexes_(counts_indexes),
      settled_(depth != 32 && !counts_indexes) {
  used_.fill(!counts_indexes);
}

void PixelStats::Add(const Band& band) {
  if (settled_) return;
  if (depth_ == 32) {
    const PixelBits bits = BestKernels().fold_pixels(band.bytes);
    bits_.all &= bits.all;
    bits_.any |= bits.any;
    settled_ = has_alpha() && (bits_.any & kAlphaBits) != 0;
  } else {
    AddIndexes(band.Joined());
    settled_ = !absl::StrContains(
        AsText(AsBytes(used_).first(size_t{1} << depth_)), '\0');
  }
}

void PixelStats::AddIndexes(const Band& band) {
  // Searching pays only once most values have been seen.
  constexpr size_t kFewBytes = 2048;
  bytes_added_ += band.bytes.size();
  const size_t per_byte = 8 / depth_;
  for (uint32_t y = 0; y < band.rows; ++y) {
    const Bytes row = band.Row(y);
    const Bytes whole = row.first(band.format.width / per_byte);
    if (bytes_added_ <= kFewBytes) {
      AddEachByte(whole);
    } else {
      AddNewBytes(whole);
    }
    for (size_t x = whole.size() * per_byte; x < band.format.width; ++x) {
      used_[IndexAt(row, x, depth_)] = true;
    }
  }
}

void PixelStats::AddEachByte(Bytes bytes) {
  if (depth_ == 8) {
#pragma GCC unroll 8
    for (const uint8_t byte : bytes) used_[byte] = true;
  } else if (depth_ == 4) {
    for (const uint8_t byte : bytes) used_[byte >> 4] = used_[byte & 15] = true;
  } else {
    used_[0] |= std::ranges::any_of(bytes, [](uint8_t b) { return b != 0xFF; });
    used_[1] |= std::ranges::any_of(bytes, [](uint8_t b) { return b != 0; });
  }
}

void PixelStats::AddNewBytes(Bytes bytes) {
  while (true) {
    bytes.remove_prefix(BestKernels().find_outside(seen_bytes_, bytes));
    if (bytes.empty()) return;
    seen_bytes_.insert(bytes.front());
    AddEachByte(bytes.first(1));
    bytes.remove_prefix(1);
  }
}

UsedIndexes PixelStats::UsedList() const {
  UsedIndexes list;
  for (size_t index = 0; index < size_t{1} << depth_; ++index) {
    if (used_[index]) list.push_back(static_cast<uint8_t>(index));
  }
  return list;
}

bool PixelStats::HasEveryIndexOf(const PixelStats& other) const {
  return used_ == other.used_ ||
         std::ranges::equal(used_, other.used_, std::greater_equal());
}

bool PixelStats::has_alpha() const {
  if ((bits_.all & kAlphaBits) == kAlphaBits) return false;
  if ((bits_.any & kAlphaBits) != 0) return true;
  return alpha_kind_ != AlphaKind::kUndeclared && !alpha_hides_all_colours();
}

bool PixelStats::alpha_hides_all_colours() const {
  return alpha_kind_ == AlphaKind::kDeclared && (bits_.any & kAlphaBits) == 0 &&
         bits_.any != 0;
}

}  // namespace bmpsan

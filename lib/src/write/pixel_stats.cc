#include "write/pixel_stats.h"

#include <algorithm>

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

void PixelStats::Add(const Band& band) {
  if (settled_) return;
  const bool is_first = depth_ == 0;
  depth_ = band.format.depth;
  if (band.format.indexed()) {
    if (is_first && (palette_ == nullptr || IsGreyRamp(*palette_, depth_))) {
      used_.fill(true);
    } else {
      AddIndexes(band.Joined());
    }
    settled_ = !absl::StrContains(
        AsText(AsBytes(used_).first(size_t{1} << depth_)), '\0');
  } else if (depth_ == 32) {
    const PixelBits bits = BestKernels().fold_pixels(band.bytes);
    bits_.all &= bits.all;
    bits_.any |= bits.any;
    settled_ = alpha() == Alpha::kUsed && (bits_.any & kAlphaBits) != 0;
  } else {
    settled_ = true;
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

PixelStats::Alpha PixelStats::alpha() const {
  if ((bits_.all & kAlphaBits) == kAlphaBits) return Alpha::kOpaque;
  const bool hides_colours = (bits_.any & kAlphaBits) == 0 && bits_.any != 0;
  return hides_colours && !has_mask_ ? Alpha::kAllZero : Alpha::kUsed;
}

}  // namespace bmpsan

// A palette is always full, because some decoders misread a short one. The grey
// ramp is preferred, because decoders then open the file as greyscale, and some
// assume that 0 is black and 1 is white.

#include "write/canonical_palette.h"

#include <algorithm>
#include <array>
#include <utility>

namespace bmpsan {

std::optional<OutputPalette> RampPalette(const Palette& colours, Bytes used,
                                         uint32_t depth) {
  const Colour step = kWhite / ((1U << depth) - 1);
  ByteMap new_index = {};
  for (const uint8_t index : used) {
    // The top bits of a grey are its index in the ramp.
    new_index[index] = static_cast<uint8_t>(colours[index] >> (24 - depth));
    if (new_index[index] * step != colours[index]) return std::nullopt;
  }
  return OutputPalette{GreyRamp(depth), new_index};
}

std::optional<OutputPalette> SortedPalette(const Palette& colours, Bytes used,
                                           const ByteSet& skipped) {
  // Each key is `colour << 8 | index`.
  std::array<uint32_t, 256> all_keys = {};
  const Span<uint32_t> keys = Span(all_keys).first(used.size());
  std::ranges::transform(used, keys.begin(), [&](uint8_t index) {
    return colours[index] << 8 | index;
  });
  std::ranges::sort(keys);

  OutputPalette palette;
  uint8_t position = 0;  // Zero is never skipped, since padding is made of it.
  Colour previous = keys.front() >> 8;
  for (const uint32_t key : keys) {
    if (std::exchange(previous, key >> 8) != key >> 8) {
      do {
        if (position == 255) return std::nullopt;
      } while (skipped.contains(++position));
    }
    palette.colours[position] = key >> 8;
    palette.new_index[key & 0xFF] = position;
  }
  return palette;
}

}  // namespace bmpsan

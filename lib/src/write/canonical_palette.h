// The palette of a canonical file. It follows from the colours that the pixels
// use, so neither the order of the input's palette nor its unused entries can
// carry anything.

#ifndef BMPSAN_WRITE_CANONICAL_PALETTE_H_
#define BMPSAN_WRITE_CANONICAL_PALETTE_H_

#include <cstdint>
#include <optional>

#include "bytes/span.h"
#include "picture/picture.h"
#include "simd/tables.h"

namespace bmpsan {

struct OutputPalette {
  Palette colours = {};
  ByteMap new_index = {};  // Of each index that is used.
};

// In both functions, `used` lists the indexes into `colours` that pixels have.

// The grey ramp of `depth`, if it has every used colour.
std::optional<OutputPalette> RampPalette(const Palette& colours, Bytes used,
                                         uint32_t depth);

// The distinct used colours in ascending order, at the indexes that are not in
// `skipped`. Absent if there are too few of those.
std::optional<OutputPalette> SortedPalette(const Palette& colours, Bytes used,
                                           const ByteSet& skipped);

}  // namespace bmpsan

#endif  // BMPSAN_WRITE_CANONICAL_PALETTE_H_

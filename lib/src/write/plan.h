#ifndef BMPSAN_WRITE_PLAN_H_
#define BMPSAN_WRITE_PLAN_H_

#include <cstdint>
#include <optional>

#include "bmpsan/extensions.h"
#include "picture/picture.h"
#include "simd/tables.h"
#include "write/canonical_header.h"
#include "write/defuse.h"
#include "write/pixel_stats.h"

namespace bmpsan {

// All that the writer is told about a picture, besides its rows.
struct Subject {
  uint32_t width;
  uint32_t height;
  Resolution resolution;
  const Palette& palette;
  const PixelStats& stats;
  bool direct;                 // No indexes in the output.
  bool defuse;                 // Needs `direct`.
  ColourTransform* transform;  // May be null.
};

// How decoded rows become canonical ones.
struct Plan {
  CanonicalHeader header;
  // What the decoded indexes stand for, if they become direct colour.
  Palette colours = {};
  // From a byte of decoded indexes, or below 8 bits from half a byte, to the
  // same in the canonical palette. Absent if no index that is used changes.
  std::optional<ByteMap> reindex;
  // Still to be applied to each pixel.
  ColourTransform* transform = nullptr;
  std::optional<Defusal> defusal;
};

Plan MakePlan(const Subject& subject);

}  // namespace bmpsan

#endif  // BMPSAN_WRITE_PLAN_H_

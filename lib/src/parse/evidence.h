// Questions about a file's bytes, which tell one pixel layout from another.
// Each reads in bands, and stops as soon as it has its answer. Members can
// share their pixels, so before asking about those of a member, call
// ChargeForReading.

#ifndef BMPSAN_PARSE_EVIDENCE_H_
#define BMPSAN_PARSE_EVIDENCE_H_

#include <cstdint>

#include "bmpsan/report.h"
#include "bytes/input.h"
#include "parse/palette.h"
#include "report/findings.h"

namespace bmpsan {

bool IsZero(Input& input, ByteRange range);

// Whether `data`, taken as rows of `stride` bytes, has only zeros after the
// first `row_bytes` of each.
bool PaddingIsZero(Input& input, ByteRange data, uint64_t row_bytes,
                   uint64_t stride);

struct IndexRange {
  uint64_t first;
  uint64_t end;
};

// Whether the rows or RLE commands at `start` have an index in `range`.
bool UsesIndex(Input& input, const ImageInfo& image, uint64_t start,
               IndexRange range);

// Whether the entries agree in their fourth byte, as pixels seldom would.
bool LooksLikePalette(Window& window, const PaletteTable& table);

// Whether `range` begins with the header of an ICC profile.
bool LooksLikeProfile(Window& window, ByteRange range);

}  // namespace bmpsan

#endif  // BMPSAN_PARSE_EVIDENCE_H_

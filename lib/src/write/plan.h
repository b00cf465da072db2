// The Plan stage: decides the form of the output, and reads nothing.

#ifndef BMPSAN_WRITE_PLAN_H_
#define BMPSAN_WRITE_PLAN_H_

#include <cstdint>
#include <optional>
#include <vector>

#include "bmpsan/extensions.h"
#include "picture/output_format.h"
#include "picture/picture.h"
#include "simd/tables.h"
#include "write/canonical_header.h"
#include "write/defuse.h"
#include "write/pixel_stats.h"

namespace bmpsan {

// All that the writer is told about a picture, besides its rows.
struct PictureInfo {
  Dimensions dimensions;
  Resolution resolution;
  const Palette& palette;      // Already converted by any colour profile.
  ColourTransform* transform;  // For direct colour. May be null.
};

// How the rows of a BMP come to hold no banned byte and no magic number.
enum class RowDefusing : uint8_t {
  kNone,   // The output is exact, or its indexes cannot form them.
  kFlip,   // A byte is a colour value, so flipping it moves that by 1.
  kCheck,  // A byte holds several pixels, so such rows need a greater depth.
};

// How decoded rows become a canonical BMP.
struct BitmapPlan {
  CanonicalHeader header = {};
  // What the decoded indexes stand for, if they become direct colour.
  Palette source_palette = {};
  // From a decoded index to its index in the canonical palette. Absent if the
  // depth stays the same, and so does each index that is used.
  std::optional<ByteMap> reindex = std::nullopt;
  // Still to be applied to each pixel.
  ColourTransform* transform = nullptr;
  std::optional<Defusal> defusal = std::nullopt;  // Absent if it is exact.
  RowDefusing row_defusing = RowDefusing::kNone;

  // The changes that are known before any row is written.
  bool moves_colours = false;
  bool renumbers_palette = false;
  bool drops_resolution = false;
};

struct IconPlan {
  std::vector<Dimensions> members;
  std::optional<Defusal> defusal;  // Absent if it is exact.
};

// The plan for the first depth, from `least_depth` on, that `stats` do not rule
// out. The rows may yet do so: at 1 and 4 bits by RowDefusing::kCheck, and at
// 24 bits by alpha in a row that `stats` have not seen.
BitmapPlan PlanBitmap(const PictureInfo& picture, const PixelStats& stats,
                      const OutputRules& rules, uint32_t least_depth);

IconPlan PlanIcon(std::vector<Dimensions> members, const OutputRules& rules);

}  // namespace bmpsan

#endif  // BMPSAN_WRITE_PLAN_H_

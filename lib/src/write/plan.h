#ifndef BMPSAN_WRITE_PLAN_H_
#define BMPSAN_WRITE_PLAN_H_

#include <cstdint>
#include <optional>
#include <vector>

#include "bmpsan/extensions.h"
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
  const Palette& palette;
  ColourTransform* transform;  // May be null.
};

struct ChangeSet {
  bool colours_moved = false;
  bool palette_renumbered = false;
  bool resolution_dropped = false;
};

// How decoded rows become canonical ones.
struct Plan {
  CanonicalHeader header = {};
  // What the decoded indexes stand for, if they become direct colour.
  Palette source_palette = {};
  // From a decoded index to its index in the canonical palette. Absent if the
  // depth stays the same, and so does each index that is used.
  std::optional<ByteMap> reindex = std::nullopt;
  // Still to be applied to each pixel.
  ColourTransform* transform = nullptr;
  std::optional<Defusal> defusal = std::nullopt;
  // Those that are known before any row is written.
  ChangeSet changes = {};

  // If the output is a Windows icon, its members. Of the fields above, only
  // `defusal` is then set.
  std::vector<Dimensions> icon_members = {};
};

Plan PlanBitmap(const PictureInfo& picture, const PixelStats& stats,
                const Options& options);
Plan PlanIcon(std::vector<Dimensions> members, const Options& options);

}  // namespace bmpsan

#endif  // BMPSAN_WRITE_PLAN_H_

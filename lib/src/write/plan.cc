#include "write/plan.h"

#include <algorithm>
#include <utility>

#include "scan/magic_numbers.h"
#include "write/canonical_palette.h"

namespace bmpsan {
namespace {

bool IsGrey(Colour colour) { return colour % 0x010101 == 0; }

// The header, and what it bans. The palette is still to be chosen.
BitmapPlan PlanHeader(const PictureInfo& picture, const PixelStats& stats,
                      uint32_t depth, bool defuses) {
  BitmapPlan plan;
  plan.header.format = {picture.dimensions.width, depth};
  plan.header.height = picture.dimensions.height;
  plan.header.resolution = picture.resolution;
  plan.header.has_fourth_byte =
      depth == 32 && stats.alpha_kind() == AlphaKind::kUndeclared;
  if (defuses) {
    plan.defusal = DefuseHeader(plan.header);
    plan.row_defusing = depth < 8 ? RowDefusing::kCheck : RowDefusing::kFlip;
    plan.drops_resolution = plan.header.resolution.x != picture.resolution.x;
  }
  return plan;
}

// Rows that hold no such byte need no defusing.
bool IsUnsafe(uint8_t byte, const ByteSet& banned) {
  return banned.contains(byte) || BeginsMagicNumber(byte);
}

ByteSet UnsafeBytes(const ByteSet& banned) {
  ByteSet unsafe;
  for (uint32_t value = 0; value < 256; ++value) {
    const auto byte = static_cast<uint8_t>(value);
    if (IsUnsafe(byte, banned)) unsafe.insert(byte);
  }
  return unsafe;
}

// Whether 4-bit pixels can form an unsafe byte, in pairs or beside padding.
bool CanMakeUnsafeByte(const UsedIndexes& used, const ByteMap& new_index,
                       const ByteSet& banned) {
  const auto is_unsafe = [&](int high, int low) {
    return IsUnsafe(static_cast<uint8_t>(high << 4 | low), banned);
  };
  for (const uint8_t first : used) {
    if (is_unsafe(new_index[first], 0)) return true;
    for (const uint8_t second : used) {
      if (is_unsafe(new_index[first], new_index[second])) return true;
    }
  }
  return false;
}

// Gives an indexed plan its palette. False if the colours do not fit.
bool ChoosePalette(const Palette& source, const PixelStats& stats,
                   BitmapPlan& plan) {
  const uint32_t depth = plan.header.format.depth;
  const UsedIndexes used = stats.UsedList();
  Palette colours =
      plan.defusal ? DefusePalette(source, plan.defusal->banned) : source;
  ByteSet skipped;
  if (plan.defusal && depth == 8) {
    if (std::ranges::all_of(used, [&](auto i) { return IsGrey(colours[i]); })) {
      // In the ramp an index is its grey, so defusing the rows defuses the
      // greys. That way the statistics need not know which of them are used.
      for (const uint8_t index : used) {
        if (IsGrey(source[index])) colours[index] = source[index];
      }
    } else {
      skipped = UnsafeBytes(plan.defusal->banned);
      plan.row_defusing = RowDefusing::kNone;
    }
  }
  std::optional<OutputPalette> palette = RampPalette(colours, used, depth);
  if (!palette) palette = SortedPalette(colours, used, skipped);
  if (!palette) return false;

  plan.header.palette = palette->colours;
  if (plan.defusal && depth == 4 &&
      !CanMakeUnsafeByte(used, palette->new_index, plan.defusal->banned)) {
    plan.row_defusing = RowDefusing::kNone;
  }
  for (const uint8_t index : used) {
    plan.moves_colours |= colours[index] != source[index];
    plan.renumbers_palette |= palette->new_index[index] != index;
  }
  if (plan.renumbers_palette || depth != stats.depth()) {
    plan.reindex = palette->new_index;
  }
  return true;
}

}  // namespace

BitmapPlan PlanBitmap(const PictureInfo& picture, const PixelStats& stats,
                      const OutputRules& rules, uint32_t least_depth) {
  const bool is_indexed = stats.depth() <= 8;
  if (is_indexed && rules.keeps_indexes) {
    BitmapPlan plan =
        PlanHeader(picture, stats, stats.depth(), /*defuses=*/false);
    plan.header.palette = picture.palette;
    return plan;
  }
  least_depth = std::max(least_depth, rules.LeastDepth(stats.depth()));
  // Each depth gives another header, and so may ban other bytes.
  for (const uint32_t depth : {1U, 4U, 8U}) {
    if (depth < least_depth) continue;
    BitmapPlan plan = PlanHeader(picture, stats, depth, rules.defuses);
    if (ChoosePalette(picture.palette, stats, plan)) return plan;
  }
  const bool has_alpha = least_depth > 24 || stats.proves_alpha();
  BitmapPlan plan =
      PlanHeader(picture, stats, has_alpha ? 32 : 24, rules.defuses);
  if (is_indexed) {
    plan.source_palette = picture.palette;
  } else {
    plan.transform = picture.transform;
  }
  return plan;
}

IconPlan PlanIcon(std::vector<Dimensions> members, const OutputRules& rules) {
  std::optional<Defusal> defusal;
  if (rules.defuses) defusal = DefuseIcon(CanonicalIcon(members));
  return {std::move(members), defusal};
}

}  // namespace bmpsan

#include "write/plan.h"

#include <algorithm>
#include <array>
#include <utility>

#include "bytes/reader.h"
#include "simd/kernels.h"

namespace bmpsan {
namespace {

void Transform(ColourTransform& transform, Palette& palette) {
  for (Colour& colour : palette) {
    uint8_t bgr[] = {static_cast<uint8_t>(colour),
                     static_cast<uint8_t>(colour >> 8),
                     static_cast<uint8_t>(colour >> 16)};
    transform.Apply(bgr);
    colour = Reader(bgr).Number(3);
  }
}

struct OutputPalette {
  Palette colours = {};
  ByteMap new_index = {};  // Of each index that is used.
};

// The grey ramp of `depth` if it has every used colour, else those colours in
// order. So neither the order of a palette nor its unused entries can carry
// anything.
OutputPalette CanonicalPalette(const Palette& colours, const PixelStats& stats,
                               uint32_t depth) {
  // Each key is `colour << 8 | index`.
  std::array<uint32_t, 256> all_keys = {};
  size_t count = 0;
  for (uint32_t index = 0; index < 1U << stats.depth(); ++index) {
    all_keys[count] = colours[index] << 8 | index;
    count += size_t{stats.used()[index]};
  }
  const Span<uint32_t> keys = Span(all_keys).first(count);

  OutputPalette palette;
  const Palette ramp = GreyRamp(depth);
  // The top bits of a grey are its index in the ramp.
  const auto ramp_index = [&](uint32_t key) {
    return static_cast<uint8_t>(key >> 24 >> (8 - depth));
  };
  if (std::ranges::all_of(keys, [&](uint32_t key) {
        return ramp[ramp_index(key)] == key >> 8;
      })) {
    palette.colours = ramp;
    for (const uint32_t key : keys) {
      palette.new_index[key & 0xFF] = ramp_index(key);
    }
    return palette;
  }

  std::ranges::sort(keys);
  uint8_t position = 0;
  Colour previous = keys.front() >> 8;
  for (const uint32_t key : keys) {
    if (std::exchange(previous, key >> 8) != key >> 8) ++position;
    palette.colours[position] = key >> 8;
    palette.new_index[key & 0xFF] = position;
  }
  return palette;
}

// Whether `holds` for each index that the pixels use.
bool ForAllUsed(const PixelStats& stats, auto holds) {
  for (uint32_t index = 0; index < 1U << stats.depth(); ++index) {
    if (stats.used()[index] && !holds(index)) return false;
  }
  return true;
}

// For `keep_palette`: each used entry stays where it is, and the rest are zero.
Palette KeptPalette(const Palette& colours, const PixelStats& stats) {
  const Palette ramp = GreyRamp(stats.depth());
  if (ForAllUsed(stats, [&](uint32_t index) {
        return colours[index] == ramp[index];
      })) {
    return ramp;
  }
  Palette kept = {};
  for (size_t index = 0; index < kept.size(); ++index) {
    if (stats.used()[index]) kept[index] = colours[index];
  }
  return kept;
}

void UsePalette(const OutputPalette& palette, const PixelStats& stats,
                Plan& plan) {
  plan.header.palette = palette.colours;
  plan.changes.palette_renumbered = !ForAllUsed(
      stats, [&](uint32_t index) { return palette.new_index[index] == index; });
  if (plan.changes.palette_renumbered ||
      plan.header.format.depth != stats.depth()) {
    plan.reindex = palette.new_index;
  }
}

// Whether rows of these indexes, and their padding, can hold a banned byte.
bool RowsCanHoldBannedByte(const ByteSet& banned, const ByteMap& new_index,
                           const PixelStats& stats, uint32_t depth) {
  const auto is_safe = [&](uint32_t byte) {
    return !banned.contains(static_cast<uint8_t>(byte));
  };
  return !ForAllUsed(stats, [&](uint32_t first) {
    const uint32_t left = new_index[first];
    if (depth == 8) return is_safe(left);
    return is_safe(left) && is_safe(left << 4) &&
           ForAllUsed(stats, [&](uint32_t second) {
             return is_safe(left << 4 | new_index[second]);
           });
  });
}

// Gives the plan a defused palette of its header's depth. False if the indexes
// into that palette could themselves spell a banned byte.
bool TryDefusedPalette(const ByteSet& banned, const PixelStats& stats,
                       Plan& plan) {
  const uint32_t depth = plan.header.format.depth;
  if (stats.depth() == 8 && ForAllUsed(stats, [&](uint32_t index) {
        return plan.source_palette[index] % 0x010101 == 0;
      })) {
    // In the 8-bit grey ramp an index is its colour, so defusing the rows
    // defuses the colours. The statistics need not know which greys are used.
    UsePalette(CanonicalPalette(plan.source_palette, stats, depth), stats,
               plan);
    return true;
  }
  Palette defused;
  BestKernels().defuse(banned, AsBytes(plan.source_palette), AsBytes(defused));
  const OutputPalette palette = CanonicalPalette(defused, stats, depth);
  if (RowsCanHoldBannedByte(banned, palette.new_index, stats, depth)) {
    return false;
  }
  UsePalette(palette, stats, plan);
  plan.changes.colours_moved = !ForAllUsed(stats, [&](uint32_t index) {
    return defused[index] == plan.source_palette[index];
  });
  return true;
}

// Tries 4 bits, 8 and then 24, from the depth that the plan has. Each depth
// gives another header, and so may ban other bytes.
void PlanDefusing(const PixelStats& stats, Plan& plan) {
  CanonicalHeader& header = plan.header;
  const bool had_resolution = header.resolution.x != 0;
  plan.defusal = DefuseHeader(header);
  while (header.format.indexed() &&
         !TryDefusedPalette(plan.defusal->banned, stats, plan)) {
    header.format.depth = header.format.depth == 4 ? 8 : 24;
    plan.defusal = DefuseHeader(header);
  }
  plan.changes.resolution_dropped = had_resolution && header.resolution.x == 0;
}

}  // namespace

Plan PlanBitmap(const PictureInfo& picture, const PixelStats& stats,
                const Options& options) {
  const bool has_alpha = stats.alpha() == PixelStats::Alpha::kUsed;
  const uint32_t depth = OutputDepth(stats.depth(), has_alpha, options);
  Plan plan;
  plan.header.format = {picture.dimensions.width, depth};
  plan.header.height = picture.dimensions.height;
  plan.header.resolution = picture.resolution;
  if (stats.depth() > 8) {
    plan.transform = picture.transform;
  } else {
    plan.source_palette = picture.palette;
    if (picture.transform != nullptr) {
      Transform(*picture.transform, plan.source_palette);
    }
  }

  if (options.defuse) {
    PlanDefusing(stats, plan);
  } else if (depth <= 8 && options.keep_palette) {
    plan.header.palette = KeptPalette(plan.source_palette, stats);
  } else if (depth <= 8) {
    UsePalette(CanonicalPalette(plan.source_palette, stats, depth), stats,
               plan);
  }
  return plan;
}

Plan PlanIcon(std::vector<Dimensions> members, const Options& options) {
  Plan plan = {.icon_members = std::move(members)};
  if (options.defuse) {
    plan.defusal = DefuseIcon(CanonicalIcon(plan.icon_members));
  }
  return plan;
}

}  // namespace bmpsan

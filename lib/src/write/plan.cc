#include "write/plan.h"

#include <algorithm>
#include <array>
#include <utility>

#include "bytes/reader.h"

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

// The grey ramp if it has every used colour, else those colours in order. So
// neither the order of a palette nor its unused entries can carry anything.
// Returns the new index of each used one.
ByteMap ChoosePalette(const Palette& colours, const IndexSet& used,
                      CanonicalHeader& header) {
  const uint32_t last = (1U << header.format.depth) - 1;
  const Colour step = kWhite / last;
  std::array<uint32_t, 256> all_keys =
      {};  // A colour, with its index below it.
  size_t count = 0;
  for (uint32_t index = 0; index <= last; ++index) {
    all_keys[count] = colours[index] << 8 | index;
    count += size_t{used[index]};
  }
  const Span<uint32_t> keys = Span(all_keys).first(count);

  ByteMap new_index = {};
  if (std::ranges::all_of(
          keys, [step](uint32_t key) { return (key >> 8) % step == 0; })) {
    header.palette = GreyRamp(header.format.depth);
    for (const uint32_t key : keys) {
      new_index[key & 0xFF] = static_cast<uint8_t>((key >> 8) / step);
    }
    return new_index;
  }

  std::ranges::sort(keys);
  uint8_t position = 0;
  Colour previous = keys.front() >> 8;
  for (const uint32_t key : keys) {
    if (std::exchange(previous, key >> 8) != key >> 8) ++position;
    header.palette[position] = key >> 8;
    new_index[key & 0xFF] = position;
  }
  return new_index;
}

std::optional<ByteMap> Reindexing(const ByteMap& new_index,
                                  const IndexSet& used, uint32_t depth) {
  const uint32_t last = (1U << depth) - 1;
  bool changes = false;
  for (uint32_t index = 0; index <= last && !changes; ++index) {
    changes = used[index] && new_index[index] != index;
  }
  if (!changes) return std::nullopt;
  if (depth > 1) return new_index;

  ByteMap map = {};
  for (uint32_t nibble = 0; nibble < 16; ++nibble) {
    map[nibble] = static_cast<uint8_t>((nibble * new_index[1]) |
                                       ((nibble ^ 15) * new_index[0]));
  }
  return map;
}

}  // namespace

Plan PlanBitmap(const PictureInfo& picture, const PixelStats& stats,
                const Options& options) {
  const bool has_alpha = stats.alpha() == PixelStats::Alpha::kUsed;
  Plan plan;
  CanonicalHeader& header = plan.header;
  header.format = {picture.dimensions.width,
                   OutputDepth(stats.depth(), has_alpha, options)};
  header.height = picture.dimensions.height;
  header.resolution = picture.resolution;
  if (stats.depth() > 8) {
    plan.transform = picture.transform;
  } else {
    plan.colours = picture.palette;
    if (picture.transform != nullptr)
      Transform(*picture.transform, plan.colours);
  }
  if (header.format.indexed()) {
    plan.reindex = Reindexing(ChoosePalette(plan.colours, stats.used(), header),
                              stats.used(), stats.depth());
  }
  if (options.defuse) plan.defusal = DefuseForm(header);
  return plan;
}

Plan PlanIcon(std::vector<Dimensions> members, const Options& options) {
  Plan plan = {.icon_members = std::move(members)};
  if (options.defuse)
    plan.defusal = DefuseIcon(CanonicalIcon(plan.icon_members));
  return plan;
}

}  // namespace bmpsan

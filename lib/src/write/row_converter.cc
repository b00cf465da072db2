#include "write/row_converter.h"

#include <functional>

#include "bytes/reader.h"
#include "picture/expand.h"
#include "simd/kernels.h"

namespace bmpsan {
namespace {

// What each half of a byte becomes, when its indexes of `from` bits are
// renumbered and stored in `to` bits.
ByteMap NibbleMap(uint32_t from, uint32_t to, const ByteMap& new_index) {
  ByteMap map = {};
  for (uint32_t nibble = 0; nibble < 16; ++nibble) {
    for (uint32_t x = 0; x < 4 / from; ++x) {
      const uint32_t index = (nibble >> x * from) % (1U << from);
      map[nibble] |= static_cast<uint8_t>(new_index[index] << x * to);
    }
  }
  return map;
}

}  // namespace

Band RowConverter::Convert(Band band) {
  band = ToCanonical(band);
  if (plan_.transform != nullptr) band = Transform(band);
  if (scrubber_ != nullptr) {
    const uint32_t depth = band.format.depth;
    band = scrubbed_.Map(band, depth, [&](Bytes in, MutableBytes out) {
      scrubber_->Scrub(in, depth / 8, out);
    });
  }
  next_row_ += band.rows;
  return band;
}

Band RowConverter::ToCanonical(const Band& band) {
  const Kernels& kernels = BestKernels();
  const uint32_t depth = plan_.header.format.depth;
  if (plan_.header.has_alpha()) return ClearTransparent(band);
  if (depth == 32) return band;
  if (band.format.depth == 32) {
    return canonical_.Map(band, depth, kernels.drop_fourth_byte);
  }
  if (plan_.reindex) return Reindex(band, *plan_.reindex);
  if (band.format.depth != depth) {
    const RowExpander expander(band.format, plan_.source_palette,
                               Channels::kBgr);
    return canonical_.Map(band, depth, [&](Bytes in, MutableBytes out) {
      expander.Expand(in, out);
    });
  }
  return band;
}

Band RowConverter::Reindex(Band band, const ByteMap& new_index) {
  const Kernels& kernels = BestKernels();
  const uint32_t depth = plan_.header.format.depth;
  // Each step doubles the depth, and the last one also renumbers.
  for (uint32_t from = band.format.depth; 2 * from < depth; from *= 2) {
    const ByteMap map = NibbleMap(from, 2 * from, {0, 1, 2, 3});
    band = widened_[from / 2].Map(band, 2 * from,
                                  std::bind_front(kernels.spread_nibbles, map));
  }
  const uint32_t from = band.format.depth;
  const ByteMap map = from == 8 ? new_index : NibbleMap(from, depth, new_index);
  const auto kernel = from < depth ? kernels.spread_nibbles
                      : from == 8  ? kernels.map_bytes
                                   : kernels.map_nibbles;
  return canonical_.Map(band, depth, std::bind_front(kernel, map));
}

Band RowConverter::ClearTransparent(const Band& band) {
  const uint32_t cleared_before = cleared_.count;
  const Band result = canonical_.Build(
      band.format, band.rows, [&](uint32_t y, MutableBytes out) {
        if (!BestKernels().clear_transparent(band.Row(y), out)) return;
        cleared_.highest = next_row_ + y;
        if (cleared_.count++ == 0) cleared_.lowest = cleared_.highest;
      });
  return cleared_.count == cleared_before ? band : result;
}

Band RowConverter::Transform(const Band& band) {
  const uint32_t depth = band.format.depth;
  return transformed_.Map(band, depth, [&](Bytes in, MutableBytes out) {
    Reader(in).CopyTo(out);
    if (depth == 24) return plan_.transform->Apply(out);
    const MutableBytes bgr = colours_.Get(in.size() / 4 * 3);
    BestKernels().drop_fourth_byte(in, bgr);
    plan_.transform->Apply(bgr);
    for (size_t x = 0; x < in.size() / 4; ++x) {
      const bool visible = plan_.header.has_fourth_byte || in[4 * x + 3] != 0;
      if (visible) Reader(bgr).Slice(3 * x, 3).CopyTo(out.subspan(4 * x));
    }
  });
}

}  // namespace bmpsan

#include "write/row_converter.h"

#include <array>

#include "bytes/reader.h"
#include "picture/expand.h"
#include "simd/kernels.h"

namespace bmpsan {
namespace {

// Renumbers indexes of kFrom bits, and stores them in kTo.
template <uint32_t kFrom, uint32_t kTo>
void Widen(const ByteMap& new_index, Bytes in, MutableBytes out) {
  // What each half of a byte becomes.
  constexpr size_t kPixels = 4 / kFrom;
  constexpr size_t kSize = kPixels * kTo / 8;
  std::array<std::array<uint8_t, kSize>, 16> widened = {};
  for (uint8_t half = 0; half < 16; ++half) {
    for (size_t x = 0; x < kPixels; ++x) {
      const uint8_t index = new_index[IndexAt({half}, kPixels + x, kFrom)];
      widened[half][x * kTo / 8] |=
          static_cast<uint8_t>(kTo == 4 && x % 2 == 0 ? index << 4 : index);
    }
  }
  for (const uint8_t byte : in) {
    std::array<uint8_t, 2 * kSize> both;
    CopyBytes(widened[byte >> 4], both);
    CopyBytes(widened[byte & 15], Span(both).subspan(kSize));
    if (out.size() < both.size()) {
      return CopyBytes(Span(both).first(out.size()), out);
    }
    CopyBytes(both, out);
    out.remove_prefix(both.size());
  }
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

Band RowConverter::Reindex(const Band& band, const ByteMap& new_index) {
  const Kernels& kernels = BestKernels();
  const uint32_t from = band.format.depth;
  const uint32_t to = plan_.header.format.depth;
  // At 1 bit the kernel maps four pixels at a time.
  ByteMap map = new_index;
  for (uint32_t nibble = 0; to == 1 && nibble < 16; ++nibble) {
    map[nibble] = static_cast<uint8_t>((nibble * new_index[1]) |
                                       ((nibble ^ 15) * new_index[0]));
  }
  return canonical_.Map(band, to, [&](Bytes in, MutableBytes out) {
    if (from == to) {
      return (to == 8 ? kernels.map_bytes : kernels.map_nibbles)(map, in, out);
    }
    if (from == 4) return Widen<4, 8>(map, in, out);
    (to == 4 ? Widen<1, 4> : Widen<1, 8>)(map, in, out);
  });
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

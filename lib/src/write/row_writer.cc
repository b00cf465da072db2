#include "write/row_writer.h"

#include "bytes/reader.h"
#include "picture/expand.h"
#include "simd/kernels.h"

namespace bmpsan {

Band RowWriter::Write(Band band) {
  band = ToCanonical(band);
  if (plan_.transform != nullptr) band = Transform(band);
  if (scrubber_ != nullptr) {
    const uint32_t depth = band.format.depth;
    band = scrubbed_.Map(band, depth, [&](Bytes in, MutableBytes out) {
      scrubber_->Scrub(in, depth / 8, out);
    });
  }
  if (plan_.defusal) band = Defuse(band, plan_.defusal->banned);
  next_row_ += band.rows;
  return band;
}

Band RowWriter::ToCanonical(const Band& band) {
  const Kernels& kernels = BestKernels();
  const uint32_t depth = plan_.header.format.depth;
  if (depth == 32) return ClearTransparent(band);
  if (band.format.depth == 32) {
    return canonical_.Map(band, depth, kernels.drop_fourth_byte);
  }
  if (band.format.depth != depth) {
    const RowExpander expander(band.format, plan_.colours);
    return canonical_.Map(band, depth, [&](Bytes in, MutableBytes out) {
      expander.ToThreeBytes(in, out);
    });
  }
  if (!plan_.reindex) return band;
  return canonical_.Map(band, depth, [&](Bytes in, MutableBytes out) {
    (depth == 8 ? kernels.map_bytes : kernels.map_nibbles)(*plan_.reindex, in,
                                                           out);
  });
}

Band RowWriter::ClearTransparent(const Band& band) {
  const uint32_t cleared_before = cleared_.count;
  const Band result = canonical_.Build(
      band.format, band.rows, [&](uint32_t y, MutableBytes out) {
        if (!BestKernels().clear_transparent(band.Row(y), out)) return;
        cleared_.highest = next_row_ + y;
        if (cleared_.count++ == 0) cleared_.lowest = cleared_.highest;
      });
  return cleared_.count == cleared_before ? band : result;
}

Band RowWriter::Defuse(const Band& band, const ByteSet& banned) {
  // Padding is zero and stays so, which lets the band go as one row.
  const MutableBytes bytes = defused_.Get(band.bytes.size());
  defused_any_ |= BestKernels().defuse(banned, band.bytes, bytes);
  return {band.format, band.rows, bytes};
}

Band RowWriter::Transform(const Band& band) {
  const uint32_t depth = band.format.depth;
  return transformed_.Map(band, depth, [&](Bytes in, MutableBytes out) {
    Reader(in).CopyTo(out);
    if (depth == 24) return plan_.transform->Apply(out);
    const MutableBytes bgr = colours_.Get(in.size() / 4 * 3);
    BestKernels().drop_fourth_byte(in, bgr);
    plan_.transform->Apply(bgr);
    for (size_t x = 0; x < in.size() / 4; ++x) {
      const bool visible = in[4 * x + 3] != 0;
      if (visible) Reader(bgr).Slice(3 * x, 3).CopyTo(out.subspan(4 * x));
    }
  });
}

}  // namespace bmpsan

#include "decode/icon_member.h"

#include <algorithm>

#include "picture/expand.h"
#include "simd/kernels.h"

namespace bmpsan {
namespace {

bool InSomeBand(const Bitmap& bitmap, const Supply& supply,
                bool (*holds)(const Band&)) {
  const auto decoder = OpenBitmap(bitmap, {supply.input, supply.embedded_rgba});
  const uint32_t band_rows = BandRows(supply.input, bitmap.image);
  for (uint32_t left = bitmap.image.height; left > 0;) {
    const Band band = decoder->Next(std::min(left, band_rows));
    if (holds(band)) return true;
    left -= band.rows;
  }
  return false;
}

bool HasSetAlpha(const Band& band) {
  return band.format.depth == 32 &&
         BestKernels().fold_pixels(band.bytes).any >> 24 != 0;
}

bool HasSetBit(const Band& band) { return !Reader(band.bytes).AllZero(); }

class IconMemberDecoder final : public Decoder {
 public:
  IconMemberDecoder(const Picture& member, const Supply& supply)
      : member_(member),
        has_alpha_(InSomeBand(member.primary(), supply, HasSetAlpha)),
        obeys_mask_(member.mask &&
                    !(has_alpha_ && member.image.bits_per_pixel == 32) &&
                    InSomeBand(*member.mask, supply, HasSetBit)),
        colour_(OpenBitmap(member.primary(), supply)),
        mask_(member.mask ? OpenBitmap(*member.mask, {supply.input})
                          : nullptr) {}

  Band Next(uint32_t rows) override {
    const Band colour = colour_->Next(rows);
    const Band mask = mask_ ? mask_->Next(rows) : Band();
    if (!obeys_mask_ && (has_alpha_ || colour.format.depth != 32)) {
      return colour;
    }
    const RowExpander expander(colour.format, member_.primary().palette);
    return builder_.Build({colour.format.width, 32}, rows,
                          [&](uint32_t y, MutableBytes bgra) {
                            expander.ToFourBytes(colour.Row(y), bgra);
                            SetAlpha(obeys_mask_ ? mask.Row(y) : Bytes(), bgra);
                          });
  }

  void Finish(Context& context) override {
    colour_->Finish(context);
    if (mask_) mask_->Finish(context);
    if (inverting_rows_ == 0) return;
    const ByteRange range =
        RestOfFile(member_.primary().pixels.offset, context.input.size());
    context.findings.Add(Code::kIconInversionDropped,
                         {.range = {range.offset, 1}, .count = inverting_rows_},
                         "some pixels invert the screen; they are transparent");
  }

 private:
  void SetAlpha(Bytes mask, MutableBytes bgra) {
    // A PNG means its alpha, even where all of it is 0.
    if (IsEmbedded(member_.image.compression)) {
      std::ranges::fill(bgra, 0);
      return;
    }
    bool inverts = false;
    for (size_t x = 0; x < bgra.size() / 4; ++x) {
      const MutableBytes pixel = bgra.subspan(4 * x, 4);
      if (!has_alpha_) pixel[3] = 0xFF;
      const bool is_masked = !mask.empty() && IndexAt(mask, x, 1) != 0;
      inverts |= is_masked && (pixel[0] | pixel[1] | pixel[2]) != 0;
      // Colours with no alpha left around them would be taken for opaque.
      if (is_masked || pixel[3] == 0) std::ranges::fill(pixel, 0);
    }
    if (inverts) ++inverting_rows_;
  }

  const Picture& member_;
  const bool has_alpha_;
  const bool obeys_mask_;
  std::unique_ptr<Decoder> colour_;
  std::unique_ptr<Decoder> mask_;  // Null if there is none.
  BandBuilder builder_;
  uint64_t inverting_rows_ = 0;
};

}  // namespace

std::unique_ptr<Decoder> OpenIconMember(const Picture& member,
                                        const Supply& supply) {
  return std::make_unique<IconMemberDecoder>(member, supply);
}

}  // namespace bmpsan

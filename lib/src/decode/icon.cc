#include "decode/icon.h"

#include <algorithm>

#include "picture/expand.h"

namespace bmpsan {
namespace {

// The two halves of a mask, read side by side.
class MaskHalves {
 public:
  MaskHalves(const Bitmap& mask, Input& input)
      : lower_(OpenBitmap(mask, {input})),
        upper_(OpenBitmap(mask, {input})),
        and_is_upper_(!mask.image.top_down) {
    SkipRows(*upper_, mask.image.height / 2, BandRows(input, mask.image));
  }

  // XOR comes first in the file.
  Band NextAnd(uint32_t rows) {
    return (and_is_upper_ ? upper_ : lower_)->Next(rows);
  }
  Band NextXor(uint32_t rows) {
    return (and_is_upper_ ? lower_ : upper_)->Next(rows);
  }

  // Only the upper decoder has seen the whole mask.
  void Finish(Context& context) { upper_->Finish(context); }

 private:
  std::unique_ptr<Decoder> lower_;
  std::unique_ptr<Decoder> upper_;
  bool and_is_upper_;
};

bool HidesAnyPixel(const Bitmap& mask, Input& input) {
  MaskHalves halves(mask, input);
  const uint32_t band_rows = BandRows(input, mask.image);
  for (uint32_t left = mask.image.height / 2; left > 0;) {
    const Band band = halves.NextAnd(std::min(left, band_rows));
    if (!Reader(band.bytes).AllZero()) return true;
    left -= band.rows;
  }
  return false;
}

class IconDecoder final : public Decoder {
 public:
  IconDecoder(const Picture& icon, const Supply& supply)
      : mask_(icon.mask.value()),
        palette_(PaletteOf(icon)),
        has_alpha_(HidesAnyPixel(mask_, supply.input)),
        halves_(mask_, supply.input),
        colour_(icon.colour ? OpenBitmap(*icon.colour, supply) : nullptr) {}

  Band Next(uint32_t rows) override {
    const Band hidden = halves_.NextAnd(rows);
    const Band inverted = halves_.NextXor(rows);
    const Band colour = colour_ ? colour_->Next(rows) : inverted;
    if (!has_alpha_) return colour;
    const RowExpander expander(colour.format, palette_);
    return builder_.Build({colour.format.width, 32}, rows,
                          [&](uint32_t y, MutableBytes bgra) {
                            expander.ToFourBytes(colour.Row(y), bgra);
                            Hide(hidden.Row(y), inverted.Row(y), bgra);
                          });
  }

  void Finish(Context& context) override {
    halves_.Finish(context);
    if (colour_) colour_->Finish(context);
    if (inverting_rows_ == 0) return;
    const ByteRange range =
        RestOfFile(mask_.pixels.offset, context.input.size());
    context.findings.Add(Code::kIconInversionDropped,
                         {.range = {range.offset, 1}, .count = inverting_rows_},
                         "some pixels invert the screen; they are transparent");
  }

 private:
  void Hide(Bytes hidden, Bytes inverted, MutableBytes bgra) {
    bool inverts = false;
    for (size_t x = 0; x < bgra.size() / 4; ++x) {
      if (IndexAt(hidden, x, 1) == 0) continue;
      ClearBytes(bgra.subspan(4 * x, 4));
      inverts |= IndexAt(inverted, x, 1) != 0;
    }
    if (inverts) ++inverting_rows_;
  }

  const Bitmap& mask_;
  const Palette& palette_;
  bool has_alpha_;
  MaskHalves halves_;
  std::unique_ptr<Decoder> colour_;  // Null in a monochrome icon.
  BandBuilder builder_;
  uint64_t inverting_rows_ = 0;
};

}  // namespace

std::unique_ptr<Decoder> OpenIcon(const Picture& icon, const Supply& supply) {
  return std::make_unique<IconDecoder>(icon, supply);
}

}  // namespace bmpsan

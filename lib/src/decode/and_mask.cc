// Applies an icon's AND mask, in which a set bit makes a pixel transparent.
// OS/2 icons and Windows icons differ only in where their layers lie.

#include <algorithm>
#include <utility>

#include "decode/formats.h"
#include "decode/pixel_converter.h"
#include "picture/expand.h"
#include "simd/kernels.h"

namespace bmpsan {
namespace {

struct IconLayers {
  // A Windows icon has no `xor_mask`: its colours are what is XORed. A
  // monochrome OS/2 icon has no `colour`: its XOR mask is the picture.
  std::unique_ptr<Decoder> colour = nullptr;
  std::unique_ptr<Decoder> and_mask = nullptr;
  std::unique_ptr<Decoder> xor_mask = nullptr;
  // False if the AND mask hides nothing, or alpha takes its place.
  bool applies_mask = false;
  // What to make of 32-bit colours whose alpha is 0 throughout.
  enum class ZeroAlpha : uint8_t { kKeep, kOpaque, kTransparent };
  ZeroAlpha zero_alpha = ZeroAlpha::kKeep;
  // Where `icon-inversion-dropped` points.
  uint64_t report_offset = 0;
  // Set if `alpha-all-zero` is to be reported for this bitmap.
  const Bitmap* alpha_is_ignored_in = nullptr;
};

class AndMaskDecoder final : public Decoder {
 public:
  AndMaskDecoder(IconLayers layers, const Palette& palette, const Input& input)
      : layers_(std::move(layers)), palette_(palette), input_(input) {}

  Band Next(uint32_t rows) override {
    const auto next = [rows](const std::unique_ptr<Decoder>& layer) {
      return layer ? layer->Next(rows) : Band();
    };
    const Band and_mask = next(layers_.and_mask);
    const Band xor_mask = next(layers_.xor_mask);
    const Band colour = layers_.colour ? next(layers_.colour) : xor_mask;
    const bool changes_alpha =
        colour.format.depth == 32 && layers_.zero_alpha != kKeep;
    if (!layers_.applies_mask && !changes_alpha) return colour;

    const RowExpander expander(colour.format, palette_, Channels::kBgra);
    return builder_.Build(
        {colour.format.width, 32}, rows, [&](uint32_t y, MutableBytes bgra) {
          expander.Expand(colour.Row(y), bgra);
          ApplyToRow(layers_.applies_mask ? and_mask.Row(y) : Bytes(),
                     layers_.xor_mask ? xor_mask.Row(y) : Bytes(), bgra);
        });
  }

  StreamLengths Finish(Findings& findings) override {
    StreamLengths streams;
    for (const auto* layer :
         {&layers_.and_mask, &layers_.xor_mask, &layers_.colour}) {
      if (*layer) Append((*layer)->Finish(findings), streams);
    }
    if (layers_.alpha_is_ignored_in != nullptr) {
      ReportAlphaAllZero(*layers_.alpha_is_ignored_in, input_, findings);
    }
    if (inverting_rows_ > 0) {
      findings.Add(
          Code::kIconInversionDropped,
          {.range = {layers_.report_offset, 1}, .count = inverting_rows_},
          "some pixels invert the screen; they are transparent");
    }
    return streams;
  }

 private:
  static constexpr auto kKeep = IconLayers::ZeroAlpha::kKeep;

  void ApplyToRow(Bytes and_mask, Bytes xor_mask, MutableBytes bgra) {
    const bool is_windows = xor_mask.empty();
    bool inverts = false;
    for (size_t x = 0; x < bgra.size() / 4; ++x) {
      const MutableBytes pixel = bgra.subspan(4 * x, 4);
      if (layers_.zero_alpha == IconLayers::ZeroAlpha::kOpaque) pixel[3] = 0xFF;
      const bool is_masked = !and_mask.empty() && IndexAt(and_mask, x, 1) != 0;
      inverts |=
          is_masked && (is_windows ? (pixel[0] | pixel[1] | pixel[2]) != 0
                                   : IndexAt(xor_mask, x, 1) != 0);
      // Colour under alpha 0 is cleared too, or a member that is wholly
      // transparent would later be read as opaque.
      if (is_masked || (is_windows && pixel[3] == 0)) ClearBytes(pixel);
    }
    if (inverts) ++inverting_rows_;
  }

  IconLayers layers_;
  const Palette& palette_;
  const Input& input_;
  BandBuilder builder_;
  uint64_t inverting_rows_ = 0;
};

// Gives the lower half of an OS/2 mask bitmap, and reports nothing. The decoder
// of the upper half reads the whole bitmap, and reports for both.
class LowerHalf final : public Decoder {
 public:
  explicit LowerHalf(std::unique_ptr<Decoder> whole)
      : whole_(std::move(whole)) {}

  Band Next(uint32_t rows) override { return whole_->Next(rows); }
  StreamLengths Finish(Findings& /*findings*/) override { return {}; }

 private:
  std::unique_ptr<Decoder> whole_;
};

std::unique_ptr<Decoder> OpenHalf(const Bitmap& mask, Input& input,
                                  bool upper) {
  std::unique_ptr<Decoder> whole = OpenBitmap(mask, input);
  if (!upper) return std::make_unique<LowerHalf>(std::move(whole));
  SkipRows(*whole, mask.image.height / 2, BandRows(input, mask.image));
  return whole;
}

bool InSomeBand(Decoder& decoder, const Input& input, const ImageInfo& image,
                bool (*holds)(const Band&)) {
  const uint32_t band_rows = BandRows(input, image);
  for (uint32_t left = image.height; left > 0;) {
    const Band band = decoder.Next(std::min(left, band_rows));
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

// Whether every alpha is 0 while some colour is not black. A PNG means its
// alpha, so this is only about uncompressed pixels.
bool AlphaHidesAllColours(const Bitmap& colour, Input& input) {
  const bool has_alpha = IsUncompressed(colour.image.compression) &&
                         PixelConverter(colour).depth() == 32;
  const auto in_some_band = [&](bool (*holds)(const Band&)) {
    return InSomeBand(*OpenBitmap(colour, input), input, colour.image, holds);
  };
  return has_alpha && !in_some_band(HasSetAlpha) && in_some_band(HasSetBit);
}

uint64_t StartOfPixels(const Bitmap& bitmap, const Input& input) {
  return RestOfFile(bitmap.pixels.offset, input.size()).offset;
}

}  // namespace

std::unique_ptr<Decoder> OpenOs2Icon(const Picture& icon, Input& input,
                                     Bytes embedded_rgba) {
  const Bitmap& mask = icon.mask.value();
  // The XOR mask comes first in the file.
  const bool and_is_upper = !mask.image.top_down;
  IconLayers layers = {.report_offset = StartOfPixels(mask, input)};
  if (icon.colour) {
    layers.colour = OpenBitmap(*icon.colour, input, embedded_rgba);
  }
  layers.and_mask = OpenHalf(mask, input, and_is_upper);
  layers.xor_mask = OpenHalf(mask, input, !and_is_upper);
  layers.applies_mask = InSomeBand(*OpenHalf(mask, input, and_is_upper), input,
                                   icon.image, HasSetBit);
  // Such colours are read as opaque. That must be decided before the mask has
  // cleared any alpha, so it cannot be left to the writer.
  if (icon.colour && AlphaHidesAllColours(*icon.colour, input)) {
    layers.zero_alpha = IconLayers::ZeroAlpha::kOpaque;
    layers.alpha_is_ignored_in = &*icon.colour;
  }
  return std::make_unique<AndMaskDecoder>(std::move(layers), icon.palette(),
                                          input);
}

std::unique_ptr<Decoder> OpenWindowsIconMember(const Picture& member,
                                               Input& input,
                                               Bytes embedded_rgba) {
  const Bitmap& colour = member.primary();
  const bool has_alpha = InSomeBand(*OpenBitmap(colour, input, embedded_rgba),
                                    input, member.image, HasSetAlpha);
  IconLayers layers = {.colour = OpenBitmap(colour, input, embedded_rgba),
                       .report_offset = StartOfPixels(colour, input)};
  if (member.mask) {
    layers.and_mask = OpenBitmap(*member.mask, input);
    layers.applies_mask = !(has_alpha && member.image.bits_per_pixel == 32) &&
                          InSomeBand(*OpenBitmap(*member.mask, input), input,
                                     member.image, HasSetBit);
  }
  if (!has_alpha) {
    // A PNG means its alpha, even where all of it is 0.
    layers.zero_alpha = IsEmbedded(member.image.compression)
                            ? IconLayers::ZeroAlpha::kTransparent
                            : IconLayers::ZeroAlpha::kOpaque;
  }
  return std::make_unique<AndMaskDecoder>(std::move(layers), member.palette(),
                                          input);
}

}  // namespace bmpsan

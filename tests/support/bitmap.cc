#include "support/bitmap.h"

#include <algorithm>
#include <bit>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <utility>
#include <variant>
#include <vector>

#include "bmpsan/report.h"
#include "support/picture.h"

namespace bmpsan::test {
namespace {

uint8_t MaskedChannel(uint64_t sample, uint32_t mask) {
  if (mask == 0) return 0;
  const uint64_t value = (sample & mask) >> std::countr_zero(mask);
  const uint64_t most = mask >> std::countr_zero(mask);
  return static_cast<uint8_t>((2 * value * 255 + most) / (2 * most));
}

double FixedPoint(uint64_t bits) {
  return std::clamp(static_cast<int16_t>(bits & 0xFFFF) / 8192.0, 0.0, 1.0);
}

uint8_t ToByte(double value) {
  return static_cast<uint8_t>(std::lround(value * 255));
}

uint8_t LinearChannel(uint64_t bits) {
  const double light = FixedPoint(bits);
  return ToByte(light <= 0.0031308 ? 12.92 * light
                                   : 1.055 * std::pow(light, 1 / 2.4) - 0.055);
}

Colour ColourOf(uint64_t sample, const Bitmap& bitmap, const Masks& masks) {
  if (bitmap.form.indexed()) {
    return sample < bitmap.palette.size()
               ? bitmap.palette[static_cast<size_t>(sample)]
               : kBlack;
  }
  if (bitmap.form.bits == 64) {
    return {LinearChannel(sample >> 32), LinearChannel(sample >> 16),
            LinearChannel(sample), ToByte(FixedPoint(sample >> 48))};
  }
  return {MaskedChannel(sample, masks.red), MaskedChannel(sample, masks.green),
          MaskedChannel(sample, masks.blue),
          masks.alpha == 0 ? uint8_t{255} : MaskedChannel(sample, masks.alpha)};
}

void IgnoreUnusedAlpha(std::vector<Colour>& pixels) {
  const auto has_alpha = [](Colour colour) { return colour.alpha != 0; };
  const auto has_colour = [](Colour colour) { return ToRgb(colour) != 0; };
  if (std::none_of(pixels.begin(), pixels.end(), has_alpha) &&
      std::any_of(pixels.begin(), pixels.end(), has_colour)) {
    for (Colour& colour : pixels) colour.alpha = 255;
  }
}

// What is left of the 32-bit field at `offset` in a header that is cut short.
int32_t TruncatedField(int32_t value, uint32_t offset, uint32_t header_size) {
  if (header_size <= offset) return 0;
  if (header_size >= offset + 4) return value;
  return value & ((1 << (8 * (header_size - offset))) - 1);
}

// A picture of this height with the bitmap's other traits, and no pixels yet.
Picture EmptyPicture(const Bitmap& bitmap, uint32_t height) {
  const Form& form = bitmap.form;
  return {
      .width = bitmap.width,
      .height = height,
      .index_bits = form.indexed() ? form.bits : 0,
      .x_resolution = TruncatedField(bitmap.x_resolution, 24, form.header_size),
      .y_resolution =
          TruncatedField(bitmap.y_resolution, 28, form.header_size)};
}

// Members are ranked by pixels, then depth.
std::pair<size_t, uint32_t> Rank(const Member& member) {
  if (const auto* icon = std::get_if<Icon>(&member)) {
    return {icon->mask.samples.size() / 2,
            icon->colour ? icon->colour->form.bits : 1};
  }
  const auto& bitmap = std::get<Bitmap>(member);
  return {bitmap.samples.size(), bitmap.form.bits};
}

}  // namespace

Masks Form::MasksInEffect() const {
  Masks result = bits == 16 ? kMasks555 : kMasks888;
  if (bitfields() && (masks.red | masks.green | masks.blue) != 0) {
    result = {masks.red, masks.green, masks.blue, 0};
  }
  const bool alpha_in_header = windows() && header_size >= 56;
  if (compression == Compression::kAlphaBitfields ||
      (alpha_in_header &&
       (bitfields() || (bits == 32 && masks.alpha == kMasks8888.alpha)))) {
    result.alpha = masks.alpha;
  }
  return result;
}

std::vector<uint64_t> Bitmap::StoredRow(uint32_t n) const {
  const size_t y = form.top_down ? n : height - 1 - n;
  const uint64_t* first = &samples[y * width];
  return {first, first + width};
}

Bitmap Store(const Picture& picture) {
  Bitmap bitmap = {.width = picture.width,
                   .height = picture.height,
                   .x_resolution = picture.x_resolution,
                   .y_resolution = picture.y_resolution};
  for (const Colour colour : picture.pixels) {
    bitmap.samples.push_back(uint64_t{colour.alpha} << 24 | ToRgb(colour));
    if (colour.alpha != 255) {
      bitmap.form = {124, 32, Compression::kBitfields, kMasks8888};
    }
  }
  return bitmap;
}

Picture Shown(const Bitmap& bitmap, bool spare_alpha) {
  Masks masks = bitmap.form.MasksInEffect();
  const bool is_undeclared =
      bitmap.form.bits == 32 && !bitmap.form.bitfields() && masks.alpha == 0;
  if (is_undeclared) masks = kMasks8888;
  Picture picture = EmptyPicture(bitmap, bitmap.height);
  for (const uint64_t sample : bitmap.samples) {
    picture.pixels.push_back(ColourOf(sample, bitmap, masks));
  }
  if (is_undeclared && !spare_alpha) {
    picture.has_fourth_byte = true;
    const auto is_zero = [](Colour colour) { return colour.alpha == 0; };
    if (std::ranges::all_of(picture.pixels, is_zero)) {
      return WithoutFourthByte(picture);
    }
  }
  IgnoreUnusedAlpha(picture.pixels);
  return picture;
}

Picture Shown(const Icon& icon) {
  const std::vector<uint64_t>& bits = icon.mask.samples;
  const size_t count = bits.size() / 2;
  Picture picture = icon.colour ? WithoutFourthByte(Shown(*icon.colour))
                                : EmptyPicture(icon.mask, icon.mask.height / 2);
  picture.pixels.resize(count);
  for (size_t i = 0; i < count; ++i) {
    if (!icon.colour) picture.pixels[i] = bits[count + i] ? kWhite : kBlack;
    if (bits[i] != 0) picture.pixels[i] = kTransparent;
  }
  return picture;
}

Picture Shown(const Member& member) {
  return std::visit([](const auto& stored) { return Shown(stored); }, member);
}

Picture Shown(const std::vector<Member>& array) {
  return Shown(*std::max_element(
      array.begin(), array.end(),
      [](const Member& a, const Member& b) { return Rank(a) < Rank(b); }));
}

}  // namespace bmpsan::test

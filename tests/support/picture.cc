#include "support/picture.h"

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <utility>
#include <vector>

namespace bmpsan::test {
namespace {

Colour Visible(Colour colour, const Picture& picture) {
  return colour.alpha == 0 && !picture.has_fourth_byte ? kTransparent : colour;
}

uint32_t CanonicalDepth(const Picture& picture) {
  if (std::any_of(picture.pixels.begin(), picture.pixels.end(),
                  [](Colour colour) { return colour.alpha != 255; })) {
    return 32;
  }
  if (picture.index_bits == 0) return 24;
  return picture.index_bits == 2 ? 4 : picture.index_bits;
}

// The entries that mean something, as 0xRRGGBB; the rest of the table is zero.
std::vector<uint32_t> CanonicalPalette(const Picture& picture, uint32_t bits) {
  if (bits > 8) return {};
  const auto distinct = [](const std::vector<Colour>& colours) {
    std::vector<uint32_t> values(colours.size());
    std::ranges::transform(colours, values.begin(), ToRgb);
    std::ranges::sort(values);
    values.erase(std::unique(values.begin(), values.end()), values.end());
    return values;
  };
  const std::vector<uint32_t> used = distinct(picture.pixels);
  const std::vector<uint32_t> ramp = distinct(GreyRamp(bits));
  return std::ranges::includes(ramp, used) ? ramp : used;
}

Bytes CanonicalRows(const Picture& picture, uint32_t bits,
                    const std::vector<uint32_t>& palette) {
  const auto index_of = [&](uint32_t rgb) {
    return static_cast<uint64_t>(std::ranges::lower_bound(palette, rgb) -
                                 palette.begin());
  };
  Bytes rows;
  std::vector<uint64_t> row(picture.width);
  for (uint32_t stored = 0; stored < picture.height; ++stored) {
    for (uint32_t x = 0; x < picture.width; ++x) {
      const Colour colour =
          Visible(picture.at(x, picture.height - 1 - stored), picture);
      row[x] = bits <= 8 ? index_of(ToRgb(colour))
                         : uint64_t{colour.alpha} << 24 | ToRgb(colour);
    }
    AppendPacked(rows, row, bits);
    while (rows.size() % 4 != 0) rows.push_back(0);
  }
  return rows;
}

bool IsPlausible(int32_t resolution) {
  return resolution >= 1 && resolution <= 1'000'000;
}

}  // namespace

void AppendInteger(Bytes& bytes, uint64_t value, size_t size) {
  if (bytes.empty()) bytes.reserve(256);  // Fuzzers pay for each growth.
  for (size_t i = 0; i < size; ++i) {
    bytes.push_back(static_cast<uint8_t>(value >> (8 * i)));
  }
}

void AppendPacked(Bytes& bytes, const std::vector<uint64_t>& values,
                  uint32_t bits) {
  if (bits >= 8) {
    for (const uint64_t value : values) AppendInteger(bytes, value, bits / 8);
    return;
  }
  for (size_t i = 0; i < values.size(); ++i) {
    const size_t taken = i * bits % 8;
    if (taken == 0) bytes.push_back(0);
    const uint64_t value = values[i] & ((1U << bits) - 1);
    bytes.back() |= static_cast<uint8_t>(value << (8 - bits - taken));
  }
}

std::vector<Colour> GreyRamp(uint32_t bits) {
  const uint64_t last = (uint64_t{1} << bits) - 1;
  std::vector<Colour> ramp;
  for (uint64_t i = 0; i <= last; ++i) {
    ramp.push_back(Rgb(i * 255 / last * 0x010101));
  }
  return ramp;
}

Picture WithoutFourthByte(Picture picture) {
  if (!std::exchange(picture.has_fourth_byte, false)) return picture;
  for (Colour& pixel : picture.pixels) pixel.alpha = 255;
  return picture;
}

Bytes ToRgba(const Picture& picture) {
  Bytes rgba;
  for (const Colour pixel : picture.pixels) {
    const Colour colour = Visible(pixel, picture);
    for (const uint8_t channel :
         {colour.red, colour.green, colour.blue, colour.alpha}) {
      rgba.push_back(channel);
    }
  }
  return rgba;
}

Bytes CanonicalFile(const Picture& picture) {
  const uint32_t bits = CanonicalDepth(picture);
  const std::vector<uint32_t> palette = CanonicalPalette(picture, bits);
  const Bytes rows = CanonicalRows(picture, bits, palette);
  const bool has_alpha = bits == 32 && !picture.has_fourth_byte;
  const size_t header_size = has_alpha ? 124 : 40;
  const size_t entries = bits <= 8 ? size_t{1} << bits : 0;
  const size_t pixel_offset = 14 + header_size + 4 * entries;
  const bool keep_resolution =
      IsPlausible(picture.x_resolution) && IsPlausible(picture.y_resolution);

  Bytes file = ToBytes("BM");
  const auto u32 = [&file](uint64_t value) { AppendInteger(file, value, 4); };
  u32(pixel_offset + rows.size());
  u32(0);
  u32(pixel_offset);
  u32(header_size);
  u32(picture.width);
  u32(picture.height);
  AppendInteger(file, 1, 2);
  AppendInteger(file, bits, 2);
  u32(has_alpha ? 3 : 0);
  u32(rows.size());
  u32(keep_resolution ? static_cast<uint32_t>(picture.x_resolution) : 0);
  u32(keep_resolution ? static_cast<uint32_t>(picture.y_resolution) : 0);
  u32(entries);
  u32(0);
  if (has_alpha) {
    for (const uint32_t mask : {0x00FF0000U, 0xFF00U, 0xFFU, 0xFF000000U}) {
      u32(mask);
    }
    u32(0x73524742);  // "sRGB"
    file.resize(14 + 108);
    u32(4);
  }
  for (const uint32_t rgb : palette) u32(rgb);
  file.resize(pixel_offset);
  file.insert(file.end(), rows.begin(), rows.end());
  return file;
}

}  // namespace bmpsan::test

#include "bench/inputs.h"

#include <algorithm>
#include <array>
#include <cmath>

#include "support/builder.h"
#include "support/generate.h"

namespace bmpsan::bench {
namespace {

using test::Bitmap;
using test::Colour;
using test::Form;

uint8_t Level(double value) {
  return static_cast<uint8_t>(std::clamp(value, 0.0, 255.0));
}

// Like a photograph: light and shade at several scales, with deep shadows, and
// a sensor's grain. Its alpha is an oval with a soft edge.
test::Picture Scene(uint32_t width, uint32_t height) {
  test::Picture scene = {.width = width, .height = height};
  test::Random random(1);
  const auto grain = [&random] { return random.Below(7) - 3.0; };
  for (uint32_t y = 0; y < height; ++y) {
    for (uint32_t x = 0; x < width; ++x) {
      const double u = 1.0 * x / width;
      const double v = 1.0 * y / height;
      const double light = 125 + 70 * std::sin(5 * u + 3 * std::sin(4 * v)) +
                           35 * std::sin(31 * v + 2 * std::sin(23 * u)) +
                           12 * std::sin(310 * u) * std::sin(170 * v) + grain();
      const double warmth = 35 * std::sin(9 * u - 7 * v);
      scene.pixels.push_back(
          {Level(light + warmth + grain()), Level(light + grain()),
           Level(light - warmth + grain()),
           Level(2000 * (0.55 - std::hypot(u - 0.5, v - 0.5)))});
    }
  }
  return scene;
}

uint64_t Direct(Colour colour, const Form& form) {
  if (form.bits == 16) {
    return uint64_t{colour.red} >> 3 << 11 | uint64_t{colour.green} >> 2 << 5 |
           uint64_t{colour.blue} >> 3;
  }
  const uint64_t alpha = form.masks.alpha != 0 ? colour.alpha : 0;
  return alpha << 24 | test::ToRgb(colour);
}

// An index for each of some levels of light and of warmth. As in most real
// files, the palette is in no order and not all of it is used.
void Quantize(const test::Picture& scene, Bitmap& bitmap) {
  const uint32_t entries = 1U << bitmap.form.bits;
  const uint32_t warmths = entries == 256 ? 7 : 1;
  const uint32_t lights = entries == 2 ? 2 : (entries - 1) / warmths;
  bitmap.palette.resize(entries);
  for (const Colour colour : scene.pixels) {
    const uint32_t light = colour.green * lights / 256;
    const uint32_t warmth =
        Level(128.0 + 1.6 * (colour.red - colour.blue)) * warmths / 256;
    const uint32_t index = ((light * warmths + warmth) * 77 + 1) % entries;
    bitmap.palette[index] = {colour.red, colour.green, colour.blue};
    bitmap.samples.push_back(index);
  }
}

test::Bytes Encode(const test::Picture& scene, const Form& form) {
  Bitmap bitmap = {.form = form, .width = scene.width, .height = scene.height};
  if (form.indexed()) {
    Quantize(scene, bitmap);
  } else {
    for (const Colour colour : scene.pixels) {
      bitmap.samples.push_back(Direct(colour, form));
    }
  }
  return test::Build(bitmap).bytes;
}

// Rows of 1,000 pixels, each `command` as often as fits.
template <typename Command>
test::Bytes RleOf(uint32_t size, uint32_t command_size, Command command) {
  constexpr uint32_t kWidth = 1000;
  const uint32_t height = size / (kWidth * command_size);
  Bitmap bitmap = test::MakeBitmap({40, 8, Compression::kRle8}, kWidth, height);
  test::RleWriter rle(8);
  for (uint32_t y = 0; y < height; ++y) {
    for (uint32_t x = 0; x < kWidth; ++x) command(rle, x);
    rle.EndRow();
  }
  bitmap.data = rle.EndBitmap().bytes();
  return test::Build(bitmap).bytes;
}

}  // namespace

std::vector<Sample> CommonFormats(uint32_t width, uint32_t height) {
  using enum Compression;
  const test::Picture scene = Scene(width, height);
  return {
      {"24-bit", Encode(scene, {40, 24})},
      {"32-bit", Encode(scene, {40, 32})},
      {"32-bit with alpha",
       Encode(scene, {124, 32, kBitfields, test::kMasks8888})},
      {"16-bit 5-6-5", Encode(scene, {40, 16, kBitfields, test::kMasks565})},
      {"8-bit", Encode(scene, {40, 8})},
      {"4-bit", Encode(scene, {40, 4})},
      {"1-bit", Encode(scene, {40, 1})},
      {"RLE8", Encode(scene, {40, 8, kRle8})},
      {"RLE4", Encode(scene, {40, 4, kRle4})},
  };
}

std::vector<Sample> SortedPalettes(uint32_t width, uint32_t height) {
  const test::Picture scene = Scene(width, height);
  Bitmap grey = {.form = {40, 8}, .width = width, .height = height};
  Bitmap coloured = grey;
  grey.palette = test::GreyRamp(8);
  for (const Colour colour : scene.pixels) grey.samples.push_back(colour.green);
  Quantize(scene, coloured);
  return {{"8-bit grey", test::Build(grey).bytes},
          {"8-bit canonical", test::CanonicalFile(test::Shown(coloured))}};
}

std::vector<Sample> Noise(uint32_t width, uint32_t height) {
  test::Random random(1);
  Bitmap runs = test::MakeBitmap({40, 8}, width, height);
  for (size_t at = 0; at < runs.samples.size();) {
    const uint32_t index = random.Below(256);
    for (uint32_t left = 1 + random.Below(6);
         left > 0 && at < runs.samples.size(); --left) {
      runs.samples[at++] = index;
    }
  }
  Bitmap mixed = test::MakeBitmap(
      {124, 32, Compression::kBitfields, test::kMasks8888}, width, height);
  for (uint64_t& pixel : mixed.samples) {
    const std::array<uint64_t, 3> alphas = {0, random.Below(256), 255};
    pixel = alphas.at(random.Below(3)) << 24 | random.Below(1 << 24);
  }
  return {{"8-bit noise with short runs", test::Build(runs).bytes},
          {"noise with mixed transparency", test::Build(mixed).bytes}};
}

std::vector<Sample> WorstCases(uint32_t size) {
  return {
      {"all deltas",
       RleOf(size, 4, [](auto& rle, uint32_t) { rle.Delta(1, 0); })},
      {"one-pixel runs",
       RleOf(size, 2, [](auto& rle, uint32_t x) { rle.Repeat(1, x % 200); })},
      {"one pixel wide", test::Build(test::MakeBitmap({}, 1, size / 4)).bytes},
  };
}

}  // namespace bmpsan::bench

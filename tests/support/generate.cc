#include "support/generate.h"

#include <algorithm>
#include <array>
#include <bit>
#include <cstddef>
#include <cstdint>
#include <string>
#include <utility>
#include <vector>

#include "bmpsan/report.h"
#include "support/bitmap.h"
#include "support/picture.h"

namespace bmpsan::test {
namespace {

using enum Compression;

uint64_t RandomLinearSample(Random& random) {
  // The range reaches a little past 0..1 on both sides.
  uint64_t sample = 0;
  for (int shift = 0; shift < 48; shift += 16) {
    sample |= uint64_t{(random.Below(9000) + 0xFF00) & 0xFFFF} << shift;
  }
  const uint64_t alpha = random.OneIn(2) ? 8192 : 32 + random.Below(9000);
  return random.OneIn(8) ? 0 : sample | alpha << 48;
}

// Sets no bit outside the masks, and no colour where alpha comes out as 0.
uint64_t RandomMaskedSample(const Masks& masks, Random& random) {
  const uint64_t sample =
      random.Next() & (masks.red | masks.green | masks.blue | masks.alpha);
  if (masks.alpha == 0) return sample;
  if (random.OneIn(2)) return sample | masks.alpha;
  const bool invisible = (sample & masks.alpha) * 510 < masks.alpha;
  return invisible || random.OneIn(4) ? 0 : sample;
}

uint64_t RandomSample(const Form& form, Random& random) {
  if (form.indexed()) return random.Below(size_t{1} << form.bits);
  if (form.bits == 64) return RandomLinearSample(random);
  return RandomMaskedSample(form.MasksInEffect(), random);
}

std::vector<Form> ListForms() {
  std::vector<Form> forms;
  for (const uint32_t bits : {1U, 2U, 4U, 8U, 16U, 24U, 32U, 64U}) {
    forms.push_back({40, bits});
    forms.push_back({.header_size = 124, .bits = bits, .top_down = true});
  }
  for (const uint32_t bits : {1U, 4U, 8U, 24U}) {
    forms.push_back({12, bits});
    forms.push_back({64, bits});
  }
  const std::vector<Form> rest = {
      {16, 8},
      {52, 24},
      {56, 4},
      {108, 8},
      {240, 24},
      {108, 32, kNone, {.alpha = 0xFF000000}},
      {40, 16, kBitfields, kMasks565},
      {40, 16, kBitfields, kMasks555, true},
      {56, 16, kBitfields, {0x0F00, 0x00F0, 0x000F, 0xF000}},
      {124, 16, kBitfields, {0x7C00, 0x03E0, 0x001F, 0x8000}},
      {40, 32, kBitfields, kMasks888},
      {52, 32, kBitfields, {0xFFE00000, 0x001FFC00, 0x000003FF, 0}},
      {56, 32, kBitfields, {0xFF000000, 0xFF0000, 0xFF00, 0xFF}},
      {108, 32, kBitfields, {0x3FF00000, 0xFFC00, 0x3FF, 0xC0000000}},
      {124, 32, kBitfields, kMasks8888},
      {124, 32, kBitfields, kMasks8888, true},
      {40, 32, kAlphaBitfields, kMasks8888},
      {40, 4, kRle4},
      {64, 4, kRle4},
      {40, 8, kRle8},
      {124, 8, kRle8},
      {64, 24, kRle24},
      {64, 1, kHuffman},
  };
  forms.insert(forms.end(), rest.begin(), rest.end());
  return forms;
}

// The channels from the highest bit down, such as "r5g6b5".
std::string NameOf(const Masks& masks) {
  std::array<std::pair<uint32_t, char>, 4> channels = {{{masks.red, 'r'},
                                                        {masks.green, 'g'},
                                                        {masks.blue, 'b'},
                                                        {masks.alpha, 'a'}}};
  std::sort(channels.rbegin(), channels.rend());
  std::string name;
  for (const auto& [mask, letter] : channels) {
    if (mask != 0) name += letter + std::to_string(std::popcount(mask));
  }
  return name;
}

}  // namespace

Bytes Random::Noise(size_t size) {
  Bytes bytes(size);
  for (uint8_t& byte : bytes) byte = static_cast<uint8_t>(Next());
  return bytes;
}

const std::vector<Form>& AllForms() {
  static const std::vector<Form> kForms = ListForms();
  return kForms;
}

std::string NameOf(const Form& form) {
  static constexpr std::array kCompressions = {
      "",      "_rle8", "_rle4",    "_bitfields", "_alphabitfields",
      "_jpeg", "_png",  "_huffman", "_rle24"};
  std::string name = "h";
  name += std::to_string(form.header_size) + "_" + std::to_string(form.bits);
  name += "bit";
  name += kCompressions.at(static_cast<size_t>(form.compression));
  const std::string masks = NameOf(form.masks);
  if (!masks.empty()) name += "_" + masks;
  if (form.top_down) name += "_top_down";
  return name;
}

Masks RandomMasks(uint32_t bits, bool alpha, Random& random) {
  const uint32_t count = alpha ? 4 : 3;
  std::array<uint32_t, 4> masks = {};
  uint32_t shift = 0;
  for (uint32_t i = 0; i < count; ++i) {
    // Each channel leaves at least a bit for each that follows.
    const uint32_t room = bits - shift - (count - 1 - i);
    const uint32_t width = 1 + random.Below(room);
    if (random.OneIn(4)) shift += random.Below(room - width + 1);
    masks.at(i) = ((1U << width) - 1) << shift;
    shift += width;
    std::swap(masks.at(i), masks.at(random.Below(i + 1)));
  }
  return {masks[0], masks[1], masks[2], masks[3]};
}

Bitmap MakeBitmap(const Form& form, uint32_t width, uint32_t height,
                  uint64_t seed) {
  Random random(seed);
  Bitmap bitmap = {.form = form, .width = width, .height = height};
  for (size_t i = 0; form.indexed() && i < size_t{1} << form.bits; ++i) {
    bitmap.palette.push_back(Rgb(random.Next()));
  }
  const size_t count = size_t{width} * height;
  while (bitmap.samples.size() < count) {
    const size_t run = random.OneIn(8) ? 2 + random.Below(width) % 300 : 1;
    bitmap.samples.insert(bitmap.samples.end(), run,
                          RandomSample(form, random));
  }
  bitmap.samples.resize(count);
  return bitmap;
}

Icon MakeIcon(Container container, const Form& form, uint32_t width,
              uint32_t height, uint64_t seed) {
  Icon icon = {container,
               MakeBitmap({form.header_size, 1}, width, 2 * height, ~seed)};
  icon.mask.palette = GreyRamp(1);
  if (container == Container::kColourIcon ||
      container == Container::kColourPointer) {
    icon.colour = MakeBitmap(form, width, height, seed);
  }
  for (uint32_t y = 0; y < height; ++y) {
    for (uint32_t x = 0; x < width; ++x) {
      if (icon.colour || icon.and_bit(x, y) != 0) icon.xor_bit(x, y) = 0;
    }
  }
  return icon;
}

}  // namespace bmpsan::test

#include "decode/pixel_converter.h"

#include <algorithm>
#include <array>
#include <cstdint>

#include "bytes/reader.h"
#include "simd/kernels.h"

namespace bmpsan {
namespace {

// 64-bit pixels: four fixed-point numbers in linear light.
namespace linear_light {

constexpr int32_t kOne = 8192;

// The least value that the sRGB curve rounds to each of the levels 1 to 255.
// They are written out because pow() differs between platforms.
constexpr std::array<uint16_t, 255> kLevelStarts = {
    2,    4,    7,    9,    12,   14,   17,   19,   22,   24,   27,   29,
    32,   35,   38,   41,   45,   48,   52,   56,   60,   64,   68,   73,
    78,   83,   88,   93,   98,   104,  110,  116,  122,  128,  135,  142,
    149,  156,  163,  170,  178,  186,  194,  203,  211,  220,  229,  238,
    247,  257,  267,  277,  287,  297,  308,  319,  330,  341,  353,  365,
    377,  389,  401,  414,  427,  440,  454,  467,  481,  495,  509,  524,
    539,  554,  569,  585,  600,  617,  633,  649,  666,  683,  700,  718,
    736,  754,  772,  791,  809,  828,  848,  867,  887,  907,  928,  948,
    969,  990,  1012, 1034, 1055, 1078, 1100, 1123, 1146, 1169, 1193, 1217,
    1241, 1266, 1290, 1315, 1341, 1366, 1392, 1418, 1444, 1471, 1498, 1525,
    1553, 1581, 1609, 1637, 1666, 1695, 1724, 1754, 1784, 1814, 1844, 1875,
    1906, 1938, 1969, 2001, 2034, 2066, 2099, 2132, 2166, 2199, 2233, 2268,
    2303, 2338, 2373, 2409, 2444, 2481, 2517, 2554, 2591, 2629, 2667, 2705,
    2743, 2782, 2821, 2860, 2900, 2940, 2981, 3021, 3062, 3104, 3145, 3187,
    3229, 3272, 3315, 3358, 3402, 3446, 3490, 3535, 3580, 3625, 3670, 3716,
    3763, 3809, 3856, 3903, 3951, 3999, 4047, 4096, 4145, 4194, 4244, 4294,
    4344, 4394, 4445, 4497, 4548, 4600, 4653, 4706, 4759, 4812, 4866, 4920,
    4974, 5029, 5084, 5140, 5196, 5252, 5308, 5365, 5423, 5480, 5538, 5597,
    5655, 5714, 5774, 5833, 5894, 5954, 6015, 6076, 6138, 6200, 6262, 6325,
    6388, 6451, 6515, 6579, 6643, 6708, 6773, 6839, 6905, 6971, 7038, 7105,
    7173, 7240, 7309, 7377, 7446, 7515, 7585, 7655, 7725, 7796, 7867, 7939,
    8011, 8083, 8156};

constexpr std::array<uint8_t, kOne + 1> MakeLevels() {
  std::array<uint8_t, kOne + 1> levels = {};
  uint8_t level = 0;
  for (size_t value = 0; value < levels.size(); ++value) {
    if (level < 255 && value == kLevelStarts[level]) ++level;
    levels[value] = level;
  }
  return levels;
}

constexpr std::array<uint8_t, kOne + 1> kLevels = MakeLevels();

size_t TakeClamped(Reader& stored) {
  const auto value = static_cast<int16_t>(stored.Number(2));
  return static_cast<size_t>(std::clamp<int32_t>(value, 0, kOne));
}

// Converts to a byte a channel. `stored` is twice as long as `bgra`.
void ToSrgb(Reader stored, MutableBytes bgra) {
  for (size_t i = 0; i < bgra.size(); ++i) {
    const size_t value = TakeClamped(stored);
    const bool is_alpha = i % 4 == 3;
    bgra[i] = is_alpha ? static_cast<uint8_t>((value * 255 + kOne / 2) / kOne)
                       : kLevels[value];
  }
}

}  // namespace linear_light

// From 2 bits a pixel to 4, the least that all decoders read.
void WidenIndexes(Reader stored, MutableBytes out) {
  uint32_t byte = 0;
  for (size_t i = 0; i < out.size(); ++i) {
    if (i % 2 == 0) byte = stored.U8();
    const uint32_t pair = i % 2 == 0 ? byte >> 4 : byte & 0x0F;
    out[i] = static_cast<uint8_t>((pair >> 2) << 4 | (pair & 3));
  }
}

}  // namespace

PixelConverter::PixelConverter(const Bitmap& bitmap)
    : stored_depth_(bitmap.image.bits_per_pixel),
      depth_(stored_depth_),
      unpacking_{stored_depth_ / 8,
                 bitmap.masks.alpha != 0 ? 4U : 3U,
                 {Channel(bitmap.masks.blue), Channel(bitmap.masks.green),
                  Channel(bitmap.masks.red), Channel(bitmap.masks.alpha)}} {
  const Masks& masks = bitmap.masks;
  const bool is_bgr =
      masks.red == 0xFF0000 && masks.green == 0xFF00 && masks.blue == 0xFF;
  if (stored_depth_ == 2) {
    method_ = Method::kWidenIndexes;
    depth_ = 4;
  } else if (stored_depth_ == 64) {
    method_ = Method::kFromLinear;
    depth_ = 32;
  } else if (is_bgr && masks.alpha == 0) {
    method_ = Method::kDropFourthByte;
    depth_ = 24;
  } else if (stored_depth_ == 16 ||
             (stored_depth_ == 32 && !(is_bgr && masks.alpha == 0xFF000000))) {
    method_ = Method::kUnpack;
    depth_ = masks.alpha != 0 ? 32 : 24;
  }
}

uint32_t PixelConverter::Convert(const Reader& stored, MutableBytes out) const {
  switch (method_) {
    case Method::kCopy:
      stored.CopyTo(out);
      break;
    case Method::kWidenIndexes:
      WidenIndexes(stored, out);
      break;
    case Method::kFromLinear:
      linear_light::ToSrgb(stored, out);
      break;
    case Method::kDropFourthByte:
      return BestKernels().drop_fourth_byte(stored.bytes(), out);
    case Method::kUnpack:
      return BestKernels().unpack(unpacking_, stored.bytes(), out);
  }
  return 0;
}

uint32_t PixelConverter::ConvertShort(const Reader& stored, uint8_t fill_alpha,
                                      MutableBytes out) const {
  // Only whole pixels are kept. Below 8 bits every byte holds some.
  const size_t unit = std::max(stored_depth_ / 8, 1U);
  const size_t units = stored.size() / unit;
  const size_t kept = std::min(
      out.size(), units * (stored_depth_ == 2 ? 2 : std::max(depth_ / 8, 1U)));

  const MutableBytes lacking = out.subspan(kept);
  ClearBytes(lacking);
  if (depth_ == 32) {
    for (size_t i = 3; i < lacking.size(); i += 4) lacking[i] = fill_alpha;
  }
  return Convert(stored.Slice(0, units * unit), out.first(kept));
}

}  // namespace bmpsan

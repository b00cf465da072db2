#include "decode/pixel_converter.h"

#include <algorithm>

#include "decode/linear_light.h"
#include "simd/kernels.h"

namespace bmpsan {
namespace {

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
      stored_size_(RowBytes(bitmap.image.width, stored_depth_)),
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

uint32_t PixelConverter::ConvertWhole(const Reader& stored,
                                      MutableBytes out) const {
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

uint32_t PixelConverter::Convert(const Reader& stored, MutableBytes out) const {
  if (stored.size() == stored_size_) return ConvertWhole(stored, out);

  // Only whole pixels are kept. Below 8 bits every byte holds some.
  const size_t unit = std::max(stored_depth_ / 8, 1U);
  const size_t units = stored.size() / unit;
  const size_t kept = std::min(
      out.size(), units * (stored_depth_ == 2 ? 2 : std::max(depth_ / 8, 1U)));

  const MutableBytes lacking = out.subspan(kept);
  std::fill(lacking.begin(), lacking.end(), 0);
  if (depth_ == 32) {
    for (size_t i = 3; i < lacking.size(); i += 4) lacking[i] = 0xFF;
  }
  return ConvertWhole(stored.Slice(0, units * unit), out.first(kept));
}

}  // namespace bmpsan

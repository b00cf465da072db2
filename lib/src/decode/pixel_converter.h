#ifndef BMPSAN_DECODE_PIXEL_CONVERTER_H_
#define BMPSAN_DECODE_PIXEL_CONVERTER_H_

#include <cstdint>

#include "bytes/reader.h"
#include "bytes/span.h"
#include "parse/layout.h"
#include "simd/tables.h"

namespace bmpsan {

// Turns stored pixels of any depth and masks into one of the formats of a band.
class PixelConverter {
 public:
  explicit PixelConverter(const Bitmap& bitmap);

  // Of the rows that it gives.
  uint32_t depth() const { return depth_; }

  // Whether they are the stored bytes themselves.
  bool copies() const { return method_ == Method::kCopy; }

  // Converts whole pixels. Returns their OR if they may have spare bits.
  uint32_t Convert(const Reader& stored, MutableBytes out) const;

  // The same for a row that falls short. The rest of `out` is filled with entry
  // 0, or with black and `fill_alpha`.
  uint32_t ConvertShort(const Reader& stored, uint8_t fill_alpha,
                        MutableBytes out) const;

 private:
  enum class Method : uint8_t {
    kCopy,
    kWidenIndexes,
    kDropFourthByte,
    kUnpack,
    kFromLinear,
  };

  uint32_t stored_depth_;
  uint32_t depth_;
  Method method_ = Method::kCopy;
  Unpacking unpacking_;
};

}  // namespace bmpsan

#endif  // BMPSAN_DECODE_PIXEL_CONVERTER_H_

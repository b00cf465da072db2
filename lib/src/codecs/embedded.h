#ifndef BMPSAN_CODECS_EMBEDDED_H_
#define BMPSAN_CODECS_EMBEDDED_H_

#include <cstdint>

#include "absl/status/status.h"
#include "absl/types/span.h"

namespace bmpsan::codecs {

// Where a decoded stream goes: `rgba` has exactly 4 * width * height bytes.
struct Canvas {
  uint32_t width;
  uint32_t height;
  absl::Span<uint8_t> rgba;
};

// Fails unless the size that a stream declares is the canvas's.
absl::Status RequireSize(const Canvas& canvas, uint32_t width, uint32_t height);

absl::Status DecodeJpeg(absl::Span<const uint8_t> stream, const Canvas& canvas);
absl::Status DecodePng(absl::Span<const uint8_t> stream, const Canvas& canvas);

}  // namespace bmpsan::codecs

#endif  // BMPSAN_CODECS_EMBEDDED_H_

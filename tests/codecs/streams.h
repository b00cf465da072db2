// JPEG and PNG streams and ICC profiles, made by the libraries that read them.

#ifndef BMPSAN_TESTS_CODECS_STREAMS_H_
#define BMPSAN_TESTS_CODECS_STREAMS_H_

#include <cstddef>
#include <cstdint>
#include <string_view>
#include <vector>

namespace bmpsan::streams {

using Bytes = std::vector<uint8_t>;

void AppendBigEndian(Bytes& bytes, uint64_t value);  // In 4 bytes.

// Red grows to the right, green downwards and, if asked, alpha with both.
Bytes GradientRgba(uint32_t width, uint32_t height, bool alpha = false);

enum class JpegKind {
  kBaseline,
  kProgressive,
  kGrey,
  kCmyk,
  kArithmetic,
  kScanPerComponent,
};

// These hold GradientRgba.
Bytes Jpeg(uint32_t width, uint32_t height,
           JpegKind kind = JpegKind::kBaseline);
Bytes JpegWithScans(uint32_t width, uint32_t height, int scans);  // 2 to 190.

// Black and progressive, with 4 scans and 3 more for each of up to 10
// `refinements`.
Bytes FlatJpeg(uint32_t width, uint32_t height, int refinements);

// The offset of the `n`th such marker, from 0.
size_t MarkerAt(const Bytes& jpeg, uint8_t marker, int n = 0);
Bytes EndedAt(Bytes jpeg, size_t size);

struct PngStyle {
  bool interlaced = false;
  size_t text_size = 0;  // Of a compressed comment before the pixels.
};

Bytes Png(uint32_t width, uint32_t height, const Bytes& rgba,
          const PngStyle& style = {});
// Two pixels from a palette: opaque red, and blue at alpha 128.
Bytes IndexedPng();

// For a PNG that no encoder would write.
struct Chunk {
  std::string_view type;
  Bytes data = {};
};
Chunk PngHeader(uint32_t width, uint32_t height, uint8_t depth,
                uint8_t colour_type, bool interlaced = false);
Bytes Deflate(const Bytes& scanlines);
Bytes PngOf(const std::vector<Chunk>& chunks);  // Adds the signature and IEND.

enum class ProfileKind {
  kSrgb,
  kSrgbWithOffsets,      // The same curve, by the formula of seven parameters.
  kSampledSrgb,          // Version 2, with the numbers of HP and Microsoft's.
  kSrgbWithLookupTable,  // Which makes every colour grey.
  kGamma22,              // sRGB's primaries with a plain power.
  kLinear,               // sRGB's primaries with no curve.
  kRedGreenSwapped,
  kGrey,
  kDeviceLink,
};

Bytes Profile(ProfileKind kind);

}  // namespace bmpsan::streams

#endif  // BMPSAN_TESTS_CODECS_STREAMS_H_

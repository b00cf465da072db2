// The places where another project's code can be plugged in. The core links
// none; bmpsan/codecs.h has the two parsers, and bmpsan/png.h the compressor.

#ifndef BMPSAN_EXTENSIONS_H_
#define BMPSAN_EXTENSIONS_H_

#include <cstddef>
#include <cstdint>
#include <memory>
#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "absl/types/span.h"
#include "bmpsan/report.h"

#pragma GCC visibility push(default)
namespace bmpsan {

// What a JPEG or PNG stream holds.
struct EmbeddedPicture {
  std::vector<uint8_t> rgba = {};  // 4 * width * height bytes, top row first.
  // How many bytes follow the stream's end marker.
  size_t trailing_bytes = 0;
  // If the stream breaks its format but points to one picture, how. It
  // becomes part of `embedded-image-flawed`.
  std::string flaw = {};
};

// Decodes the JPEG or PNG inside a BMP or an icon. Must be safe to share
// between threads.
class EmbeddedDecoder {
 public:
  virtual ~EmbeddedDecoder() = default;

  // `format` is kJpeg or kPng. The size has passed the limits, so a stream of
  // any other size must be refused before it is decoded. An error's message
  // becomes part of `embedded-image-invalid`, or with kUnimplemented, which
  // says that this decoder lacks the format, of `embedded-image`.
  virtual absl::StatusOr<EmbeddedPicture> DecodePicture(
      Compression format, absl::Span<const uint8_t> stream, uint32_t width,
      uint32_t height) const = 0;
};

// Converts colours from one profile to sRGB.
class ColourTransform {
 public:
  virtual ~ColourTransform() = default;

  // `bgr` holds whole pixels of blue, green and red, converted in place.
  virtual void Apply(absl::Span<uint8_t> bgr) = 0;
};

// Reads an embedded ICC profile. Must be safe to share between threads.
class ProfileConverter {
 public:
  // A larger profile is never opened, and gives `profile-not-applied`.
  static constexpr size_t kMaxProfileSize = size_t{4} << 20;

  virtual ~ProfileConverter() = default;

  // `profile` has the header of an ICC profile for RGB, and is not sRGB. An
  // error's message becomes part of `profile-dropped`, or with
  // kResourceExhausted, which says that the profile may be sound but is too
  // costly, of `profile-not-applied`.
  virtual absl::StatusOr<std::unique_ptr<ColourTransform>> Open(
      absl::Span<const uint8_t> profile) const = 0;
};

// Compresses the pixels of a PNG. Must be safe to share between threads.
class Compressor {
 public:
  // Enough to store `size` bytes that do not compress.
  static size_t RoomFor(size_t size) { return size + size / 256 + 64; }

  virtual ~Compressor() = default;

  // Writes `bytes` as Deflate blocks (RFC 1951) that end at a whole byte, and
  // gives their size. `level` is as for zlib, and `is_last` says whether they
  // end the stream.
  virtual absl::StatusOr<size_t> Compress(absl::Span<const uint8_t> bytes,
                                          int level, bool is_last,
                                          absl::Span<uint8_t> room) const = 0;

  // The checksums of a chunk and of a zlib stream. `bytes` is never empty.
  virtual uint32_t Crc32(absl::Span<const uint8_t> bytes) const = 0;
  virtual uint32_t Adler32(uint32_t before,
                           absl::Span<const uint8_t> bytes) const = 0;
};

}  // namespace bmpsan
#pragma GCC visibility pop

#endif  // BMPSAN_EXTENSIONS_H_

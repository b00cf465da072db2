// The two places where another project's parser can be plugged in. The core
// links neither; bmpsan/codecs.h has one of each.

#ifndef BMPSAN_EXTENSIONS_H_
#define BMPSAN_EXTENSIONS_H_

#include <cstddef>
#include <cstdint>
#include <memory>
#include <string>
#include <vector>

#include "absl/status/status.h"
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

// Decodes the JPEG or PNG inside a BMP. Must be safe to share between threads.
class EmbeddedDecoder {
 public:
  virtual ~EmbeddedDecoder() = default;

  // Fills `rgba`, which has 4 * width * height bytes, top row first. `format`
  // is kJpeg or kPng. The size has passed the limits, so a stream of any other
  // size must be refused before it is decoded. An error's message becomes part
  // of `embedded-image-invalid`.
  virtual absl::Status Decode(Compression format,
                              absl::Span<const uint8_t> stream, uint32_t width,
                              uint32_t height,
                              absl::Span<uint8_t> rgba) const = 0;

  // What the library calls. By default it reserves the whole picture and calls
  // Decode. Override it to reserve only what the stream bears out, or to tell
  // of a flaw.
  virtual absl::StatusOr<EmbeddedPicture> DecodePicture(
      Compression format, absl::Span<const uint8_t> stream, uint32_t width,
      uint32_t height) const {
    EmbeddedPicture picture;
    picture.rgba.resize(size_t{4} * width * height);
    const absl::Status status =
        Decode(format, stream, width, height, absl::MakeSpan(picture.rgba));
    if (!status.ok()) return status;
    return picture;
  }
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
  // A larger profile is dropped unread.
  static constexpr size_t kMaxProfileSize = size_t{4} << 20;

  virtual ~ProfileConverter() = default;

  // An error's message becomes part of `profile-dropped`.
  virtual absl::StatusOr<std::unique_ptr<ColourTransform>> Open(
      absl::Span<const uint8_t> profile) const = 0;
};

}  // namespace bmpsan
#pragma GCC visibility pop

#endif  // BMPSAN_EXTENSIONS_H_

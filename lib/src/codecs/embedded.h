#ifndef BMPSAN_CODECS_EMBEDDED_H_
#define BMPSAN_CODECS_EMBEDDED_H_

#include <cstdint>
#include <string>
#include <utility>

#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "bmpsan/extensions.h"
#include "bytes/reader.h"
#include "bytes/span.h"

namespace bmpsan::codecs {

// Where a decoded stream goes. It grows with the rows that are asked for, so a
// size that is only claimed costs nothing.
class Canvas {
 public:
  Canvas(uint32_t width, uint32_t height) : width_(width), height_(height) {}

  // Fails unless the size that a stream declares is the canvas's.
  absl::Status RequireSize(uint32_t width, uint32_t height) const;

  // The RGBA pixels of row `y`, from the top. Valid until the next call.
  MutableBytes Row(uint32_t y);

  // The first flaw is the one that is told.
  void NoteFlaw(std::string flaw) {
    if (picture_.flaw.empty()) picture_.flaw = std::move(flaw);
  }
  void NoteTrailingBytes(size_t count) { picture_.trailing_bytes = count; }

  EmbeddedPicture Take() { return std::move(picture_); }

 private:
  uint32_t width_;
  uint32_t height_;
  EmbeddedPicture picture_;
};

absl::Status DecodeJpeg(Bytes stream, Canvas& canvas);
absl::Status DecodePng(Bytes stream, Canvas& canvas);

// What libspng passes over in silence: where a PNG ends, its tRNS chunks, and
// all of the image data that follows the last pixel. Also keeps from libspng
// the chunks that it has no need to read.

struct PngChunks {
  uint64_t transparency_chunks = 0;  // Those that are not empty.
};

// Fails unless the image data inflates to at least `data_size` bytes, with the
// right checksum. Its memory is constant. The order of the chunks, and the
// checksums of those that are not discarded, are left to libspng.
absl::StatusOr<PngChunks> ValidatePngChunks(Bytes stream, uint64_t data_size,
                                            Canvas& canvas);

// Gives a PNG's bytes, with an empty chunk of an unknown type in place of each
// one that cannot change the pixels. libspng would inflate text and profiles.
class PngWithoutMetadata {
 public:
  explicit PngWithoutMetadata(Bytes stream);

  // False if the stream ends before `out` is full.
  bool Read(MutableBytes out);

 private:
  Reader rest_;
  Reader piece_;  // What is left of the signature, or of one chunk.
};

}  // namespace bmpsan::codecs

#endif  // BMPSAN_CODECS_EMBEDDED_H_

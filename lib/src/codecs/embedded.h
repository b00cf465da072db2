#ifndef BMPSAN_CODECS_EMBEDDED_H_
#define BMPSAN_CODECS_EMBEDDED_H_

#include <cstdint>
#include <string>
#include <utility>

#include "absl/status/status.h"
#include "bmpsan/extensions.h"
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

}  // namespace bmpsan::codecs

#endif  // BMPSAN_CODECS_EMBEDDED_H_

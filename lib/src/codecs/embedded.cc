#include "codecs/embedded.h"

#include <algorithm>

#include "absl/strings/str_format.h"
#include "bmpsan/codecs.h"
#include "bytes/saturating.h"

namespace bmpsan {
namespace codecs {
namespace {

class Decoder final : public EmbeddedDecoder {
 public:
  absl::StatusOr<EmbeddedPicture> DecodePicture(
      Compression format, absl::Span<const uint8_t> stream, uint32_t width,
      uint32_t height) const override {
    if (stream.empty()) return absl::InvalidArgumentError("it is empty");
    if (format != Compression::kJpeg && format != Compression::kPng) {
      return absl::InternalError("the format is neither JPEG nor PNG");
    }
    Canvas canvas(width, height);
    const absl::Status status = format == Compression::kJpeg
                                    ? DecodeJpeg(stream, canvas)
                                    : DecodePng(stream, canvas);
    if (!status.ok()) return status;
    return canvas.Take();
  }
};

}  // namespace

absl::Status Canvas::RequireSize(uint32_t width, uint32_t height) const {
  if (width == width_ && height == height_) return absl::OkStatus();
  return absl::InvalidArgumentError(
      absl::StrFormat("it is %d x %d, but the header says %d x %d", width,
                      height, width_, height_));
}

MutableBytes Canvas::Row(uint32_t y) {
  const uint64_t row_size = RowBytes(width_, 32);
  const size_t end = ClampToSize(SaturatingMul(row_size, uint64_t{y} + 1));
  std::vector<uint8_t>& rgba = picture_.rgba;
  if (end > rgba.capacity()) {
    // The capacity grows fourfold and ends at the whole picture, so the last
    // reallocation copies only a quarter of that.
    size_t room = ClampToSize(SaturatingMul(row_size, height_));
    while (room / 4 >= end) room /= 4;
    rgba.reserve(room);
  }
  if (end > rgba.size()) rgba.resize(end);
  return Span(rgba).first(end).last(ClampToSize(row_size));
}

}  // namespace codecs

const EmbeddedDecoder& JpegAndPngDecoder() {
  static const auto* const decoder = new codecs::Decoder;
  return *decoder;
}

}  // namespace bmpsan

#include "codecs/embedded.h"

#include "absl/strings/str_format.h"
#include "bmpsan/codecs.h"

namespace bmpsan {
namespace codecs {
namespace {

class Decoder final : public EmbeddedDecoder {
 public:
  absl::Status Decode(Compression format, absl::Span<const uint8_t> stream,
                      uint32_t width, uint32_t height,
                      absl::Span<uint8_t> rgba) const override {
    if (rgba.size() % 4 != 0 || rgba.size() / 4 != uint64_t{width} * height) {
      return absl::InternalError("the buffer is not of the picture's size");
    }
    if (stream.empty()) return absl::InvalidArgumentError("it is empty");
    const Canvas canvas = {width, height, rgba};
    if (format == Compression::kJpeg) return DecodeJpeg(stream, canvas);
    if (format == Compression::kPng) return DecodePng(stream, canvas);
    return absl::InternalError("the format is neither JPEG nor PNG");
  }
};

}  // namespace

absl::Status RequireSize(const Canvas& canvas, uint32_t width,
                         uint32_t height) {
  if (width == canvas.width && height == canvas.height) return absl::OkStatus();
  return absl::InvalidArgumentError(
      absl::StrFormat("it is %d x %d, but the header says %d x %d", width,
                      height, canvas.width, canvas.height));
}

}  // namespace codecs

const EmbeddedDecoder& JpegAndPngDecoder() {
  static const auto* const decoder = new codecs::Decoder;
  return *decoder;
}

}  // namespace bmpsan

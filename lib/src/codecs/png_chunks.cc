#include "codecs/png_chunks.h"

#define ZLIB_CONST
#include <zlib.h>

#include <array>

#include "absl/strings/str_cat.h"
#include "bytes/reader.h"
#include "bytes/saturating.h"
#include "report/wording.h"

namespace bmpsan::codecs {
namespace {

constexpr size_t kPngSignatureSize = 8;
constexpr uint32_t kChecksumOfIend = 0xAE426082;

// Surplus has to be inflated to reach the checksum, so it is bounded: by the
// picture's own size and this.
constexpr uint64_t kFreeSurplus = uint64_t{1} << 20;

// Inflates the image data only to measure it.
class ImageDataMeter {
 public:
  explicit ImageDataMeter(uint64_t needed)
      : needed_(needed),
        most_(SaturatingAdd(SaturatingMul(needed, 2), kFreeSurplus)),
        state_(inflateInit(&zlib_)) {}
  ImageDataMeter(const ImageDataMeter&) = delete;
  ImageDataMeter& operator=(const ImageDataMeter&) = delete;
  ~ImageDataMeter() { inflateEnd(&zlib_); }

  // A chunk's length has 32 bits, as zlib's counts do.
  void Feed(Bytes chunk) {
    zlib_.next_in = chunk.data();
    zlib_.avail_in = static_cast<uInt>(chunk.size());
    while (state_ == Z_OK && inflated_ <= most_) {
      zlib_.next_out = scratch_.data();
      zlib_.avail_out = static_cast<uInt>(scratch_.size());
      const int result = inflate(&zlib_, Z_NO_FLUSH);
      inflated_ += scratch_.size() - zlib_.avail_out;
      if (result == Z_BUF_ERROR) break;  // It wants the next chunk.
      state_ = result;
    }
    unused_ += zlib_.avail_in;
  }

  absl::Status Validate(Canvas& canvas) const {
    if (state_ != Z_OK && state_ != Z_STREAM_END) {
      return absl::InvalidArgumentError(
          absl::StrCat("its image data is damaged, or its checksum is wrong: ",
                       zlib_.msg != nullptr ? zlib_.msg : zError(state_)));
    }
    if (inflated_ < needed_ || inflated_ > most_) {
      return absl::InvalidArgumentError(absl::StrCat(
          "its image data is ", inflated_ < needed_ ? "less" : "far more",
          " than the ", Count(needed_, "byte"), " that its pixels take"));
    }
    if (inflated_ > needed_ || unused_ > 0) {
      canvas.NoteFlaw("surplus image data follows its last pixel");
    } else if (state_ != Z_STREAM_END) {
      canvas.NoteFlaw("its image data ends without a checksum");
    }
    return absl::OkStatus();
  }

 private:
  uint64_t needed_;
  uint64_t most_;
  uint64_t inflated_ = 0;
  uint64_t unused_ = 0;
  z_stream zlib_ = {};
  int state_;
  std::array<uint8_t, 16384> scratch_ = {};
};

}  // namespace

absl::StatusOr<PngChunks> ValidatePngChunks(Bytes stream, uint64_t data_size,
                                            Canvas& canvas) {
  PngChunks chunks;
  ImageDataMeter meter(data_size);
  Reader rest(stream);
  rest.Take(kPngSignatureSize);
  while (!rest.empty()) {
    const uint32_t length = rest.BigEndianNumber(4);
    const absl::string_view type = AsText(rest.Take(4).bytes());
    const Reader data = rest.Take(length);
    const uint32_t checksum = rest.BigEndianNumber(4);
    if (type == "IDAT") {
      meter.Feed(data.bytes());
    } else if (type == "tRNS" && data.empty()) {
      canvas.NoteFlaw("its tRNS chunk is empty");
    } else if (type == "tRNS") {
      ++chunks.transparency_chunks;
    } else if (type == "IEND") {
      if (length != 0 || checksum != kChecksumOfIend) {
        canvas.NoteFlaw("its IEND chunk is damaged");
      }
      canvas.NoteTrailingBytes(rest.size());
      const absl::Status status = meter.Validate(canvas);
      if (!status.ok()) return status;
      return chunks;
    }
  }
  return absl::InvalidArgumentError("it ends before its IEND chunk");
}

}  // namespace bmpsan::codecs

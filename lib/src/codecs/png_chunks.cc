#include "codecs/embedded.h"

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
constexpr std::array<uint8_t, 12> kIend = {0,   0,   0,    0,    'I',  'E',
                                           'N', 'D', 0xAE, 0x42, 0x60, 0x82};

// Surplus has to be inflated to reach the checksum, so it is bounded: by the
// picture's own size and this.
constexpr uint64_t kFreeSurplus = uint64_t{1} << 20;

// A block of a dozen bytes makes zlib build its tables anew, which takes as
// long as inflating a kilobyte. An encoder writes at most two for each row.
constexpr uint64_t kFreeBlocks = 1024;
constexpr uint64_t kBytesPerBlock = 64;

// The empty chunk "skIp", with its checksum.
constexpr std::array<uint8_t, 12> kPlaceholder = {
    0, 0, 0, 0, 's', 'k', 'I', 'p', 0x6D, 0xF2, 0x71, 0xDF};

struct PngChunk {
  Bytes whole;
  absl::string_view type;
  Bytes data;
  uint32_t checksum = 0;
  bool cut_short = false;

  // A small first letter marks a chunk that a decoder may ignore.
  bool is_discarded() const {
    return !cut_short && (type.at(0) & 0x20) != 0 && type != "tRNS";
  }
  bool has_right_checksum() const {
    const Bytes covered = whole.subspan(4, 4 + data.size());
    return crc32_z(0, covered.data(), covered.size()) == checksum;
  }
};

PngChunk TakeChunk(Reader& rest) {
  const Bytes start = rest.bytes();
  PngChunk chunk;
  const uint32_t length = rest.BigEndianNumber(4);
  chunk.type = AsText(rest.Take(4).bytes());
  chunk.data = rest.Take(length).bytes();
  chunk.cut_short = rest.size() < 4;
  chunk.checksum = rest.BigEndianNumber(4);
  chunk.whole = start.first(start.size() - rest.size());
  return chunk;
}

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
    while (state_ == Z_OK && inflated_ <= most_ && !has_too_many_blocks()) {
      zlib_.next_out = scratch_.data();
      zlib_.avail_out = static_cast<uInt>(scratch_.size());
      const int result = inflate(&zlib_, Z_BLOCK);
      inflated_ += scratch_.size() - zlib_.avail_out;
      if ((zlib_.data_type & kAtEndOfBlock) != 0) ++blocks_;
      if (result != Z_BUF_ERROR) {
        state_ = result;
      } else if (zlib_.avail_in == 0) {
        break;  // It wants the next chunk.
      }
    }
    unused_ += zlib_.avail_in;
  }

  absl::Status Validate(Canvas& canvas) const {
    if (state_ != Z_OK && state_ != Z_STREAM_END) {
      return absl::InvalidArgumentError(
          absl::StrCat("its image data is damaged, or its checksum is wrong: ",
                       zlib_.msg != nullptr ? zlib_.msg : zError(state_)));
    }
    if (has_too_many_blocks()) {
      return absl::InvalidArgumentError(absl::StrCat(
          "its image data is cut into over ", blocks_ - 1, " blocks"));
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
  static constexpr int kAtEndOfBlock = 128;

  bool has_too_many_blocks() const {
    return blocks_ > kFreeBlocks + needed_ / kBytesPerBlock;
  }

  uint64_t needed_;
  uint64_t most_;
  uint64_t inflated_ = 0;
  uint64_t unused_ = 0;
  uint64_t blocks_ = 0;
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
    const PngChunk chunk = TakeChunk(rest);
    if (chunk.is_discarded() && !chunk.has_right_checksum()) {
      return absl::InvalidArgumentError(
          absl::StrCat("its ", chunk.type, " chunk has a wrong checksum"));
    }
    if (chunk.type == "IDAT") {
      meter.Feed(chunk.data);
    } else if (chunk.type == "tRNS" && chunk.data.empty()) {
      canvas.NoteFlaw("its tRNS chunk is empty");
    } else if (chunk.type == "tRNS") {
      ++chunks.transparency_chunks;
    } else if (chunk.type == "IEND") {
      if (chunk.whole != Bytes(kIend)) {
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

PngWithoutMetadata::PngWithoutMetadata(Bytes stream)
    : rest_(stream), piece_(rest_.Take(kPngSignatureSize)) {}

bool PngWithoutMetadata::Read(MutableBytes out) {
  while (!out.empty()) {
    if (piece_.empty()) {
      if (rest_.empty()) return false;
      const PngChunk chunk = TakeChunk(rest_);
      piece_ = Reader(chunk.is_discarded() ? Bytes(kPlaceholder) : chunk.whole);
    }
    out.remove_prefix(piece_.Take(out.size()).CopyTo(out));
  }
  return true;
}

}  // namespace bmpsan::codecs

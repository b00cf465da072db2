#include "decode/work.h"

#include <algorithm>
#include <utility>

#include "absl/functional/function_ref.h"
#include "decode/formats.h"
#include "options/parsers.h"
#include "parse/limits.h"

namespace bmpsan {
namespace {

// The prices are near what the slowest data of each kind takes; `tools/dev
// measure costly` shows that. They decide verdicts, so raising one can refuse
// a file that a release has accepted. They leave out a few passes whose number
// is fixed: those that find a file's real layout or how its RLE4 is padded, and
// those that restore a written picture after a transfer as text.
constexpr uint64_t kPerRow = WorkBudget::kStepsPerRow;
constexpr uint64_t kPerStream = 1 << 15;  // It reads ahead by a band.
constexpr uint64_t kBytesReadAhead = 1 << 17;
constexpr uint64_t kPerRlePixel = 2;
constexpr uint64_t kPerRleByte = 8;
constexpr uint64_t kPerFaxCode = 16;
constexpr uint64_t kPerFaxByte = 2;
// Less than a byte adds to the budget, so that pages pay for their own data.
constexpr uint64_t kMostPerFaxByte = WorkBudget::kStepsPerByte - 4;
constexpr uint64_t kPerCodedByte = 16;  // Of Huffman, JPEG or PNG.
constexpr uint64_t kPerEmbeddedPixel = 40;
constexpr uint64_t kPerScannedPixel = 2;
constexpr uint64_t kPerProfile = 1 << 17;  // To compare it with sRGB.
constexpr uint64_t kPerTransform = 7 << 22;
constexpr uint64_t kPerTransformByte = 8;

uint64_t PixelCount(const ImageInfo& image) {
  // A JPEG is decoded in whole blocks, usually of 16 pixels a side.
  const uint64_t block = image.compression == Compression::kJpeg ? 16 : 1;
  return SaturatingMul((image.width + block - 1) / block * block,
                       (image.height + block - 1) / block * block);
}

// The smallest output under any options, so that they cannot change the budget.
uint64_t LeastOutputSize(const ImageInfo& image) {
  const uint32_t depth = IsIndexed(image) ? image.bits_per_pixel : 24;
  return SaturatingMul(RowStride(image.width, depth), image.height);
}

uint64_t UncompressedSteps(const Bitmap& bitmap) {
  // Rows that the file lacks are filled in only if they are written.
  const uint64_t rows =
      (bitmap.pixels.length + bitmap.stride - 1) / bitmap.stride;
  const uint32_t depth = bitmap.image.bits_per_pixel;
  const uint64_t per_byte = depth == 2 || depth == 64 ? 4 : 1;
  return SaturatingMul(rows, kPerRow + bitmap.stride * per_byte);
}

uint64_t EmbeddedSteps(const Bitmap& bitmap) {
  // A short stream can hold a mebibyte of surplus data, or a hundred scans.
  const uint64_t surplus =
      1024 * std::min<uint64_t>(bitmap.pixels.length, 1024);
  return SaturatingAdd(
      SaturatingMul(PixelCount(bitmap.image), kPerEmbeddedPixel),
      SaturatingAdd(SaturatingMul(bitmap.pixels.length, kPerCodedByte),
                    surplus));
}

// Decodes a stream in the order of the file, and keeps no row. Gives up, with
// no length, as soon as `go_on` says so.
StreamLengths SkipStream(const Bitmap& bitmap, Input& input, Findings& findings,
                         absl::FunctionRef<bool(RowStream::Progress)> go_on) {
  const ImageInfo& image = bitmap.image;
  const std::unique_ptr<RowStream> stream =
      (IsRle(image.compression) ? OpenRle : OpenHuffman)(bitmap, input);
  Buffer row;
  const size_t row_size = RowFormat{image.width, image.bits_per_pixel}.bytes();
  for (uint32_t y = 0; y < image.height; ++y) {
    stream->Read(row.Get(row_size));
    if (!go_on(stream->progress())) return {};
  }
  StreamLengths streams = stream->Finish(findings);
  go_on(stream->progress());
  return streams;
}

// The passes that write cannot stop halfway, so their data is paid for in
// advance. A file's only bitmap can afford all that follows it. Any other is
// measured first, in one more pass over one of at most two streams.
uint64_t WrittenStreamLength(const Context& context, const Bitmap& bitmap) {
  if (bitmap.alone) return bitmap.pixels.length;
  Findings discarded(context.options);
  const StreamLengths streams = SkipStream(
      bitmap, context.input, discarded,
      [&](RowStream::Progress) { return context.input.CheckCancelled().ok(); });
  return streams.empty() ? 0 : streams.front().length;
}

uint64_t StreamSteps(const Context& context, const Bitmap& bitmap,
                     bool is_written) {
  const ImageInfo& image = bitmap.image;
  const bool is_rle = IsRle(image.compression);
  const uint64_t row =
      is_rle ? kPerRlePixel * image.width : RowStride(image.width, 1);
  const uint64_t rows =
      SaturatingAdd(kPerStream, SaturatingMul(kPerRow + row, image.height));
  if (!is_written) return rows;
  const uint64_t data = SaturatingMul(WrittenStreamLength(context, bitmap),
                                      is_rle ? kPerRleByte : kPerCodedByte);
  // A top-down stream is read twice.
  return SaturatingMul(SaturatingAdd(rows, data), image.top_down ? 2 : 1);
}

// For the data that a stream that is not written has read so far.
uint64_t ProgressSteps(const Context& context, const Bitmap& bitmap,
                       RowStream::Progress read) {
  const uint64_t decoding =
      IsRle(bitmap.image.compression)
          ? kPerRleByte * read.bytes
          : std::min(kPerFaxCode * read.fax_codes + kPerFaxByte * read.bytes,
                     kMostPerFaxByte * read.bytes);
  return decoding + context.budget.restoring_steps() * read.bytes;
}

uint64_t BitmapSteps(const Context& context, const Bitmap& bitmap,
                     bool is_written) {
  const Compression compression = bitmap.image.compression;
  const uint64_t length = bitmap.pixels.length;
  // What is written is one picture, or is about as large as what it reads.
  const auto restoring = [&](uint64_t bytes) {
    return is_written ? 0
                      : SaturatingMul(bytes, context.budget.restoring_steps());
  };
  if (IsUncompressed(compression)) {
    return SaturatingAdd(restoring(length), UncompressedSteps(bitmap));
  }
  if (!IsEmbedded(compression)) {
    return SaturatingAdd(restoring(std::min(length, kBytesReadAhead)),
                         StreamSteps(context, bitmap, is_written));
  }
  return DecoderFor(context.options, bitmap.image.container, compression) ==
                 nullptr
             ? 0
             : SaturatingAdd(restoring(length), EmbeddedSteps(bitmap));
}

// Walks the markers as a decoder does, and so passes over a thumbnail's.
uint64_t CountScans(Reader jpeg) {
  constexpr uint8_t kFirstRestart = 0xD0;
  constexpr uint8_t kEndOfImage = 0xD9;
  constexpr uint8_t kStartOfScan = 0xDA;
  uint64_t scans = 0;
  while (!jpeg.empty()) {
    if (jpeg.U8() != 0xFF) continue;
    uint8_t marker = 0xFF;
    while (marker == 0xFF) marker = jpeg.U8();
    if (marker == kEndOfImage) break;
    if (marker == kStartOfScan) ++scans;
    const bool stands_alone =
        marker <= 1 || (marker >= kFirstRestart && marker < kEndOfImage);
    if (!stands_alone) jpeg.Take(std::max(jpeg.BigEndianNumber(2), 2U) - 2);
  }
  return scans;
}

}  // namespace

bool ChargeForPictures(const Context& context, const Layout& layout,
                       Span<const Picture* const> written) {
  for (const Picture* picture : written) {
    context.budget.AllowFor(LeastOutputSize(picture->image));
  }
  return std::ranges::all_of(layout.pictures, [&](const Picture& picture) {
    const bool is_written = std::ranges::count(written, &picture) > 0;
    const auto charge = [&](const std::optional<Bitmap>& bitmap,
                            uint64_t reads) {
      return !bitmap ||
             ChargeForPixels(
                 context, *bitmap,
                 SaturatingMul(BitmapSteps(context, *bitmap, is_written),
                               reads));
    };
    // A mask is applied by reading each half, and one of them twice.
    return charge(picture.mask, is_written ? 3 : 1) &&
           charge(picture.colour, 1);
  });
}

bool ChargeForPixels(const Context& context, const Bitmap& bitmap,
                     uint64_t steps) {
  const ByteRange pixels = bitmap.pixels;
  return Charge(context,
                pixels.length > 0
                    ? pixels
                    : RestOfFile(pixels.offset, context.input.size()),
                steps);
}

StreamLengths ValidateStream(const Context& context, const Bitmap& bitmap) {
  uint64_t charged = 0;
  return SkipStream(
      bitmap, context.input, context.findings, [&](RowStream::Progress read) {
        const uint64_t before =
            std::exchange(charged, ProgressSteps(context, bitmap, read));
        return ChargeForPixels(context, bitmap, SaturatingSub(charged, before));
      });
}

bool ChargeForScans(const Context& context, const ImageInfo& image,
                    Reader jpeg) {
  return Charge(
      context, {jpeg.offset(), jpeg.size()},
      SaturatingMul(PixelCount(image), kPerScannedPixel * CountScans(jpeg)));
}

bool ChargeForProfile(const Context& context, ByteRange profile) {
  return ChargeForReading(context, profile) &&
         Charge(context, profile, kPerProfile);
}

bool ChargeForTransform(const Context& context, ByteRange profile) {
  return Charge(context, profile,
                kPerTransform + kPerTransformByte * profile.length);
}

}  // namespace bmpsan

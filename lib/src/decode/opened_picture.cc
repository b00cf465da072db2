#include "decode/opened_picture.h"

#include <utility>

#include "decode/formats.h"
#include "decode/work.h"

namespace bmpsan {
namespace {

// Only of an indexed picture do the statistics read every row, so only there
// does a cache save a whole pass.
bool IsWorthCaching(const Picture& picture) {
  constexpr uint64_t kLargest = uint64_t{4} << 20;
  const ImageInfo& image = picture.image;
  return !picture.mask && IsIndexed(image) &&
         !IsUncompressed(image.compression) &&
         UncompressedSize(image) <= kLargest;
}

Palette Converted(Palette palette, ColourTransform& transform) {
  for (Colour& colour : palette) {
    uint8_t bgr[] = {static_cast<uint8_t>(colour),
                     static_cast<uint8_t>(colour >> 8),
                     static_cast<uint8_t>(colour >> 16)};
    transform.Apply(bgr);
    colour = Reader(bgr).Number(3);
  }
  return palette;
}

void ValidateRows(const Context& context, Bitmap bitmap) {
  if (bitmap.truncated) {
    // Only the rows that the file has bytes of. The limits bound the time that
    // filling in the others would take only under salvage.
    bitmap.image.height = static_cast<uint32_t>(
        (bitmap.pixels.length + bitmap.stride - 1) / bitmap.stride);
  }
  if (bitmap.image.height == 0) return;
  const std::unique_ptr<Decoder> decoder =
      OpenUncompressed(bitmap, context.input);
  SkipRows(*decoder, bitmap.image.height,
           BandRows(context.input, bitmap.image));
  decoder->Finish(context.findings);
}

StreamLengths ValidateBitmap(const Context& context, const Bitmap& bitmap) {
  if (context.budget.exceeded()) return {};
  if (bitmap.profile) {
    DropProfile(context, *bitmap.profile, "its picture is not written");
  }
  StreamLengths streams;
  if (IsUncompressed(bitmap.image.compression)) {
    ValidateRows(context, bitmap);
  } else if (IsEmbedded(bitmap.image.compression)) {
    DecodeEmbedded(context, bitmap, streams);
  } else {
    streams = ValidateStream(context, bitmap);
  }
  return streams;
}

}  // namespace

// Rows are decoded into the cache when the first pass reaches them.
class OpenedPicture::CachedPass final : public Decoder {
 public:
  explicit CachedPass(OpenedPicture& source) : source_(source) {}

  Band Next(uint32_t rows) override {
    const ImageInfo& image = source_.picture_.image;
    const RowFormat format = {image.width, image.bits_per_pixel};
    const size_t stride = format.stride();
    const MutableBytes cache = source_.cache_.Get(stride * image.height);
    const uint32_t first = std::exchange(next_row_, next_row_ + rows);
    if (uint32_t& cached = source_.cached_rows_; next_row_ > cached) {
      CopyBytes(source_.cache_decoder_->Next(next_row_ - cached).bytes,
                cache.subspan(cached * stride));
      cached = next_row_;
    }
    return {format, rows, cache.subspan(first * stride, rows * stride)};
  }

  StreamLengths Finish(Findings& findings) override {
    return source_.cache_decoder_->Finish(findings);
  }

 private:
  OpenedPicture& source_;
  uint32_t next_row_ = 0;
};

OpenedPicture OpenedPicture::Open(const Context& context,
                                  const Picture& picture,
                                  ProfileOpener& profiles,
                                  StreamLengths& streams) {
  OpenedPicture source(picture, context.input);
  const Bitmap& bitmap = picture.primary();
  source.embedded_rgba_ = DecodeEmbedded(context, bitmap, streams);
  if (source.has_pixels() && bitmap.profile) {
    source.transform_ = profiles.Open(*bitmap.profile);
  }
  if (source.transform_ && IsIndexed(picture.image)) {
    source.converted_palette_ = std::make_unique<Palette>(
        Converted(picture.palette(), *source.transform_));
  }
  return source;
}

std::unique_ptr<Decoder> OpenedPicture::OpenDecoder() const {
  const Bytes rgba = embedded_rgba_.value();
  if (picture_.image.container == Container::kWindowsIcon) {
    return OpenWindowsIconMember(picture_, input_, rgba);
  }
  if (picture_.mask) return OpenOs2Icon(picture_, input_, rgba);
  return OpenBitmap(picture_.primary(), input_, rgba);
}

std::unique_ptr<Decoder> OpenedPicture::StartPass() {
  if (!IsWorthCaching(picture_)) return OpenDecoder();
  if (!cache_decoder_) cache_decoder_ = OpenDecoder();
  return std::make_unique<CachedPass>(*this);
}

StreamLengths ValidatePicture(const Context& context, const Picture& picture) {
  StreamLengths streams;
  for (const std::optional<Bitmap>* bitmap : {&picture.mask, &picture.colour}) {
    if (*bitmap) Append(ValidateBitmap(context, **bitmap), streams);
  }
  return streams;
}

}  // namespace bmpsan

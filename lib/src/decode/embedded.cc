#include "decode/embedded.h"

#include <utility>

#include "absl/strings/str_cat.h"
#include "picture/expand.h"
#include "report/wording.h"

namespace bmpsan {
namespace {

class EmbeddedRows final : public Decoder {
 public:
  EmbeddedRows(const ImageInfo& image, Bytes rgba)
      : format_{image.width, 32}, rgba_(rgba) {}

  Band Next(uint32_t rows) override {
    return builder_.Build(format_, rows, [&](uint32_t, MutableBytes bgra) {
      const Bytes rgba = rgba_.last(bgra.size());
      rgba_.remove_suffix(bgra.size());
      SwapRedAndBlue(rgba, bgra);
    });
  }

  StreamLengths Finish(Findings& /*findings*/) override { return {}; }

 private:
  RowFormat format_;
  Bytes rgba_;  // The rows that are left; the lowest is last.
  BandBuilder builder_;
};

}  // namespace

std::optional<std::vector<uint8_t>> DecodeEmbedded(const Context& context,
                                                   const Bitmap& bitmap,
                                                   StreamLengths& streams) {
  if (!IsEmbedded(bitmap.image.compression)) return std::vector<uint8_t>();
  const EmbeddedDecoder* decoder = context.options.embedded_decoder;
  if (decoder == nullptr) return std::nullopt;
  const ImageInfo& image = bitmap.image;
  Window window(context.input);
  const Reader stream =
      window.View(bitmap.pixels.offset, ClampToSize(bitmap.pixels.length));
  absl::StatusOr<EmbeddedPicture> picture = decoder->DecodePicture(
      image.compression, stream.bytes(), image.width, image.height);
  if (picture.ok() &&
      picture->rgba.size() !=
          SaturatingMul(RowBytes(image.width, 32), image.height)) {
    picture = absl::InternalError("its decoder gave a picture of another size");
  }

  const size_t trailing = picture.ok() ? picture->trailing_bytes : 0;
  const uint64_t length = SaturatingSub(stream.size(), trailing);
  streams.push_back({&bitmap, length});
  const ByteRange range =
      length > 0 ? ByteRange{stream.offset(), length}
                 : RestOfFile(stream.offset(), context.input.size());
  if (!picture.ok()) {
    context.findings.Add(Code::kEmbeddedImageInvalid, {range},
                         "the embedded picture does not decode: " +
                             Printable(picture.status().message()));
    return std::nullopt;
  }
  if (!picture->flaw.empty()) {
    context.findings.Add(
        Code::kEmbeddedImageFlawed, {range},
        "the embedded picture breaks its format: " + Printable(picture->flaw));
  }
  return std::move(picture->rgba);
}

std::unique_ptr<Decoder> OpenEmbedded(const ImageInfo& image, Bytes rgba) {
  return std::make_unique<EmbeddedRows>(image, rgba);
}

std::unique_ptr<ColourTransform> OpenProfile(
    const Context& context, ByteRange range,
    const ProfileConverter* converter) {
  std::string reason = "--apply-profile converts the colours to sRGB";
  if (range.length > ProfileConverter::kMaxProfileSize) {
    reason = "it is too large to apply";
  } else if (converter != nullptr) {
    Window window(context.input);
    auto transform = converter->Open(
        window.View(range.offset, ClampToSize(range.length)).bytes());
    if (transform.ok()) {
      context.findings.Add(Code::kProfileApplied, {range},
                           "the colours are converted from the embedded ICC "
                           "profile to sRGB");
      return *std::move(transform);
    }
    reason = Printable(transform.status().message());
  }
  context.findings.Add(
      Code::kProfileDropped, {range},
      absl::StrCat("an ICC profile of ", Count(range.length, "byte"),
                   " is dropped; ", reason));
  return nullptr;
}

}  // namespace bmpsan

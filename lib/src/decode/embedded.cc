#include "decode/embedded.h"

#include <utility>

#include "absl/strings/str_cat.h"
#include "decode/icc_profile.h"
#include "decode/work.h"
#include "options/parsers.h"
#include "parse/limits.h"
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

void ReportNotApplied(const Context& context, ByteRange profile,
                      absl::string_view reason) {
  context.findings.Add(
      Code::kProfileNotApplied, {profile},
      absl::StrCat("the colours have to be converted by an ICC profile; ",
                   reason));
}

}  // namespace

std::optional<std::vector<uint8_t>> DecodeEmbedded(const Context& context,
                                                   const Bitmap& bitmap,
                                                   StreamLengths& streams) {
  if (!IsEmbedded(bitmap.image.compression)) return std::vector<uint8_t>();
  const ImageInfo& image = bitmap.image;
  const EmbeddedDecoder* decoder =
      DecoderFor(context.options, image.container, image.compression);
  if (decoder == nullptr || context.budget.exceeded()) return std::nullopt;
  Window window(context.input);
  const Reader stream =
      window.View(bitmap.pixels.offset, ClampToSize(bitmap.pixels.length));
  if (image.compression == Compression::kJpeg &&
      !ChargeForScans(context, image, stream)) {
    return std::nullopt;
  }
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
  if (absl::IsUnimplemented(picture.status())) {
    context.findings.Add(Code::kEmbeddedImage,
                         {.range = range, .beyond_salvage = true},
                         Printable(picture.status().message()));
    return std::nullopt;
  }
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

void DropProfile(const Context& context, ByteRange range,
                 absl::string_view reason) {
  context.findings.Add(
      Code::kProfileDropped, {range},
      absl::StrCat("an ICC profile of ", Count(range.length, "byte"),
                   " is dropped; ", reason));
}

std::shared_ptr<ColourTransform> ProfileOpener::Open(ByteRange range) {
  Window window(context_.input);
  const size_t size = ClampToSize(range.length);
  if (!IsRgbProfile(window.View(range.offset, kIccHeaderSize).Take(size))) {
    DropProfile(context_, range, "it is not a profile for RGB pixels");
    return nullptr;
  }
  if (size > ProfileConverter::kMaxProfileSize) {
    ReportNotApplied(
        context_, range,
        absl::StrCat("it is larger than ",
                     ProfileConverter::kMaxProfileSize >> 20, " MiB"));
    return nullptr;
  }
  if (!ChargeForProfile(context_, range)) return nullptr;
  const Reader profile = window.View(range.offset, size);
  if (!IsSrgbProfile(profile)) return OpenTransform(range, profile);
  context_.findings.Add(
      Code::kHeaderFieldIgnored, {range},
      "the ICC profile is sRGB, so it is left out and no colour changes");
  return nullptr;
}

std::shared_ptr<ColourTransform> ProfileOpener::OpenTransform(ByteRange range,
                                                              Reader profile) {
  const ProfileConverter* converter = ConverterFor(context_.options);
  if (converter == nullptr) {
    ReportNotApplied(
        context_, range,
        WhyNoParser(context_.options.apply_profile, "--apply-profile"));
    return nullptr;
  }
  if (!profile.Equals(last_profile_)) {
    if (!ChargeForTransform(context_, range)) return nullptr;
    last_transform_ = converter->Open(profile.bytes());
    last_profile_.assign(profile.bytes().begin(), profile.bytes().end());
  }
  if (!last_transform_.ok()) {
    const absl::Status& failure = last_transform_.status();
    (absl::IsResourceExhausted(failure) ? ReportNotApplied : DropProfile)(
        context_, range, Printable(failure.message()));
    return nullptr;
  }
  context_.findings.Add(Code::kProfileApplied, {range},
                        "the colours are converted from the embedded ICC "
                        "profile to sRGB");
  return *last_transform_;
}

}  // namespace bmpsan

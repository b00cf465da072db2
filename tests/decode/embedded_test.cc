// JPEG and PNG inside a BMP, with a decoder that stands in for a real one.

#include <algorithm>
#include <cstdint>

#include "bmpsan/extensions.h"
#include "gtest/gtest.h"
#include "support/costly.h"
#include "support/expect.h"

namespace bmpsan::test {
namespace {

// Its streams are the pixels themselves.
class RawDecoder final : public EmbeddedDecoder {
 public:
  explicit RawDecoder(Compression format) : format_(format) {}

  absl::StatusOr<EmbeddedPicture> DecodePicture(
      Compression format, absl::Span<const uint8_t> stream, uint32_t width,
      uint32_t height) const override {
    EXPECT_EQ(format, format_);
    if (stream.size() != uint64_t{4} * width * height) {
      return absl::InvalidArgumentError("wrong\x1B\xFF length");
    }
    return EmbeddedPicture{.rgba = {stream.begin(), stream.end()}};
  }

 private:
  Compression format_;
};

Bitmap Embedding(Compression format, const Picture& picture) {
  return {.form = {40, 0, format},
          .width = picture.width,
          .height = picture.height,
          .data = ToRgba(picture)};
}

TEST(Embedded, IsRefusedWithoutADecoder) {
  for (const Compression format : {kJpeg, kPng}) {
    ExpectThat(Embedding(format, Shown(MakeBitmap())), kSalvage)
        .Is(kRejected, {kEmbeddedImage})
        .Mentions("--decode-embedded");
  }
}

TEST(Embedded, IsNotGivenToADecoderThatIsOffOrIsForIcons) {
  const RawDecoder fails_if_called(kNone);
  const Bitmap bitmap = Embedding(kPng, Shown(MakeBitmap()));
  ExpectThat(bitmap, {.icon_decoder = &fails_if_called})
      .Is(kRejected, {kEmbeddedImage});
  ExpectThat(bitmap,
             {.decode_embedded = false, .embedded_decoder = &fails_if_called})
      .Is(kRejected, {kEmbeddedImage})
      .Mentions("--decode-embedded=false");
}

TEST(Embedded, CountsAsDirectColour) {
  for (const Compression format : {kJpeg, kPng}) {
    const RawDecoder decoder(format);
    for (const Form& form : {Form{}, Form{124, 32, kBitfields, kMasks8888}}) {
      const Picture picture = Shown(MakeBitmap(form));
      ExpectThat(Embedding(format, picture), {.embedded_decoder = &decoder})
          .Is(kValid)
          .Shows(picture);
    }
  }
}

TEST(Embedded, JpegUnderADepthOf24IsNotTakenForRle24) {
  const RawDecoder decoder(kJpeg);
  Picture picture = Shown(MakeBitmap());
  picture.at(0, 0) = Rgb(0xFFD8FF);  // How a JPEG begins.
  Bitmap bitmap = Embedding(kJpeg, picture);
  ExpectThat(Build(bitmap).Set("biBitCount", 24),
             {.embedded_decoder = &decoder})
      .Is(kValid)
      .Shows(picture);
  ExpectThat(BuildPackedDib(bitmap).Set("biBitCount", 24), {.dib = true})
      .Is(kRejected, {kEmbeddedImage});
}

TEST(Embedded, ThatDoesNotDecodeIsInvalid) {
  const RawDecoder decoder(kPng);
  const File file =
      Build(Embedding(kPng, Shown(MakeBitmap()))).Add("biWidth", 1);
  ExpectThat(file, {.salvage = true, .embedded_decoder = &decoder})
      .Is(kRejected, {kEmbeddedImageInvalid})
      .Mentions("length");
}

TEST(Embedded, ThatTheDecoderDoesNotSupportIsNotCalledInvalid) {
  class Lacking final : public EmbeddedDecoder {
    absl::StatusOr<EmbeddedPicture> DecodePicture(Compression,
                                                  absl::Span<const uint8_t>,
                                                  uint32_t,
                                                  uint32_t) const override {
      return absl::UnimplementedError("no JPEG here");
    }
  };
  const Lacking decoder;
  ExpectThat(Embedding(kJpeg, Shown(MakeBitmap())),
             {.salvage = true, .embedded_decoder = &decoder})
      .Is(kRejected, {kEmbeddedImage})
      .Mentions("no JPEG here");
}

TEST(Embedded, IsBlamedAsAWholeForAFaultInOneRow) {
  const RawDecoder decoder(kPng);
  Bitmap bitmap = Embedding(kPng, {1, 2, {kTransparent, kWhite}});
  bitmap.data.value().front() = 1;
  bitmap.trailer = {0, 0};
  ExpectThat(bitmap, {.embedded_decoder = &decoder})
      .Has(kValid, kColourUnderTransparency)
      .At(54, 8);
}

TEST(Embedded, ThatDoesNotDecodeHasNoUseForItsProfile) {
  const RawDecoder decoder(kPng);
  Bitmap bitmap = Embedding(kPng, Shown(MakeBitmap()));
  bitmap.form.header_size = 124;
  bitmap.profile = Bytes(8, 1);
  ExpectThat(Build(bitmap).Add("biWidth", 1), {.embedded_decoder = &decoder})
      .Is(kRejected, {kEmbeddedImageInvalid});
}

TEST(Embedded, ThatIsEmptyIsBlamedOnTheLastByte) {
  const RawDecoder decoder(kPng);
  Bitmap bitmap = Embedding(kPng, Shown(MakeBitmap()));
  bitmap.data = Bytes();
  ExpectThat(bitmap, {.embedded_decoder = &decoder})
      .Has(kRejected, kEmbeddedImageInvalid)
      .At(53, 1);
}

TEST(Embedded, EndsWhereTheImageSizeSays) {
  const RawDecoder decoder(kPng);
  const Picture picture = Shown(MakeBitmap());
  Bitmap bitmap = Embedding(kPng, picture);
  bitmap.trailer = Bytes(10, 1);
  ExpectThat(bitmap, {.embedded_decoder = &decoder})
      .Is(kRepairable, {kTrailingData})
      .Shows(picture);
}

TEST(Embedded, IsNotTakenFromADecoderAtAnotherSize) {
  class Careless final : public EmbeddedDecoder {
    absl::StatusOr<EmbeddedPicture> DecodePicture(Compression,
                                                  absl::Span<const uint8_t>,
                                                  uint32_t,
                                                  uint32_t) const override {
      return EmbeddedPicture{.rgba = Bytes(4)};
    }
  };
  const Careless decoder;
  ExpectThat(Embedding(kPng, Shown(MakeBitmap())),
             {.embedded_decoder = &decoder})
      .Is(kRejected, {kEmbeddedImageInvalid});
}

TEST(Embedded, MeansItsAlphaInAnOs2Icon) {
  const RawDecoder decoder(kPng);
  Icon icon = MakeIcon(Container::kColourIcon, {40, 24}, 2, 1);
  icon.mask.samples = {1, 0, /*XOR*/ 0, 0};
  icon.colour = Embedding(kPng, {2, 1, {kTransparent, {1, 2, 3, 0}}});
  icon.colour.value().form.bits = 32;
  ExpectThat(Build(icon), {.embedded_decoder = &decoder})
      .Lacks(kAlphaAllZero)
      .Shows(Picture{2, 1, {kTransparent, kTransparent}});
}

TEST(Embedded, CannotBeTopDown) {
  const RawDecoder decoder(kJpeg);
  const File file =
      Build(Embedding(kJpeg, Shown(MakeBitmap()))).Set("biHeight", -7);
  ExpectThat(file, {.embedded_decoder = &decoder})
      .Is(kRejected, {kTopDownCompressed});
}

TEST(Embedded, IsNotDecodedOverALimit) {
  const RawDecoder fails_if_called(kNone);
  const File file = Build(Embedding(kPng, Shown(MakeBitmap())));
  ExpectThat(file, {.embedded_decoder = &fails_if_called,
                    .limits = {.max_pixels = 132}})
      .Is(kOverLimit, {kLimitPixels});
  ExpectThat(file.Set("biWidth", 8000).Set("biHeight", 8000),
             {.embedded_decoder = &fails_if_called})
      .Is(kOverLimit, {kLimitExpansion});
  ExpectThat(file, {.embedded_decoder = &fails_if_called,
                    .limits = {.max_output_size = 100}})
      .Is(kOverLimit, {kLimitOutputSize});
}

TEST(Embedded, IsNotDecodedOnceTheScansOfAJpegHaveUsedUpTheWork) {
  Bitmap scans = HeadersOf({40, 0, kJpeg}, 256, 256);
  scans.data = Repeated({0xFF, 0xDA, 0, 2}, 4000);
  const RawDecoder fails_if_called(kNone);
  ExpectThat(Build({Embedding(kPng, Shown(MakeBitmap())), scans}),
             {.member = 0, .embedded_decoder = &fails_if_called})
      .Is(kOverLimit, {kLimitWork});
  // In a PNG the same bytes are no scans.
  const RawDecoder decoder(kPng);
  scans.form.compression = kPng;
  ExpectThat(scans, {.embedded_decoder = &decoder})
      .Is(kRejected, {kEmbeddedImageInvalid});
}

}  // namespace
}  // namespace bmpsan::test

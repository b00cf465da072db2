#include "bmpsan/codecs.h"

#define CMS_NO_REGISTER_KEYWORD
#include <lcms2.h>

#include <algorithm>
#include <cstdlib>
#include <string>

#include "gmock/gmock.h"
#include "gtest/gtest.h"
#include "streams.h"

namespace bmpsan {
namespace {

using streams::Bytes;
using streams::JpegKind;
using streams::ProfileKind;
using ::testing::ElementsAre;
using ::testing::HasSubstr;

constexpr uint32_t kWidth = 21;
constexpr uint32_t kHeight = 18;

struct Outcome {
  std::string error;  // Empty on success.
  Bytes rgba;
};

Outcome DecodeStream(Compression format, const Bytes& stream,
                     uint32_t width = kWidth, uint32_t height = kHeight) {
  const absl::StatusOr<EmbeddedPicture> picture =
      JpegAndPngDecoder().DecodePicture(format, stream, width, height);
  return {std::string(picture.status().message()),
          picture.ok() ? picture->rgba : Bytes()};
}

Outcome DecodeJpeg(const Bytes& stream) {
  return DecodeStream(Compression::kJpeg, stream);
}

Outcome DecodePng(const Bytes& stream) {
  return DecodeStream(Compression::kPng, stream);
}

Bytes Gradient() { return streams::GradientRgba(kWidth, kHeight); }

int LargestDifference(const Bytes& a, const Bytes& b) {
  int largest = 0;
  for (size_t i = 0; i < a.size(); ++i) {
    largest = std::max(largest, std::abs(a[i] - b.at(i)));
  }
  return largest;
}

size_t Find(const Bytes& bytes, const Bytes& part) {
  return static_cast<size_t>(
      std::search(bytes.begin(), bytes.end(), part.begin(), part.end()) -
      bytes.begin());
}

Bytes Prefix(Bytes bytes, size_t size) {
  bytes.resize(size);
  return bytes;
}

TEST(Jpeg, DecodesBaselineAndProgressive) {
  for (const JpegKind kind : {JpegKind::kBaseline, JpegKind::kProgressive}) {
    const Outcome outcome = DecodeJpeg(streams::Jpeg(kWidth, kHeight, kind));
    EXPECT_EQ(outcome.error, "");
    EXPECT_LE(LargestDifference(outcome.rgba, Gradient()), 6);
  }
}

TEST(Jpeg, SpreadsGreyOverTheChannels) {
  const Outcome outcome =
      DecodeJpeg(streams::Jpeg(kWidth, kHeight, JpegKind::kGrey));
  const uint8_t grey = outcome.rgba[0];
  EXPECT_NEAR(grey, 0.299 * 40 + 0.587 * 60 + 0.114 * 200, 2);
  EXPECT_THAT(Prefix(outcome.rgba, 4), ElementsAre(grey, grey, grey, 255));
}

TEST(Jpeg, RefusesCmykAndArithmeticCoding) {
  EXPECT_THAT(DecodeJpeg(streams::Jpeg(kWidth, kHeight, JpegKind::kCmyk)).error,
              HasSubstr("color conversion"));
  EXPECT_EQ(
      DecodeJpeg(streams::Jpeg(kWidth, kHeight, JpegKind::kArithmetic)).error,
      "arithmetic coding is not read");
}

TEST(Jpeg, CapsTheScans) {
  EXPECT_EQ(DecodeJpeg(streams::JpegWithScans(kWidth, kHeight, 100)).error, "");
  EXPECT_EQ(DecodeJpeg(streams::JpegWithScans(kWidth, kHeight, 101)).error,
            "it has over 100 scans");
}

TEST(Jpeg, CapsTheMemory) {
  constexpr uint32_t kSide = 0x3800;  // 588 MiB of coefficients at 4:2:0.
  Bytes stream = streams::Jpeg(kWidth, kHeight, JpegKind::kProgressive);
  const size_t frame = Find(stream, {0xFF, 0xC2});
  for (const size_t field : {frame + 5, frame + 7}) {
    stream.at(field) = kSide >> 8;
    stream.at(field + 1) = 0;
  }
  EXPECT_EQ(DecodeStream(Compression::kJpeg, stream, kSide, kSide).error,
            "it needs over 512 MiB of memory");
}

TEST(Jpeg, FailsInSilenceWhereLibjpegWouldOnlyWarn) {
  const Bytes whole = streams::Jpeg(kWidth, kHeight);
  Bytes early_end = Prefix(whole, whole.size() - 20);
  early_end.insert(early_end.end(), {0xFF, 0xD9});
  ::testing::internal::CaptureStderr();
  EXPECT_THAT(DecodeJpeg(early_end).error, HasSubstr("Corrupt JPEG data"));
  for (size_t size = 0; size < whole.size(); ++size) {
    EXPECT_NE(DecodeJpeg(Prefix(whole, size)).error, "") << size;
  }
  EXPECT_EQ(::testing::internal::GetCapturedStderr(), "");
}

TEST(Png, DecodesExactly) {
  const Bytes rgba = streams::GradientRgba(kWidth, kHeight, /*alpha=*/true);
  for (const bool interlaced : {false, true}) {
    const Outcome outcome = DecodePng(
        streams::Png(kWidth, kHeight, rgba, {.interlaced = interlaced}));
    EXPECT_EQ(outcome.error, "");
    EXPECT_EQ(outcome.rgba, rgba);
  }
}

TEST(Png, AppliesTransparencyAndRefusesItDamaged) {
  Bytes stream = streams::IndexedPng();
  EXPECT_THAT(DecodeStream(Compression::kPng, stream, 2, 1).rgba,
              ElementsAre(255, 0, 0, 255, 0, 0, 255, 128));
  stream.at(Find(stream, {'t', 'R', 'N', 'S'}) + 4) ^= 1;
  EXPECT_THAT(DecodeStream(Compression::kPng, stream, 2, 1).error,
              HasSubstr("checksum"));
}

TEST(Png, NeverInflatesMetadata) {
  // libspng would refuse this text as too long.
  EXPECT_EQ(DecodePng(streams::Png(kWidth, kHeight, Gradient(),
                                   {.text_size = 9 << 20}))
                .error,
            "");
}

TEST(Png, ChecksTheLastChecksumOfThePixels) {
  Bytes stream = streams::Png(kWidth, kHeight, Gradient());
  stream.at(Find(stream, {'I', 'E', 'N', 'D'}) - 5) ^= 1;
  EXPECT_THAT(DecodePng(stream).error, HasSubstr("checksum"));
}

TEST(Png, RefusesEveryTruncation) {
  const Bytes whole = streams::Png(kWidth, kHeight, Gradient());
  // The constant checksum of IEND says nothing about the picture.
  for (size_t size = 0; size < whole.size() - 4; ++size) {
    EXPECT_NE(DecodePng(Prefix(whole, size)).error, "") << size;
  }
}

TEST(Embedded, RefusesAnotherSizeBeforeDecoding) {
  for (const auto& [width, height] :
       {std::pair(20U, 18U), std::pair(21U, 19U)}) {
    const Bytes png =
        streams::Png(width, height, streams::GradientRgba(width, height));
    for (const Outcome& outcome :
         {DecodeJpeg(streams::Jpeg(width, height)), DecodePng(png)}) {
      EXPECT_THAT(outcome.error, HasSubstr("but the header says 21 x 18"));
      EXPECT_THAT(outcome.rgba, ::testing::Each(0xAA));
    }
  }
}

TEST(Embedded, NeverGuessesTheFormat) {
  const Bytes png = streams::Png(kWidth, kHeight, Gradient());
  EXPECT_THAT(DecodeJpeg(png).error, HasSubstr("Not a JPEG"));
  EXPECT_THAT(DecodePng(streams::Jpeg(kWidth, kHeight)).error,
              HasSubstr("signature"));
  EXPECT_THAT(DecodeStream(Compression::kRle8, png).error,
              HasSubstr("neither"));
}

Bytes Convert(ProfileKind kind, Bytes bgr) {
  IccProfileConverter()
      .Open(streams::Profile(kind))
      .value()
      ->Apply(absl::MakeSpan(bgr));
  return bgr;
}

std::string ProfileError(const Bytes& profile) {
  return std::string(IccProfileConverter().Open(profile).status().message());
}

TEST(Icc, ConvertsToSrgb) {
  EXPECT_THAT(Convert(ProfileKind::kSrgb, {10, 128, 250}),
              ElementsAre(10, 128, 250));
  // 1.055 * (128 / 255) ^ (1 / 2.4) - 0.055 is 188 / 255.
  EXPECT_THAT(Convert(ProfileKind::kLinear, {128, 128, 128}),
              ElementsAre(188, 188, 188));
  EXPECT_LE(
      LargestDifference(Convert(ProfileKind::kRedGreenSwapped, {0, 0, 255}),
                        {0, 255, 0}),
      1);
}

TEST(Icc, ConvertsEveryPixelOfALongRow) {
  const size_t size = 3 * ((size_t{1} << 20) + 5);
  EXPECT_TRUE(Convert(ProfileKind::kLinear, Bytes(size, 128)) ==
              Bytes(size, 188));
}

TEST(Icc, RefusesWhatIsNotAnRgbProfile) {
  for (const ProfileKind kind :
       {ProfileKind::kGrey, ProfileKind::kDeviceLink}) {
    EXPECT_EQ(ProfileError(streams::Profile(kind)),
              "it does not describe RGB pixels");
  }
  EXPECT_EQ(ProfileError({}), "it is empty");
  EXPECT_THAT(ProfileError(Bytes(200, 'x')), HasSubstr("signature"));
  EXPECT_NE(ProfileError(Prefix(streams::Profile(ProfileKind::kSrgb), 300)),
            "");
}

TEST(Icc, CapsTheSize) {
  const Bytes profile = streams::Profile(ProfileKind::kSrgb);
  EXPECT_EQ(ProfileError(Prefix(profile, ProfileConverter::kMaxProfileSize)),
            "");
  EXPECT_EQ(
      ProfileError(Prefix(profile, ProfileConverter::kMaxProfileSize + 1)),
      "it is too large");
}

TEST(Icc, GivesTheCauseOfADamagedCurve) {
  Bytes profile = streams::Profile(ProfileKind::kLinear);
  profile.at(Find(profile, {'p', 'a', 'r', 'a'})) = 0x1B;
  EXPECT_THAT(ProfileError(profile), HasSubstr("link the profiles"));
}

TEST(Icc, LeavesTheGlobalHandlerAlone) {
  static int calls;
  calls = 0;
  cmsSetLogErrorHandler(
      [](cmsContext, cmsUInt32Number, const char*) { ++calls; });
  const Bytes junk(200, 'x');
  EXPECT_NE(ProfileError(junk), "");
  EXPECT_EQ(calls, 0);
  EXPECT_EQ(cmsOpenProfileFromMem(junk.data(), 200), nullptr);
  EXPECT_GT(calls, 0);
  cmsSetLogErrorHandler(nullptr);
}

}  // namespace
}  // namespace bmpsan

// Streams and profiles that are costly are refused, and flat ones are not.

#include "bmpsan/codecs.h"
#include "costly_streams.h"
#include "gtest/gtest.h"
#include "support/expect.h"
#include "support/windows_icon.h"

namespace bmpsan::test {
namespace {

using streams::CurveStage;
using streams::ProfileOfStages;

Report CheckWithCodecs(const Bytes& file, std::optional<uint32_t> member = {}) {
  Options options = {.ico = true,
                     .embedded_decoder = &JpegAndPngDecoder(),
                     .profile_converter = &IccProfileConverter()};
  options.member = member;
  return Check(MemorySource(file), options).value();
}

Bytes FileOfStream(Compression format, uint32_t side, const Bytes& stream) {
  Bitmap bitmap = HeadersOf({40, 0, format}, side, side);
  bitmap.data = stream;
  return Build(bitmap).bytes;
}

std::string Refusal(const Bytes& profile) {
  return std::string(IccProfileConverter().Open(profile).status().message());
}

TEST(CostlyStream, PassesIfItIsFlatAndWritten) {
  // Their pixels cost more than the free steps, so the output has to pay.
  constexpr uint32_t kSide = 1400;
  const Bytes png = streams::FlatPng(kSide, kSide);
  EXPECT_EQ(CheckWithCodecs(FileOfStream(kPng, kSide, png)).verdict, kValid);
  EXPECT_EQ(CheckWithCodecs(
                FileOfStream(kJpeg, kSide, streams::FlatJpeg(kSide, kSide, 3)))
                .verdict,
            kValid);
  const Bytes dropped =
      SharingArray(HeadersOf({40, 0, kPng}, kSide, kSide), 1, png);
  EXPECT_NE(CheckWithCodecs(dropped, 0).Find(kLimitWork), nullptr);
}

TEST(CostlyStream, PassesIfItIsTheTallestJpeg) {
  Bitmap bitmap = HeadersOf({40, 0, kJpeg}, 1, 65'500);
  bitmap.data = streams::FlatJpeg(1, 65'500, 2);
  EXPECT_EQ(CheckWithCodecs(Build(bitmap).bytes).verdict, kValid);
}

TEST(CostlyStream, PaysForEachScanButNotForAThumbnails) {
  const auto shared = [](const Bytes& jpeg) {
    return CheckWithCodecs(
        SharingArray(HeadersOf({40, 0, kJpeg}, 512, 512), 3, jpeg), 0);
  };
  EXPECT_NE(shared(streams::FlatJpeg(512, 512, 10)).Find(kLimitWork), nullptr);
  Bytes jpeg = streams::FlatJpeg(512, 512, 1);
  Bytes segment = Repeated({0xFF, 0xDA, 0, 2}, 256);
  segment[1] = 0xE1;
  segment[3] = 254;
  jpeg.insert(jpeg.begin() + 2, segment.begin(), segment.end());
  EXPECT_TRUE(shared(jpeg).accepted());
}

TEST(CostlyStream, IsRefusedForItsEmptyBlocks) {
  const auto checked = [](size_t blocks) {
    return CheckWithCodecs(
        FileOfStream(kPng, 1, streams::PngOfEmptyBlocks(blocks)));
  };
  EXPECT_EQ(checked(1020).verdict, kValid);
  EXPECT_EQ(checked(1024).diagnostics.at(0).message,
            "the embedded picture does not decode: its image data is cut into "
            "over 1024 blocks");
}

TEST(CostlyIcon, MayHaveAPngOfEachSize) {
  std::vector<IconMember> members;
  for (uint32_t side = 4; side <= 256; side += 4) {
    members.push_back({{.width = side,
                        .height = side,
                        .data = streams::FlatPng(side, side)}});
  }
  EXPECT_EQ(CheckWithCodecs(BuildIco(members).bytes).verdict, kValid);
}

TEST(CostlyIcon, PaysOnceForAProfileThatRepeats) {
  std::vector<Bytes> profiles(64,
                              streams::Profile(streams::ProfileKind::kLinear));
  const Report same = CheckWithCodecs(streams::IconWithProfiles(profiles));
  ASSERT_NE(same.Find(kProfileApplied), nullptr);
  EXPECT_EQ(same.Find(kProfileApplied)->count, 64U);
  for (uint8_t i = 0; i < 64; ++i) profiles[i][35] = i;  // The time of making.
  EXPECT_NE(
      CheckWithCodecs(streams::IconWithProfiles(profiles)).Find(kLimitWork),
      nullptr);
}

TEST(CostlyProfile, HasEachCapAtItsEdge) {
  EXPECT_EQ(Refusal(ProfileOfStages(8, CurveStage(3, 16))), "");
  EXPECT_EQ(Refusal(ProfileOfStages(9, CurveStage(3, 1))),
            "it has over 8 stages");
  EXPECT_EQ(Refusal(ProfileOfStages(1, CurveStage(3, 17))),
            "it has over 16 segments in a curve");
  EXPECT_EQ(Refusal(ProfileOfStages(1, CurveStage(5, 1))),
            "it has over 4 channels in a stage");
}

TEST(CostlyProfile, HasACapOnTheSumOfItsMemory) {
  const Bytes table = streams::TableStage(65);  // 3 MiB.
  EXPECT_EQ(Refusal(ProfileOfStages(1, table)), "");
  for (const uint32_t stages : {3U, 4U, 8U}) {
    EXPECT_EQ(Refusal(ProfileOfStages(stages, table)),
              "it needs over 32 MiB of memory");
  }
}

}  // namespace
}  // namespace bmpsan::test

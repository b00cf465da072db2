// Which profiles the core takes for sRGB, against what Little CMS does by them.

#include <algorithm>
#include <cstdlib>
#include <string_view>

#include "bmpsan/codecs.h"
#include "gtest/gtest.h"
#include "streams.h"
#include "support/expect.h"

namespace bmpsan::test {
namespace {

using streams::ProfileKind;

// With no converter, only a profile that is taken for sRGB passes as valid.
bool IsTakenForSrgb(const Bytes& profile) {
  Bitmap bitmap = MakeBitmap({124, 24}, 2, 2);
  bitmap.profile = profile;
  return Check(MemorySource(Build(bitmap).bytes)).value().verdict == kValid;
}

// The most that Little CMS moves a value, in 4,096 colours.
int MostMovedBy(const Bytes& profile) {
  Bytes before;
  for (int i = 0; i < 16 * 16 * 16; ++i) {
    for (const int shift : {0, 4, 8}) {
      before.push_back(static_cast<uint8_t>(17 * (i >> shift & 15)));
    }
  }
  Bytes after = before;
  IccProfileConverter().Open(profile).value()->Apply(absl::MakeSpan(after));
  int most = 0;
  for (size_t i = 0; i < before.size(); ++i) {
    most = std::max(most, std::abs(before[i] - after[i]));
  }
  return most;
}

size_t OffsetOfText(const Bytes& profile, std::string_view text) {
  return std::string(profile.begin(), profile.end()).find(text);
}

TEST(Srgb, IsKnownInEachFormAndLeavesThePixelsExact) {
  for (const ProfileKind kind :
       {ProfileKind::kSrgb, ProfileKind::kSrgbWithOffsets,
        ProfileKind::kSampledSrgb}) {
    Bitmap bitmap = MakeBitmap({124, 24});
    bitmap.profile = streams::Profile(kind);
    EXPECT_LE(MostMovedBy(streams::Profile(kind)), 1);
    for (const Options& options :
         {Options{}, Options{.profile_converter = &IccProfileConverter()}}) {
      ExpectThat(bitmap, options)
          .Is(kValid, {kHeaderFieldIgnored})
          .Shows(bitmap);
    }
  }
}

TEST(Srgb, IsNotSeenInAProfileThatMovesColours) {
  for (const ProfileKind kind :
       {ProfileKind::kGamma22, ProfileKind::kLinear,
        ProfileKind::kRedGreenSwapped, ProfileKind::kSrgbWithLookupTable}) {
    EXPECT_GT(MostMovedBy(streams::Profile(kind)), 4);
    EXPECT_FALSE(IsTakenForSrgb(streams::Profile(kind)));
  }
}

TEST(Srgb, IsNotSeenBesideATagThatAReaderMightPrefer) {
  const auto with_tag = [](std::string_view tag) {
    Bytes profile = streams::Profile(ProfileKind::kSrgb);
    std::ranges::copy(tag, &profile.at(OffsetOfText(profile, "cprt")));
    return profile;
  };
  EXPECT_TRUE(IsTakenForSrgb(with_tag("B2A0")));
  for (const char* tag : {"A2B0", "A2B1", "A2B2", "D2B0", "cicp", "gTRC"}) {
    EXPECT_FALSE(IsTakenForSrgb(with_tag(tag))) << tag;
  }
}

TEST(Srgb, SurvivesOnlyTheChangesThatMoveNoColour) {
  const Bytes srgb = streams::Profile(ProfileKind::kSrgb);
  int taken = 0;
  // From the first colorant to the end of the curve.
  const size_t end = OffsetOfText(srgb, "para") + 32;
  for (size_t at = end - 32 - 60; at < end; ++at) {
    for (const int bit : {2, 16, 128}) {
      Bytes changed = srgb;
      changed[at] ^= static_cast<uint8_t>(bit);
      if (!IsTakenForSrgb(changed)) continue;
      ++taken;
      EXPECT_LE(MostMovedBy(changed), 3) << at << " " << bit;
    }
  }
  EXPECT_GT(taken, 20);
}

}  // namespace
}  // namespace bmpsan::test

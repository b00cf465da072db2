// Colour profiles, with a converter that stands in for a real one.

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <memory>

#include "bmpsan/extensions.h"
#include "gtest/gtest.h"
#include "support/expect.h"

namespace bmpsan::test {
namespace {

// Its profiles have one byte after their header, which it XORs into every
// channel.
class XorConverter final : public ProfileConverter {
 public:
  absl::StatusOr<std::unique_ptr<ColourTransform>> Open(
      absl::Span<const uint8_t> profile) const override {
    EXPECT_LE(profile.size(), kMaxProfileSize);
    if (profile.back() == '$') return absl::ResourceExhaustedError("costly");
    if (profile.size() != RgbProfile().size() + 1) {
      return absl::InvalidArgumentError("bad\n\xFF size");
    }
    return std::make_unique<Transform>(profile.back());
  }

 private:
  class Transform final : public ColourTransform {
   public:
    explicit Transform(uint8_t key) : key_(key) {}
    void Apply(absl::Span<uint8_t> bgr) override {
      EXPECT_EQ(bgr.size() % 3, 0U);
      for (uint8_t& channel : bgr) channel ^= key_;
    }

   private:
    uint8_t key_;
  };
};

const XorConverter kXorConverter;

Bitmap WithProfile(const Bytes& profile, const Form& form = {124}) {
  Bitmap bitmap = MakeBitmap(form);
  bitmap.profile = profile;
  return bitmap;
}

TEST(Profile, IsDroppedAndIsNoTrailer) {
  for (const Form& form : {Form{124}, Form{124, 8, kRle8}}) {
    const Bitmap bitmap = WithProfile(Bytes(200, 7), form);
    ExpectThat(bitmap).Is(kRepairable, {kProfileDropped}).Shows(bitmap);
  }
}

TEST(Profile, MayLieBeforeThePixels) {
  Bitmap bitmap = WithProfile({});
  bitmap.gap = Bytes(200, 7);
  const File file =
      Build(bitmap).Put(70, ToBytes("DEBM")).Set("bV5ProfileData", 124);
  ExpectThat(file.Set("bV5ProfileSize", 200))
      .Is(kRepairable, {kProfileDropped})
      .Shows(bitmap);
  ExpectThat(file.Set("bV5ProfileSize", 190))
      .Is(kRepairable, {kGapBeforePixels, kProfileDropped})
      .At(138 + 190, 10);
}

TEST(Profile, DoesNotHideTheBytesAfterIt) {
  const File file = Build(WithProfile(Bytes(200, 7))).Add("bV5ProfileSize", -9);
  ExpectThat(file)
      .Is(kRepairable, {kTrailingData, kProfileDropped})
      .At(file.bytes.size() - 9, 9);
}

TEST(Profile, ThatIsLinkedIsNeverOpened) {
  Bitmap bitmap = WithProfile(ToBytes("a.icc"));
  bitmap.profile_linked = true;
  ExpectThat(bitmap, {.profile_converter = &kXorConverter})
      .Is(kRepairable, {kProfileLinked})
      .Mentions("\"a.icc\"")
      .Shows(bitmap);
  ExpectThat(Build(bitmap).Add("bV5ProfileSize", 1))
      .Has(kRepairable, kProfileLinked)
      .Mentions("\"\"");
}

TEST(Profile, MustLieInTheFile) {
  const Bitmap bitmap = WithProfile({1});
  const File file = Build(bitmap);
  for (const File& bad :
       {file.Add("bV5ProfileData", 1), file.Add("bV5ProfileSize", 1),
        file.Set("bV5ProfileData", 0xFFFFFFFF),
        file.Set("bV5ProfileSize", 0xFFFFFFFF)}) {
    ExpectThat(bad, {.profile_converter = &kXorConverter})
        .Has(kRepairable, kProfileOutOfBounds)
        .Shows(bitmap);
  }
}

TEST(Profile, IsAppliedOnRequestToEveryKindOfPicture) {
  for (const Form& form :
       {Form{124}, Form{124, 4}, Form{124, 8, kRle8}, Form{124, 16},
        Form{124, 32, kBitfields, kMasks8888}}) {
    SCOPED_TRACE(NameOf(form));
    const Bitmap bitmap = WithProfile(RgbProfile("\x55"), form);
    Picture converted = Shown(bitmap);
    for (Colour& colour : converted.pixels) {
      for (uint8_t* channel : {&colour.red, &colour.green, &colour.blue}) {
        *channel ^= 0x55;
      }
    }
    ExpectThat result(bitmap, {.profile_converter = &kXorConverter});
    result.Is(kValid, {kProfileApplied}).Shows(converted);
    EXPECT_EQ(std::ranges::count(result.report().output.value().changes,
                                 Change::kColoursConverted),
              1);
  }
}

TEST(Profile, IsAppliedUnderAFourthByteOfZero) {
  Bitmap bitmap = {{124, 32}, 2, 1, {0x00102030, 0x80102030}};
  bitmap.profile = RgbProfile("\1");
  EXPECT_EQ(ExpectThat(bitmap, {.profile_converter = &kXorConverter}).rgba(),
            (Bytes{0x11, 0x21, 0x31, 0, 0x11, 0x21, 0x31, 0x80}));
}

TEST(Profile, ThatTheConverterRefusesIsDropped) {
  const Bitmap bitmap = WithProfile(RgbProfile("12"));
  ExpectThat(bitmap, {.profile_converter = &kXorConverter})
      .Is(kRepairable, {kProfileDropped})
      .Mentions("size")
      .Shows(bitmap);
}

TEST(Profile, ThatIsNotAppliedRefusesTheFileUnlessItIsSalvaged) {
  const Bitmap bitmap = WithProfile(RgbProfile("1"));
  ExpectThat(bitmap).Is(kRejected, {kProfileNotApplied}).Mentions("sandbox");
  ExpectThat(bitmap,
             {.apply_profile = false, .profile_converter = &kXorConverter})
      .Is(kRejected, {kProfileNotApplied})
      .Mentions("--apply-profile=false");
  ExpectThat(WithProfile(RgbProfile("$")),
             {.profile_converter = &kXorConverter})
      .Is(kRejected, {kProfileNotApplied})
      .Mentions("costly");
  ExpectThat(bitmap, kSalvage)
      .Is(kSalvaged, {kProfileNotApplied})
      .Shows(bitmap);
}

TEST(Profile, ReachesTheConverterUpToTheCap) {
  const Options options = {.profile_converter = &kXorConverter,
                           .band_size = 1 << 16};
  Bytes profile = RgbProfile();
  profile.resize(ProfileConverter::kMaxProfileSize);
  ExpectThat(WithProfile(profile), options)
      .Is(kRepairable, {kProfileDropped})
      .Mentions("bad");
  profile.push_back(0);
  ExpectThat(WithProfile(profile), options)
      .Is(kRejected, {kProfileNotApplied})
      .Mentions("4 MiB");
}

TEST(Profile, OfACalibratedHeaderIsSaidToMatterToSomeReaders) {
  ExpectThat(Build(MakeBitmap({108})).Put(70, {0, 0, 0, 0, 1}))
      .Is(kValid, {kHeaderFieldIgnored})
      .Mentions("Firefox and GIMP apply it");
}

TEST(Profile, CannotBeEmpty) {
  ExpectThat(Build(WithProfile({1})).Set("bV5ProfileSize", 0))
      .Has(kRepairable, kProfileOutOfBounds)
      .Blames("bV5ProfileSize");
}

TEST(Profile, ThatStartsAtTheEndOfTheFileHasAWrongOffset) {
  ExpectThat(Build(WithProfile({1, 2})).Add("bV5ProfileData", 2))
      .Has(kRepairable, kProfileOutOfBounds)
      .Blames("bV5ProfileData");
}

TEST(Profile, IsNotSoughtUnderAHeaderThatCannotLocateOne) {
  for (const uint32_t header_size : {108U, 240U}) {
    ExpectThat(Build(MakeBitmap({header_size})).Put(70, ToBytes("DEBM")))
        .Is(kValid, {kHeaderFieldIgnored});
  }
}

TEST(Profile, CannotStartInTheHeader) {
  ExpectThat(Build(WithProfile({1})).Set("bV5ProfileData", 123))
      .Has(kRepairable, kProfileOutOfBounds)
      .Blames("bV5ProfileData", 123);
}

TEST(Profile, InsideThePixelsDoesNotChangeWhatFollowsThem) {
  Bitmap bitmap = WithProfile({});
  bitmap.trailer = {0, 0};
  const File file =
      Build(bitmap).Put(70, ToBytes("DEBM")).Set("bV5ProfileSize", 4);
  for (const int64_t offset : {124 + 8, 124 + 420 - 4}) {
    ExpectThat(file.Set("bV5ProfileData", offset))
        .Is(kRepairable, {kAlignmentPadding, kProfileOutOfBounds})
        .At(138 + 420, 2);
  }
}

}  // namespace
}  // namespace bmpsan::test

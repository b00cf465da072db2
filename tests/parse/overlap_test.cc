// No byte is read as two parts of one picture.

#include <algorithm>
#include <cstdint>
#include <vector>

#include "gtest/gtest.h"
#include "support/expect.h"
#include "support/windows_icon.h"

namespace bmpsan::test {
namespace {

// Only the signature of an ICC profile, among bytes that would show if they
// were read as a mask or as pixels.
Bytes SignedProfile(size_t size = 400) {
  Bytes profile(size, 0x5A);
  std::ranges::copy(ToBytes("acsp"), profile.begin() + 36);
  return profile;
}

IconMember MemberBeforeProfile(uint32_t bits) {
  IconMember member = {MakeBitmap({124, bits})};
  member.colour.profile = SignedProfile();
  return member;
}

// Whatever the profile means for the verdict, this gives the picture.
const Options kSalvageIcon = {.salvage = true, .ico = true};

TEST(IconProfile, InPlaceOfTheMaskLeavesThePictureOpaque) {
  for (const uint32_t bits : {1U, 4U, 8U, 16U, 24U, 32U}) {
    SCOPED_TRACE(bits);
    const IconMember member = MemberBeforeProfile(bits);
    ExpectThat result(BuildIco({member}), kSalvageIcon);
    result.Lacks(kIconEntryMismatch).Lacks(kPixelsTruncated);
    // At 32 bits no mask is needed.
    EXPECT_EQ(result.report().Find(kIconMaskShort) != nullptr, bits < 32);
    EXPECT_TRUE(SameBytes(result.rgba(), ToRgba(Shown(member))));
  }
}

TEST(IconProfile, MayFollowTheMaskOrCutItShort) {
  // The mask has 28 bytes. These lie between the rows and the profile.
  const auto with_mask = [](const Bytes& mask) {
    IconMember member = MemberBeforeProfile(24);
    Bytes& profile = member.colour.profile;
    profile.insert(profile.begin(), mask.begin(), mask.end());
    const auto size = static_cast<int64_t>(mask.size());
    return BuildIco({member})
        .Add("bV5ProfileData", size)
        .Add("bV5ProfileSize", -size);
  };
  ExpectThat whole(with_mask(Bytes(28, 0xFF)), kSalvageIcon);
  whole.Lacks(kIconMaskShort).Lacks(kIconEntryMismatch);
  EXPECT_EQ(whole.rgba(), Bytes(size_t{19} * 7 * 4, 0));

  const ExpectThat clear(with_mask(Bytes(21, 0)), kSalvageIcon);
  EXPECT_NE(clear.report().Find(kIconMaskShort), nullptr);
  ExpectThat(with_mask(Bytes(21, 0xFF)), {.ico = true})
      .Has(kRejected, kPixelsTruncated);
}

TEST(IconMask, IsNeverTheNextMember) {
  const IconMember maskless = {MakeBitmap({40, 24}, 16, 16)};
  for (const IconMember& next :
       {MakeIconMember(24, 20, 20), MakePngMember(20, 20)}) {
    ExpectThat(BuildIco({maskless, next, MakeIconMember(8, 8, 8)})
                   .Add("dwBytesInRes", 64),
               {.ico = true})
        .Has(kRejected, kPixelsTruncated)
        .Mentions("the pixel data ends after 0 of 16 rows");
  }
}

TEST(ProfileInThePixels, EndsThemIfItIsReallyThere) {
  for (const Form& form : {Form{124, 24}, Form{124, 8, kRle8},
                           Form{124, 4, kRle4}, Form{124, 1, kHuffman}}) {
    SCOPED_TRACE(NameOf(form));
    Bitmap bitmap = MakeBitmap(form);
    const File whole = Build(bitmap);
    const Region pixels = whole.Find(Part::kPixels);
    const File cut = whole.Truncate(pixels.offset + pixels.length / 2);
    bitmap.data = Bytes(&cut.bytes[pixels.offset], &cut.bytes.back() + 1);
    bitmap.profile = SignedProfile();
    const File file =
        Build(bitmap).Set("biSizeImage", static_cast<int64_t>(pixels.length));
    ExpectThat(file).Has(kRejected, kPixelsTruncated);
    EXPECT_TRUE(SameBytes(ExpectThat(file, kSalvage).rgba(),
                          ExpectThat(cut, kSalvage).rgba()));
  }
}

TEST(ProfileInThePixels, OrInThePaletteIsOtherwiseNotRead) {
  for (const Form& form : {Form{124, 24}, Form{124, 4}, Form{124, 8, kRle8}}) {
    const Bitmap bitmap = MakeBitmap(form);
    const File file =
        Build(bitmap).Put(70, ToBytes("DEBM")).Set("bV5ProfileSize", 40);
    const auto last = static_cast<int64_t>(file.bytes.size()) - 14 - 40;
    for (const int64_t offset : {int64_t{124}, last}) {
      ExpectThat(file.Set("bV5ProfileData", offset))
          .Is(kRepairable, {kProfileOutOfBounds})
          .Blames("bV5ProfileData", offset)
          .Shows(bitmap);
    }
  }
}

TEST(ProfileInThePalette, EndsItIfItIsReallyThere) {
  Bitmap bitmap = MakeBitmap({124, 4});
  bitmap.palette.resize(4);
  bitmap.gap = SignedProfile();
  const File file = Build(bitmap)
                        .Set("biClrUsed", 0)
                        .Put(70, ToBytes("DEBM"))
                        .Set("bV5ProfileData", 124 + 16)
                        .Set("bV5ProfileSize", 400);
  ExpectThat result(file, kSalvage);
  EXPECT_NE(result.report().Find(kPaletteTruncated), nullptr);
  EXPECT_NE(result.report().Find(kIndexOutOfRange), nullptr);
}

TEST(Os2Icon, CannotShareBytesBetweenItsMaskAndItsColours) {
  const File file = Build(MakeIcon(Container::kColourIcon, {40, 4}));
  const auto mask = static_cast<int64_t>(file.Get("bfOffBits", 0));
  const auto colour = static_cast<int64_t>(file.Get("bfOffBits", 1));
  for (const File& shared :
       {file.Set("bfOffBits", mask, 1), file.Set("bfOffBits", colour - 4, 1),
        file.Set("bfOffBits", colour + 4, 0)}) {
    ExpectThat(shared).Has(kRejected, kPixelsTruncated);
  }
  // The mask begins in the last entries of the colours' palette.
  ExpectThat(file.Add("bfOffBits", -8, 0)).Has(kRepairable, kPaletteTruncated);
}

TEST(ArrayMember, HasNoPaletteEntryInTheNextHeader) {
  Bitmap first = MakeBitmap({40, 4});
  first.palette.resize(4);
  const File file = Build(std::vector<Member>{first, MakeBitmap({}, 1, 1)});
  ExpectThat(file.Set("biClrUsed", 16))
      .Has(kRepairable, kPaletteTruncated)
      .Blames("biClrUsed", 4, 16)
      .Shows(first);
}

}  // namespace
}  // namespace bmpsan::test

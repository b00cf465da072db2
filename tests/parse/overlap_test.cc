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

TEST(IconProfile, MayBeLeftOutOfTheEntryButExcusesNoOtherLength) {
  const File file = BuildIco({MemberBeforeProfile(24)});
  ExpectThat(file.Add("dwBytesInRes", -400), {.ico = true})
      .Is(kRepairable, {kIconMaskShort, kProfileDropped});
  ExpectThat(file.Add("dwBytesInRes", -399), {.ico = true})
      .Has(kRepairable, kIconEntryMismatch);
  // It ends with the entry, but in the rows.
  ExpectThat(BuildIco({{MakeBitmap({124, 32})}})
                 .Put(22 + 56, ToBytes("DEBM"))
                 .Set("bV5ProfileData", 124)
                 .Set("bV5ProfileSize", 40)
                 .Set("dwBytesInRes", 164),
             {.ico = true})
      .Has(kRepairable, kIconEntryMismatch);
}

TEST(IconProfile, ShowsWhereRowsEndWhoseHeightIsNotDoubled) {
  IconMember member = MemberBeforeProfile(24);
  member.height_not_doubled = true;
  const File file = BuildIco({member});
  ExpectThat(file, {.ico = true}).Has(kRejected, kIconLayoutWrong);
  // One that lies outside the member shows nothing.
  ExpectThat(file.Truncate(file.bytes.size() - 400).Add("bV5ProfileData", 1),
             {.ico = true})
      .Has(kRejected, kIconLayoutWrong);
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

TEST(ProfileInThePixels, IsReallyThereOnlyIfItHoldsItsSignature) {
  const File file = Build(MakeBitmap({124, 24}))
                        .Put(70, ToBytes("DEBM"))
                        .Put(138 + 60, SignedProfile(40))
                        .Set("bV5ProfileData", 124 + 60);
  ExpectThat(file.Set("bV5ProfileSize", 40)).Has(kRejected, kPixelsTruncated);
  ExpectThat(file.Set("bV5ProfileSize", 39))
      .Has(kRepairable, kProfileOutOfBounds);
}

TEST(ProfileInThePixels, IsNotReadWhereAStreamOfUnknownLengthBegins) {
  const Bitmap bitmap = MakeBitmap({124, 8, kRle8});
  ExpectThat(Build(bitmap)
                 .Put(70, ToBytes("DEBM"))
                 .Set("biSizeImage", 0)
                 .Set("bV5ProfileData", 124 + 1024)
                 .Set("bV5ProfileSize", 40))
      .Has(kRepairable, kProfileOutOfBounds)
      .Shows(bitmap);
}

TEST(ProfileAfterThePixels, IsNoPartOfAPaletteThatTheOffsetCutsShort) {
  Bitmap bitmap = MakeBitmap({124, 8});
  bitmap.palette.resize(4);
  for (uint64_t& sample : bitmap.samples) sample %= 4;
  bitmap.profile = Bytes(8, 1);
  ExpectThat(Build(bitmap).Set("biClrUsed", 0))
      .Is(kRepairable, {kPaletteTruncated, kProfileDropped})
      .Blames("bfOffBits", 4, 256);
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
  // Where both begin at one place, the colours get the bytes.
  ExpectThat(file.Set("bfOffBits", colour, 0))
      .Has(kRejected, kPixelsTruncated)
      .Times(1)
      .Mentions("0 of 14 rows");
  // The mask begins in the last entries of the colours' palette.
  ExpectThat(file.Add("bfOffBits", -8, 0)).Has(kRepairable, kPaletteTruncated);
}

TEST(Os2Icon, HasColoursThatEndWhereACompressedMaskBegins) {
  Icon icon = MakeIcon(Container::kColourIcon, {64, 4});
  icon.mask.form.compression = kHuffman;
  const File file = Build(icon);
  const auto colour = static_cast<int64_t>(file.Get("bfOffBits", 1));
  const Headers headers =
      Probe(MemorySource(file.Set("bfOffBits", colour + 24).bytes)).value();
  EXPECT_EQ(std::ranges::count(headers.diagnostics, kPixelsTruncated,
                               &Diagnostic::code),
            1);
}

TEST(ArrayMember, HasNoPaletteEntryInTheNextHeader) {
  Bitmap first = MakeBitmap({40, 4});
  first.palette.resize(4);
  const File file = Build(std::vector<Member>{first, MakeBitmap({}, 1, 1)});
  ExpectThat(file.Set("biClrUsed", 16))
      .Has(kRepairable, kPaletteTruncated)
      .Blames("biClrUsed", 4, 16)
      .Mentions("the next part of the file")
      .Shows(first);
}

TEST(IconPalette, HasNoEntryInTheNextMember) {
  const File file =
      BuildIco({MakeIconMember(32, 1, 1), MakeIconMember(32, 2, 2)});
  for (const int64_t entries : {3, 1000}) {
    ExpectThat(file.Set("biClrUsed", entries), {.ico = true})
        .Lacks(kIconLayoutWrong)
        .Has(kRejected, kPaletteTruncated)
        .Blames("biClrUsed", 2, entries);
  }
}

}  // namespace
}  // namespace bmpsan::test

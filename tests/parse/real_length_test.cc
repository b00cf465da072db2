// Files whose stated lengths and offsets agree with their headers, and whose
// real length shows another layout.

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <vector>

#include "gtest/gtest.h"
#include "support/expect.h"
#include "support/windows_icon.h"

namespace bmpsan::test {
namespace {

size_t StridePaddedByWidth(uint32_t width, uint32_t bits) {
  return size_t{width} * bits / 8 + (4 - width % 4) % 4;
}

// The icon, and the same with the lengths that correct rows would have.
std::vector<File> IconsWithStride(IconMember member, size_t stride) {
  const File correct = BuildIco({member});
  member.colour.stride = stride;
  const File honest = BuildIco({member});
  File claiming = honest;
  for (const char* field : {"dwBytesInRes", "biSizeImage"}) {
    claiming = claiming.Set(field, static_cast<int64_t>(correct.Get(field)));
  }
  return {honest, claiming};
}

void ExpectSalvagedIcon(const File& file, const IconMember& member) {
  ExpectThat(file, {.ico = true}).Has(kRejected, kIconLayoutWrong);
  ExpectThat salvaged(file, {.salvage = true, .ico = true});
  salvaged.Has(kSalvaged, kIconLayoutWrong);
  EXPECT_TRUE(SameBytes(salvaged.rgba(), ToRgba(Shown(member))));
}

TEST(PaddingByWidth, IsFoundInTheLastMemberOfAnArray) {
  Bitmap last = MakeBitmap({.bits = 16}, 7, 16);
  last.stride = StridePaddedByWidth(7, 16);
  ExpectThat(Build({MakeBitmap({}, 1, 1), last}))
      .Has(kRejected, kRowStrideWrong);
}

TEST(PaddingByWidth, IsFoundInAnIcon) {
  for (const uint32_t bits : {16U, 24U, 32U}) {
    for (const uint32_t width : {11U, 13U, 15U, 17U, 18U, 19U, 33U, 35U}) {
      const size_t stride = StridePaddedByWidth(width, bits);
      if (stride == Stride(width, bits)) continue;
      IconMember member = MakeIconMember(bits, width, 16);
      for (const bool has_clear_mask : {false, true}) {
        SCOPED_TRACE(testing::Message() << bits << " bits, " << width
                                        << " wide, " << has_clear_mask);
        if (has_clear_mask) std::ranges::fill(member.mask, 0);
        for (const File& file : IconsWithStride(member, stride)) {
          ExpectSalvagedIcon(file, member);
        }
      }
    }
  }
}

TEST(PaddingByWidth, IsFoundInAnIconThatIsNearlyBlack) {
  IconMember member = MakeIconMember(24, 17, 16);
  std::ranges::fill(member.mask, 0);
  std::ranges::fill(member.colour.samples, 0);
  member.colour.at(2, 12) = 0xFFFFFF;
  for (const File& file : IconsWithStride(member, 54)) {
    ExpectSalvagedIcon(file, member);
  }
}

TEST(PaddingByWidth, IsFoundBeforeAMaskThatIsUnpaddedOrLeftOut) {
  IconMember member = MakeIconMember(24, 49, 16);
  member.colour.stride = StridePaddedByWidth(49, 24);
  member.mask_not_padded = true;
  for (const File& file : {BuildIco({member}), BuildIco({{member.colour}})}) {
    ExpectThat(file, {.ico = true})
        .Has(kRejected, kIconLayoutWrong)
        .Mentions("each row takes 150 bytes");
  }
}

TEST(PaddingByWidth, IsNotAlignmentAnIndexedPictureOrAnotherMember) {
  File aligned = BuildIco({{{{40, 32}, 1, 1, {0xFF000000}}, {0}}});
  aligned.bytes.resize(aligned.bytes.size() + 3);
  ExpectThat(aligned, {.ico = true}).Is(kValid, {kAlignmentPadding});

  Bitmap indexed = {{40, 4}, 5, 2, std::vector<uint64_t>(10), GreyRamp(4)};
  indexed.trailer = {1, 0, 0, 0};
  ExpectThat(indexed).Is(kRepairable, {kTrailingData});

  // The rows of the second member follow its header, and then come the four
  // bytes of the first.
  const Bitmap pixel = {{}, 1, 1, {0}};
  const Bitmap black = {{}, 17, 2, std::vector<uint64_t>(34)};
  const File array = Build({pixel, black});
  const size_t last = array.bytes.size() - 4;
  ExpectThat(array.Put(last, {1})
                 .Set("bfOffBits", static_cast<int64_t>(last), 0)
                 .Set("bfOffBits", 0, 1))
      .Has(kRejected, kPixelOffsetInHeaders)
      .Lacks(kRowStrideWrong);
}

TEST(PaddingByWidth, IsNotAShortMaskOrATrailerOfTheSameLength) {
  // A mask without padding takes as many bytes as such rows would save.
  IconMember black = MakeIconMember(24, 15, 15);
  std::ranges::fill(black.mask, 0);
  std::ranges::fill(black.colour.samples, 0);
  black.mask_not_padded = true;
  ExpectThat(BuildIco({black}), {.ico = true})
      .Is(kRepairable, {kIconMaskShort});

  File file = BuildIco({MakeIconMember(24, 17, 16)});
  file.bytes.resize(file.bytes.size() + 32);
  ExpectThat(file, {.ico = true}).Has(kRepairable, kTrailingData);

  Bitmap bitmap = MakeBitmap({}, 17, 16);
  std::ranges::fill(bitmap.samples, 0);
  bitmap.trailer = Bytes(32, 0);
  ExpectThat(bitmap).Is(kRepairable, {kTrailingData});
}

TEST(PaddingByWidth, IsFoundInABmpAPackedDibAndAnArray) {
  for (const uint32_t bits : {16U, 24U, 32U}) {
    for (const uint32_t width : {17U, 19U}) {
      SCOPED_TRACE(testing::Message() << bits << " bits, " << width);
      Bitmap bitmap = MakeBitmap({40, bits}, width, 16);
      bitmap.stride = StridePaddedByWidth(width, bits);
      const auto correct = static_cast<int64_t>(16 * Stride(width, bits));
      for (const File& honest : {Build(bitmap), BuildPackedDib(bitmap),
                                 Build(std::vector<Member>{bitmap})}) {
        const File file = honest.Set("biSizeImage", correct);
        ExpectThat(file).Has(kRejected, kRowStrideWrong);
        ExpectThat(file, kSalvage).Shows(bitmap);
      }
    }
  }
}

TEST(IconRows, MayHaveAnyPaddingThatThoseOfABmpMay) {
  for (const uint32_t bits : {4U, 8U, 16U, 24U}) {
    IconMember member = MakeIconMember(bits, 19, 16);
    // The short mask that this seems to leave is no sign of an opaque picture.
    std::ranges::fill(member.mask, 0);
    for (const size_t stride :
         {size_t{(19 * bits + 7) / 8}, Stride(19, bits) + 8}) {
      SCOPED_TRACE(testing::Message() << bits << " bits in " << stride);
      ExpectSalvagedIcon(IconsWithStride(member, stride).front(), member);
    }
  }
  IconMember white = MakeIconMember(24, 17, 16);
  white.colour.row_filler = 0xFF;
  ExpectThat(IconsWithStride(white, size_t{20} * 3).front(),
             {.salvage = true, .ico = true})
      .Has(kRejected, kIconLayoutWrong);
}

TEST(IconRows, MayFollowAFullPaletteThatIsNotDeclared) {
  for (const uint32_t bits : {4U, 8U}) {
    IconMember member = MakeIconMember(bits, 16, 16);
    for (uint64_t& sample : member.colour.samples) sample %= 4;
    ExpectSalvagedIcon(BuildIco({member}).Set("biClrUsed", 4), member);
  }
}

TEST(IconRows, FollowAShortPaletteUnlessAllTheEvidenceIsAgainstIt) {
  struct Case {
    uint64_t colours;  // With one, the rows look like a palette.
    size_t trailer;    // The rest of a full palette would take 48 bytes.
    uint8_t filler;
  };
  for (const auto& [colours, trailer, filler] :
       {Case{4, 48, 1}, Case{1, 20, 1}, Case{1, 48, 0}}) {
    IconMember member = MakeIconMember(4, 16, 16);
    member.colour.palette.resize(4);
    for (uint64_t& sample : member.colour.samples) sample %= colours;
    std::ranges::fill(member.mask, 0);
    File file = BuildIco({member});
    file.bytes.resize(file.bytes.size() + trailer, filler);
    ExpectThat(file, {.ico = true}).Is(kRepairable, {kTrailingData});
  }
}

TEST(IconRows, ShowTheirDepthAndHeightWhateverTheEntryStates) {
  const File deep = BuildIco({MakeIconMember(32, 16, 16)})
                        .Set("biBitCount", 24)
                        .Set("dwBytesInRes", 40 + 768 + 64);
  ExpectThat(deep, {.ico = true})
      .Has(kRejected, kIconLayoutWrong)
      .Blames("biBitCount", 24, 32);

  IconMember tall = MakeIconMember(24, 16, 16);
  tall.height_not_doubled = true;
  ExpectSalvagedIcon(BuildIco({tall}).Set("dwBytesInRes", 40 + 384 + 32), tall);
}

Bitmap WithFewColours(const Form& form) {
  Bitmap bitmap = MakeBitmap(form, 40, 40);
  if (!form.indexed()) return bitmap;
  bitmap.palette.resize(form.bits == 1 ? 1 : 4);
  for (uint64_t& sample : bitmap.samples) sample %= bitmap.palette.size();
  return bitmap;
}

TEST(OffsetPastAFullPalette, IsWrongWhereThePaletteIsShorter) {
  for (const Form& form : {Form{40, 1}, Form{40, 4}, Form{40, 8}, Form{124, 8},
                           Form{40, 8, kRle8}, Form{40, 24}}) {
    const Bitmap bitmap = WithFewColours(form);
    const File file = Build(bitmap);
    const auto right = static_cast<int64_t>(file.Get("bfOffBits"));
    for (const uint32_t entries :
         {form.indexed() ? 1U << form.bits : 256U, 256U}) {
      SCOPED_TRACE(testing::Message() << NameOf(form) << ", " << entries);
      const int64_t offset = 14 + form.header_size + 4 * entries;
      ExpectThat(file.Set("bfOffBits", offset))
          .Is(kRepairable, {kPixelOffsetWrong})
          .Blames("bfOffBits", offset, right)
          .Shows(bitmap);
    }
  }
}

TEST(OffsetPastAFullPalette, DoesNotMakeAProfileIntoPixels) {
  Bitmap bitmap = WithFewColours({124, 8});
  bitmap.profile = Bytes(2000, 1);
  ExpectThat result(Build(bitmap).Set("bfOffBits", 138 + 1024), kSalvage);
  result.Shows(bitmap);
  EXPECT_NE(result.report().Find(kPixelOffsetWrong), nullptr);
}

TEST(OffsetPastAFullPalette, IsRightInAFileThatWasCutByAsManyBytes) {
  Bitmap bitmap = WithFewColours({40, 8});
  bitmap.gap = Bytes(1008, 0);
  const File file = Build(bitmap);
  ExpectThat(file.Truncate(file.bytes.size() - 1008))
      .Has(kRejected, kPixelsTruncated)
      .Lacks(kPixelOffsetWrong);
}

TEST(OffsetPastAFullPalette, IsRightIfThePixelsFitFromThere) {
  // They would also fit from after the one entry, with 3 bytes of alignment.
  Bitmap bitmap = {{40, 1}, 1, 1, {0}, {kWhite}};
  bitmap.gap = Bytes(4, 0);
  ExpectThat(Build(bitmap).Truncate(65).Set("bfSize", 65))
      .Is(kRepairable, {kGapBeforePixels, kLastRowPaddingMissing});

  // It is biClrUsed that is too large, by as much as the trailer.
  bitmap = MakeBitmap({40, 4});
  bitmap.trailer = Bytes(16, 1);
  ExpectThat(Build(bitmap).Set("biClrUsed", 20)).Shows(bitmap);
}

TEST(OffsetPastAFullPalette, NeverCountsAnEntryForEachDirectColour) {
  ExpectThat(Build(MakeBitmap({40, 16})).Add("bfOffBits", 4 << 16))
      .Is(kRejected, {kPixelOffsetPastEnd});
}

TEST(OffsetThatIsTooLarge, IsSalvagedByFollowingTheTables) {
  for (const Form& form : {Form{}, Form{12, 4}, Form{40, 8, kRle8}}) {
    const Bitmap bitmap = MakeBitmap(form);
    const File file = Build(bitmap).Add("bfOffBits", 12);
    ExpectThat(file).Is(kRejected, {kPixelOffsetPastEnd}).Blames("bfOffBits");
    ExpectThat(file, kSalvage).Shows(bitmap);
  }
}

TEST(AlphaMask, WhollyOutsideThePixelIsIgnored) {
  for (const Form& form : {Form{56, 16, kBitfields, kMasks565},
                           Form{108, 16, kBitfields, kMasks555},
                           Form{124, 16, kBitfields, kMasks565},
                           Form{40, 16, kAlphaBitfields, kMasks565}}) {
    const Bitmap bitmap = MakeBitmap(form);
    for (const int64_t mask : {0xFF000000LL, 0x00010000LL}) {
      ExpectThat(Build(bitmap).Set("bV5AlphaMask", mask))
          .Is(kValid, {kHeaderFieldIgnored})
          .Shows(bitmap);
    }
  }
}

}  // namespace
}  // namespace bmpsan::test

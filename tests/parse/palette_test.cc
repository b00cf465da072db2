#include <cstddef>
#include <cstdint>

#include "gtest/gtest.h"
#include "support/expect.h"

namespace bmpsan::test {
namespace {

// An indexed bitmap with this many entries, which uses none past them.
Bitmap WithEntries(const Form& form, size_t count) {
  Bitmap bitmap = MakeBitmap(form);
  bitmap.palette.resize(count, Rgb(0x123456));
  for (uint64_t& index : bitmap.samples) index %= count;
  return bitmap;
}

TEST(Palette, IsFullWhenTheCountIsZero) {
  for (const uint32_t bits : {1U, 2U, 4U, 8U}) {
    const Bitmap bitmap = MakeBitmap({40, bits});
    ExpectThat(Build(bitmap).Set("biClrUsed", 0)).Is(kValid).Shows(bitmap);
  }
}

TEST(Palette, MayBeShort) {
  for (const Bitmap& bitmap :
       {WithEntries({40, 1}, 1), WithEntries({40, 8}, 5),
        WithEntries({108, 8}, 255), WithEntries({12, 8}, 5)}) {
    ExpectThat(bitmap).Is(kValid).Shows(bitmap);
  }
}

TEST(Palette, WithMoreEntriesThanTheDepthCanIndexIsTooLarge) {
  for (const uint32_t bits : {1U, 4U, 8U}) {
    const int64_t most = int64_t{1} << bits;
    const Bitmap bitmap =
        WithEntries({40, bits}, static_cast<size_t>(most) + 1);
    ExpectThat(bitmap)
        .Is(kRepairable, {kPaletteTooLarge})
        .Blames("biClrUsed", most + 1, most)
        .Shows(bitmap);
  }
}

TEST(Palette, CountIsNotTrustedPastThePixelOffset) {
  const Bitmap bitmap = MakeBitmap({40, 4});
  for (const int64_t count : {17LL, 0x40000000LL, 0x40000010LL, 0xFFFFFFFFLL}) {
    ExpectThat(Build(bitmap).Set("biClrUsed", count))
        .Is(kRepairable, {kPaletteTooLarge, kPaletteTruncated})
        .Shows(bitmap);
  }
}

TEST(Palette, IsTruncatedWhenTheOffsetLeavesTooLittleRoom) {
  const Bitmap bitmap = WithEntries({40, 8}, 5);
  for (const int64_t count : {0, 6, 256}) {
    ExpectThat(Build(bitmap).Set("biClrUsed", count))
        .Is(kRepairable, {kPaletteTruncated})
        .Shows(bitmap);
  }
}

TEST(Palette, ThatIsMissingIsSalvagedWithTheGreyRamp) {
  for (const Form& form : {Form{40, 1}, Form{40, 2}, Form{12, 4}, Form{40, 8},
                           Form{40, 8, kRle8}}) {
    SCOPED_TRACE(NameOf(form));
    Bitmap bitmap = MakeBitmap(form);
    bitmap.palette.clear();
    const File file = Build(bitmap);
    bitmap.palette = GreyRamp(form.bits);
    ExpectThat(file).Is(kRejected, {kPaletteMissing});
    ExpectThat(file, kSalvage).Is(kSalvaged, {kPaletteMissing}).Shows(bitmap);
  }
}

TEST(Palette, NeedsRoomForOneWholeEntry) {
  Bitmap bitmap = MakeBitmap({40, 8});
  bitmap.palette.clear();
  bitmap.gap = {1, 2, 3};
  ExpectThat(bitmap).Has(kRejected, kPaletteMissing);
}

TEST(Palette, IsUnneededInDirectColour) {
  for (const Form& form :
       {Form{40, 16}, Form{}, Form{40, 32, kBitfields, kMasks888}}) {
    Bitmap bitmap = MakeBitmap(form);
    bitmap.palette = GreyRamp(4);
    ExpectThat(bitmap).Is(kValid, {kPaletteUnneeded}).Shows(bitmap);
  }
}

TEST(Palette, FourthBytesAreNotAlpha) {
  const Bitmap bitmap = MakeBitmap({40, 4});
  ExpectThat(Build(bitmap).Put(54 + 7, {0x80}).Put(54 + 63, {0xFF}))
      .Is(kValid, {kPaletteReservedNotZero})
      .At(54 + 7)
      .Shows(bitmap);
}

TEST(Palette, CannotHaveMoreImportantEntriesThanEntries) {
  const Bitmap bitmap = WithEntries({40, 8}, 5);
  ExpectThat(Build(bitmap).Set("biClrImportant", 5)).Is(kValid);
  ExpectThat(Build(bitmap).Set("biClrImportant", 6))
      .Is(kValid, {kImportantCountTooLarge})
      .Blames("biClrImportant", 6, 5)
      .Shows(bitmap);
}

TEST(Palette, IndexPastTheLastEntryIsBlack) {
  for (const Form& form : {Form{40, 2}, Form{40, 4}, Form{40, 8}, Form{12, 8},
                           Form{40, 4, kRle4}, Form{40, 8, kRle8}}) {
    SCOPED_TRACE(NameOf(form));
    Bitmap bitmap = WithEntries(form, 3);
    ExpectThat(bitmap).Is(kValid);
    bitmap.at(18, 2) = 3;
    bitmap.at(0, 5) = 3;
    bitmap.at(1, 5) = 3;  // A row counts once.
    ExpectThat(bitmap)
        .Is(kRepairable, {kIndexOutOfRange})
        .Times(2)
        .Shows(bitmap);
  }
}

TEST(Palette, IndexPastTheLastEntryIsNotSoughtPastTheEndOfTheFile) {
  Bitmap bitmap = WithEntries({40, 8}, 3);
  bitmap.at(0, 6) = 3;
  const File file = Build(bitmap);
  ExpectThat(file.Truncate(file.bytes.size() - 9), kSalvage)
      .Has(kSalvaged, kIndexOutOfRange)
      .Times(1);
}

TEST(Palette, IndexPastTheLastEntryDoesNotReachIntoAGap) {
  Bitmap bitmap = WithEntries({40, 8}, 3);
  bitmap.gap = Bytes(1012, 0x77);
  bitmap.at(0, 0) = 200;
  ExpectThat(bitmap)
      .Is(kRepairable, {kIndexOutOfRange, kGapBeforePixels})
      .Shows(bitmap);
}

// In 32 bits its length would be 0, and the pixels would seem to follow.
TEST(Palette, OfFourGibibytesIsCutShort) {
  ExpectThat(BuildPackedDib(MakeBitmap()).Set("biClrUsed", 1 << 30))
      .Has(kRejected, kHeaderTruncated);
}

TEST(Palette, PaddingIsNotAnIndex) {
  const Bitmap bitmap = WithEntries({40, 4}, 3);
  File file = Build(bitmap);
  file.bytes[file.Find(Part::kPixels).offset + 9] |= 0x0F;
  file.bytes.back() = 0xFF;
  ExpectThat(file).Is(kValid, {kPaddingNotZero}).Shows(bitmap);
}

TEST(Palette, ThatIsCutShortIsTheOnlyFault) {
  ExpectThat(BuildPackedDib(MakeBitmap({40, 4})).Truncate(50))
      .Is(kRejected, {kHeaderTruncated});
}

TEST(Palette, IsNotTooLargeForAnEmbeddedStreamWithNoDepth) {
  Bitmap bitmap = MakeBitmap();
  bitmap.palette = GreyRamp(2);
  ExpectThat(Build(bitmap).Set("biCompression", 5).Set("biBitCount", 0))
      .Is(kRejected, {kEmbeddedImage, kPaletteUnneeded});
}

}  // namespace
}  // namespace bmpsan::test

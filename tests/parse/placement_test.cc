// Where the pixels start and end, and the bytes around them.

#include <cstddef>
#include <cstdint>
#include <utility>
#include <vector>

#include "gtest/gtest.h"
#include "support/expect.h"

namespace bmpsan::test {
namespace {

// The default bitmap has seven rows of 57 bytes and 3 of padding, at 54.
File WithTrailer(Bytes trailer, const Form& form = {}) {
  Bitmap bitmap = MakeBitmap(form);
  bitmap.trailer = std::move(trailer);
  return Build(bitmap);
}

File CutTo(const Bitmap& bitmap, size_t size) {
  return Build(bitmap)
      .Truncate(size)
      .Set("bfSize", static_cast<int64_t>(size))
      .Set("biSizeImage", 0);
}

TEST(ImageSize, IsThePixelsLengthOrZero) {
  const File file = Build(MakeBitmap());
  ExpectThat(file.Set("biSizeImage", 0)).Is(kValid).Shows(MakeBitmap());
  for (const int64_t size : {1LL, 399LL, 419LL, 421LL, 424LL, 0xFFFFFFFFLL}) {
    ExpectThat(file.Set("biSizeImage", size))
        .Is(kRepairable, {kImageSizeMismatch})
        .Blames("biSizeImage", size, 420)
        .Shows(MakeBitmap());
  }
}

TEST(ImageSize, DoesNotDecideWhereRleDataEnds) {
  const Bitmap bitmap = MakeBitmap({40, 8, kRle8});
  const File file = Build(bitmap);
  const auto length = static_cast<int64_t>(file.Get("biSizeImage"));
  for (const int64_t size : {int64_t{0}, length - 2, length + 2}) {
    ExpectThat(file.Set("biSizeImage", size))
        .Is(kRepairable, {kImageSizeMismatch})
        .Blames("biSizeImage", size, length)
        .Shows(bitmap);
  }
}

TEST(ImageSize, IsNotComparedWithRleDataThatWasCut) {
  const File file = Build(MakeBitmap({40, 8, kRle8}));
  ExpectThat(file.Truncate(file.bytes.size() - 20))
      .Has(kRejected, kFileSizeMismatch)
      .Lacks(kImageSizeMismatch);
}

TEST(ImageSize, DoesNotTakeAnEmbeddedStreamPastTheEnd) {
  ExpectThat(Build(MakeBitmap()).Set("biCompression", 5).Add("biSizeImage", 1))
      .Is(kRejected, {kImageSizeMismatch, kEmbeddedImage})
      .Blames("biSizeImage", 421, 420);
}

TEST(Trailer, OfUpToThreeZerosIsAlignment) {
  for (const Form& form : {Form{}, Form{40, 8, kRle8}}) {
    for (const uint8_t count : Bytes{1, 2, 3}) {
      const File file = WithTrailer(Bytes(count, 0), form);
      for (const File& variant : {file, file.Add("biSizeImage", count)}) {
        ExpectThat(variant)
            .Is(kValid, {kAlignmentPadding})
            .At(file.Find(Part::kTrailer).offset, count)
            .Shows(MakeBitmap(form));
      }
    }
  }
}

TEST(Trailer, OfAnythingElseIsForeign) {
  for (const Form& form : {Form{}, Form{40, 4, kRle4}}) {
    for (const Bytes& trailer :
         {Bytes{1}, Bytes{0, 0, 1}, Bytes(4, 0), Bytes(999, 7)}) {
      const File file = WithTrailer(trailer, form);
      ExpectThat(file)
          .Is(kRepairable, {kTrailingData})
          .At(file.Find(Part::kTrailer).offset, trailer.size())
          .Shows(MakeBitmap(form));
    }
  }
}

TEST(Trailer, IsNotHiddenByAnImageSizeThatCoversIt) {
  for (const Form& form : {Form{}, Form{40, 8, kRle8}}) {
    ExpectThat(WithTrailer(Bytes(40, 7), form).Add("biSizeImage", 40))
        .Is(kRepairable, {kTrailingData, kImageSizeMismatch});
  }
}

TEST(Gap, IsReportedAndDropped) {
  for (const Form& form : {Form{}, Form{12, 4}, Form{40, 8, kRle8},
                           Form{40, 16, kBitfields, kMasks565}}) {
    for (const Bytes& gap : {Bytes{0}, Bytes(100, 0xAA)}) {
      Bitmap bitmap = MakeBitmap(form);
      bitmap.gap = gap;
      const File file = Build(bitmap);
      ExpectThat(file)
          .Is(kRepairable, {kGapBeforePixels})
          .At(file.Find(Part::kGap).offset, gap.size())
          .Shows(bitmap);
    }
  }
}

TEST(LastRow, MayLackItsPadding) {
  const Bitmap bitmap = MakeBitmap();
  for (const size_t size : {473U, 472U, 471U}) {
    ExpectThat(CutTo(bitmap, size))
        .Is(kRepairable, {kLastRowPaddingMissing})
        .Shows(bitmap);
  }
  ExpectThat(CutTo(bitmap, 470)).Is(kRejected, {kPixelsTruncated});
}

// What salvage shows when only this many bytes of the pixels are there.
Picture KeepWholePixels(const Bitmap& bitmap, size_t bytes) {
  Picture picture = Shown(bitmap);
  const size_t stride = Stride(bitmap.width, bitmap.form.bits);
  for (uint32_t y = 0; y < bitmap.height; ++y) {
    const size_t row = bitmap.form.top_down ? y : bitmap.height - 1 - y;
    for (uint32_t x = 0; x < bitmap.width; ++x) {
      if (row * stride * 8 + size_t{x + 1} * bitmap.form.bits > bytes * 8) {
        picture.at(x, y) = bitmap.form.indexed() ? bitmap.palette[0] : kBlack;
      }
    }
  }
  return picture;
}

TEST(TruncatedPixels, AreKeptAsFarAsTheyAreWholeAndThenFilled) {
  for (const Form& form : AllForms()) {
    if (form.compression != kNone && !form.bitfields()) continue;
    const Bitmap bitmap = MakeBitmap(form, 19, 3);
    const File file = Build(bitmap);
    const size_t stride = Stride(19, form.bits);
    for (const size_t kept :
         {size_t{1}, stride - 1, stride, stride + 2, 3 * stride - 4}) {
      SCOPED_TRACE(testing::Message() << NameOf(form) << " with " << kept);
      const File cut = file.Truncate(file.Find(Part::kPixels).offset + kept);
      ExpectThat(cut).Has(kRejected, kPixelsTruncated);
      ExpectThat(cut, kSalvage)
          .Has(kSalvaged, kPixelsTruncated)
          .Shows(KeepWholePixels(bitmap, kept));
    }
  }
}

TEST(TruncatedPixels, MayAllBeMissing) {
  const Bitmap bitmap = MakeBitmap();
  ExpectThat(CutTo(bitmap, 54), kSalvage)
      .Is(kSalvaged, {kPixelsTruncated})
      .Shows(KeepWholePixels(bitmap, 0));
  ExpectThat(Build(MakeBitmap()).Truncate(54))
      .Has(kRejected, kPixelsTruncated)
      .Mentions("the file ends after 0 of 7 rows");
}

TEST(PixelOffset, IsMerelyWrongWhenThePixelsFitAfterTheTables) {
  for (const Form& form : {Form{12, 4}, Form{40, 1}, Form{40, 8}, Form{124, 4},
                           Form{40, 16, kBitfields, kMasks565}}) {
    const File file = Build(MakeBitmap(form));
    const auto right = static_cast<int64_t>(file.Get("bfOffBits"));
    for (const int64_t offset : {0U, 14 + form.header_size}) {
      SCOPED_TRACE(testing::Message() << NameOf(form) << " at " << offset);
      ExpectThat(file.Set("bfOffBits", offset))
          .Is(kRepairable, {kPixelOffsetWrong})
          .Blames("bfOffBits", offset, right)
          .Shows(MakeBitmap(form));
    }
  }
}

TEST(PixelOffset, OfZeroIsTrustedOnlyWithinThreeBytesOfTheEnd) {
  ExpectThat(WithTrailer(Bytes(3, 0)).Set("bfOffBits", 0))
      .Is(kRepairable, {kPixelOffsetWrong, kAlignmentPadding});
  ExpectThat(WithTrailer(Bytes(4, 0)).Set("bfOffBits", 0))
      .Has(kRejected, kPixelOffsetInHeaders);
}

TEST(PixelOffset, OfZeroIsMerelyWrongForRleToo) {
  const Bitmap bitmap = MakeBitmap({40, 8, kRle8});
  ExpectThat(Build(bitmap).Set("bfOffBits", 0))
      .Is(kRepairable, {kPixelOffsetWrong})
      .Shows(bitmap);
}

TEST(PixelOffset, OutsideThePixelsIsSalvagedByFollowingTheTables) {
  for (const Form& form : {Form{}, Form{40, 4}, Form{40, 8, kRle8},
                           Form{40, 32, kBitfields, kMasks888}}) {
    const Bitmap bitmap = MakeBitmap(form);
    const File file = Build(bitmap);
    const std::pair<int64_t, Code> faults[] = {
        {1, kPixelOffsetInHeaders},
        {14, kPixelOffsetInHeaders},
        {form.bitfields() ? 65 : 53, kPixelOffsetInHeaders},
        {static_cast<int64_t>(file.bytes.size()) + 1, kPixelOffsetPastEnd},
        {0x80000000, kPixelOffsetPastEnd},
        {0xFFFFFFFF, kPixelOffsetPastEnd}};
    for (const auto& [offset, code] : faults) {
      SCOPED_TRACE(testing::Message() << NameOf(form) << " at " << offset);
      const File bad = file.Set("bfOffBits", offset);
      ExpectThat(bad).Is(kRejected, {code}).Blames("bfOffBits", offset);
      ExpectThat(bad, kSalvage).Is(kSalvaged, {code}).Shows(bitmap);
    }
  }
}

TEST(PixelOffset, MayPointToPixelsBeforeItsOwnHeader) {
  const Bitmap bitmap = MakeBitmap({40, 4});
  const File first = Build(std::vector<Member>{bitmap});
  File file = first.Set("offNext", static_cast<int64_t>(first.bytes.size()));
  const Bytes headers = first.Truncate(first.Find(Part::kPixels).offset).bytes;
  file.bytes.insert(file.bytes.end(), headers.begin(), headers.end());
  ExpectThat(file, {.member = 1}).Shows(bitmap);
}

TEST(PixelOffset, CannotPointIntoALaterHeaderEvenIfThePixelsFit) {
  const File file =
      Build(std::vector<Member>{MakeBitmap({}, 1, 1), MakeBitmap()});
  const auto end = static_cast<int64_t>(file.Find(Part::kArrayHeader, 1).end());
  ExpectThat(file.Set("bfOffBits", end - 4))
      .Has(kRejected, kPixelOffsetInHeaders);
}

TEST(Padding, IsNotedByTheRowAndZeroed) {
  const File file = Build(MakeBitmap());
  ExpectThat(file.Put(54 + 60 + 57, {1, 1}).Put(473, {1}))
      .Is(kValid, {kPaddingNotZero})
      .At(54 + 60 + 57)
      .Times(2)
      .Shows(MakeBitmap());
}

TEST(Padding, IncludesTheLastBitsOfARow) {
  for (const uint32_t bits : {1U, 2U, 4U}) {
    const Bitmap bitmap = MakeBitmap({40, bits});
    File file = Build(bitmap);
    const size_t last = file.Find(Part::kPixels).offset + 19 * bits / 8;
    file.bytes[last] |= 1;
    ExpectThat(file)
        .Is(kValid, {kPaddingNotZero})
        .At(last)
        .Times(1)
        .Shows(bitmap);
  }
}

TEST(PackedDib, IsReadInEveryForm) {
  for (const Form& form : AllForms()) {
    SCOPED_TRACE(NameOf(form));
    const Bitmap bitmap = MakeBitmap(form);
    ExpectThat expect(BuildPackedDib(bitmap));
    expect.Is(kValid).Shows(bitmap);
    EXPECT_EQ(expect.report().image.value().container, Container::kPackedDib);
  }
}

TEST(PackedDib, CountsOffsetsFromTheInfoHeader) {
  ExpectThat(BuildPackedDib(MakeBitmap()).Set("biPlanes", 0))
      .Is(kRepairable, {kPlanesNotOne})
      .At(12, 2);
}

TEST(PackedDib, HasItsPixelsAfterAnUnneededPalette) {
  Bitmap bitmap = MakeBitmap();
  bitmap.palette = GreyRamp(2);
  ExpectThat(BuildPackedDib(bitmap))
      .Is(kValid, {kPaletteUnneeded})
      .Shows(bitmap);
}

TEST(PackedDib, MayRepeatItsMasksAfterALongHeader) {
  for (const uint32_t header_size : {108U, 124U}) {
    Bitmap bitmap = MakeBitmap({header_size, 32, kBitfields, kMasks888});
    AppendPacked(bitmap.gap, {0xFF0000, 0xFF00, 0xFF}, 32);
    ExpectThat(BuildPackedDib(bitmap)).Is(kValid).Shows(bitmap);

    // Without room for them, the same twelve bytes are pixels.
    bitmap.gap.clear();
    bitmap.at(0, 6) = 0xFF0000;
    bitmap.at(1, 6) = 0xFF00;
    bitmap.at(2, 6) = 0xFF;
    ExpectThat(BuildPackedDib(bitmap)).Is(kValid).Shows(bitmap);

    // With room, but other values, they are pixels too.
    bitmap.at(2, 6) = 0xFE;
    bitmap.trailer = Bytes(12, 1);
    ExpectThat(BuildPackedDib(bitmap))
        .Is(kRepairable, {kTrailingData})
        .Shows(bitmap);
  }
}

TEST(PackedDib, IsRefusedWhenCutShortOrGivenAFileHeader) {
  const File dib = BuildPackedDib(MakeBitmap({40, 4}));
  for (const size_t size : {3U, 39U, 50U}) {
    ExpectThat(dib.Truncate(size)).Has(kRejected, kHeaderTruncated);
  }
  ExpectThat(dib.Truncate(120)).Has(kRejected, kPixelsTruncated);
  ExpectThat(Build(MakeBitmap()), {.dib = true})
      .Is(kRejected, {kHeaderSizeUnknown});
}

TEST(PackedDib, IsCalledAnIconResourceOnlyIfItIsShapedLikeOne) {
  // Four rows of four pixels take 48 bytes, and their mask 16.
  const auto is_called_one = [](const File& file, size_t kept) {
    ExpectThat expect(file.Truncate(file.Find(Part::kPixels).offset + kept));
    expect.Has(kRejected, kPixelsTruncated);
    return expect.diagnostic().message.ends_with("its mask too");
  };
  const Bitmap bitmap = MakeBitmap({}, 4, 8);
  const File dib = BuildPackedDib(bitmap);
  EXPECT_TRUE(is_called_one(dib, 64));
  EXPECT_TRUE(is_called_one(dib, 48));
  EXPECT_FALSE(is_called_one(dib.Set("biHeight", 6), 36));
  EXPECT_FALSE(is_called_one(dib.Set("biHeight", 9), 64));
  EXPECT_FALSE(is_called_one(dib.Set("biHeight", -8), 64));
  EXPECT_FALSE(is_called_one(Build(bitmap), 64));
}

}  // namespace
}  // namespace bmpsan::test

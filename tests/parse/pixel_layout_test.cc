// Files that are laid out in one way and declare another, and files that only
// look like them.

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <utility>
#include <vector>

#include "gtest/gtest.h"
#include "support/expect.h"

namespace bmpsan::test {
namespace {

std::vector<Form> UncompressedForms() {
  std::vector<Form> forms = AllForms();
  std::erase_if(forms, [](const Form& form) {
    return form.compression != kNone && !form.bitfields();
  });
  return forms;
}

size_t PixelBytesOfRow(const Bitmap& bitmap) {
  return (size_t{bitmap.width} * bitmap.form.bits + 7) / 8;
}

Bitmap WithStride(Bitmap bitmap, size_t stride) {
  bitmap.stride = stride;
  return bitmap;
}

// Every way to state the size that this header has.
std::vector<File> Statements(const Bitmap& bitmap) {
  const File file = Build(bitmap);
  if (bitmap.form.header_size < 24) return {file};
  return {file, file.Set("biSizeImage", 0), BuildPackedDib(bitmap)};
}

TEST(UnpaddedRows, AreReadInEveryForm) {
  for (const Form& form : UncompressedForms()) {
    SCOPED_TRACE(NameOf(form));
    const Bitmap bitmap = MakeBitmap(form, 21, 30);
    const size_t stride = PixelBytesOfRow(bitmap);
    if (stride % 4 == 0) continue;
    for (const File& file : Statements(WithStride(bitmap, stride))) {
      ExpectThat(file)
          .Is(kRepairable, {kRowsNotPadded})
          .At(file.Find(Part::kPixels).offset, 30 * stride)
          .Shows(bitmap);
    }
  }
}

TEST(UnpaddedRows, AreNotPaddedRowsThatWereCut) {
  constexpr int64_t kUnpadded = int64_t{7} * 57;
  const File cut = Build(MakeBitmap()).Truncate(54 + kUnpadded);
  ExpectThat(cut.Set("bfSize", 54 + kUnpadded).Set("biSizeImage", kUnpadded))
      .Has(kRejected, kPixelsTruncated)
      .Lacks(kRowsNotPadded);

  // What follows them is not their padding.
  Bitmap before_profile = MakeBitmap({124, 24});
  before_profile.data = Bytes(cut.bytes.begin() + 54, cut.bytes.end());
  before_profile.profile = Bytes(21, 1);
  ExpectThat(before_profile).Lacks(kRowsNotPadded);
}

TEST(UnpaddedRows, NeedTheirSizeStated) {
  const Bitmap bitmap = WithStride(MakeBitmap(), 57);
  for (const File& file :
       {Build(bitmap).Set("biSizeImage", 420),
        Build(bitmap).Set("biSizeImage", 0).Set("bfSize", 474),
        BuildPackedDib(bitmap).Set("biSizeImage", 0)}) {
    ExpectThat(file).Has(kRejected, kPixelsTruncated);
  }
}

TEST(UnpaddedRows, NeedTheExactLength) {
  Bitmap bitmap = WithStride(MakeBitmap(), 59);
  ExpectThat(bitmap).Has(kRejected, kPixelsTruncated).Lacks(kRowsNotPadded);
  bitmap.stride = 57;
  bitmap.trailer = {1};
  ExpectThat(Build(bitmap).Add("biSizeImage", 1))
      .Has(kRejected, kPixelsTruncated)
      .Lacks(kRowsNotPadded);

  // Unpadded rows and an icon's mask would have this length.
  bitmap = MakeBitmap({}, 21, 5);
  bitmap.row_filler = 1;
  bitmap.trailer = Bytes(10, 1);
  ExpectThat(Build(bitmap).Add("biSizeImage", 10)).Shows(bitmap);
}

TEST(UnpaddedRows, AreNotRleOfTheSameLength) {
  Bitmap bitmap = MakeBitmap({40, 8, kRle8}, 5, 2);
  std::ranges::fill(bitmap.samples, 1);
  bitmap.data = Bytes{5, 1, 0, 0, 2, 1, 3, 1, 0, 1};
  ExpectThat(Build(bitmap).Set("biSizeImage", 0))
      .Is(kRepairable, {kImageSizeMismatch})
      .Shows(bitmap);
}

TEST(UnpaddedRows, EndAtAProfile) {
  Bitmap bitmap = WithStride(MakeBitmap({124, 24}), 57);
  bitmap.profile = Bytes(21, 1);
  ExpectThat(bitmap)
      .Is(kRepairable, {kRowsNotPadded, kProfileDropped})
      .Shows(bitmap);
}

TEST(LongRows, AreSalvagedInEveryForm) {
  for (const Form& form : UncompressedForms()) {
    SCOPED_TRACE(NameOf(form));
    const Bitmap bitmap = MakeBitmap(form, 21, 30);
    for (const size_t extra : {1U, 4U}) {
      for (const File& file :
           Statements(WithStride(bitmap, Stride(21, form.bits) + extra))) {
        ExpectThat(file).Is(kRejected, {kRowStrideWrong});
        ExpectThat(file, kSalvage)
            .Is(kSalvaged, {kRowStrideWrong})
            .Shows(bitmap);
      }
    }
  }
}

TEST(LongRows, AreNotABufferThatWasTooLong) {
  Bitmap black = MakeBitmap();
  std::ranges::fill(black.samples, 0);
  const std::pair<Bitmap, uint8_t> cases[] = {
      {MakeBitmap(), 0}, {MakeBitmap(), 7}, {black, 0}};
  for (auto [bitmap, filler] : cases) {
    bitmap.trailer = Bytes(28, filler);
    ExpectThat(Build(bitmap).Add("biSizeImage", 28))
        .Is(kRepairable, {kTrailingData, kImageSizeMismatch})
        .Shows(bitmap);
  }
}

TEST(LongRows, AreNotADarkPictureAndItsProfile) {
  Bitmap bitmap = MakeBitmap({124, 24});
  std::ranges::fill(bitmap.samples, 0);
  bitmap.profile = Bytes(28, 0);
  bitmap.profile[0] = 1;
  ExpectThat(Build(bitmap).Set("biSizeImage", 0))
      .Is(kRepairable, {kProfileDropped});
}

TEST(LongRows, AreNeverHeldWhole) {
  class Watched final : public Source {
   public:
    explicit Watched(const Bytes& bytes) : memory_(bytes) {}
    uint64_t size() const override { return memory_.size(); }
    absl::Status ReadAt(uint64_t offset,
                        absl::Span<uint8_t> out) const override {
      EXPECT_LT(out.size(), 1U << 16);
      return memory_.ReadAt(offset, out);
    }

   private:
    MemorySource memory_;
  };
  const File file = Build(WithStride(MakeBitmap({}, 2, 3), 1 << 17));
  EXPECT_EQ(Check(Watched(file.bytes), {.salvage = true, .band_size = 4096})
                .value()
                .verdict,
            kSalvaged);
}

TEST(OffsetOf54, IsWrongUnderAnyOtherHeader) {
  for (const Form& form :
       {Form{12, 1}, Form{12, 8}, Form{56, 24}, Form{108, 8},
        Form{124, 8, kRle8}, Form{124, 32, kBitfields, kMasks8888, true}}) {
    SCOPED_TRACE(NameOf(form));
    const Bitmap bitmap = MakeBitmap(form);
    ExpectThat(Build(bitmap).Set("bfOffBits", 54))
        .Is(kRepairable, {kPixelOffsetWrong})
        .Blames("bfOffBits", 54)
        .Shows(bitmap);
  }
}

TEST(OffsetOf54, MayBeRightAfterAGap) {
  Bitmap bitmap = MakeBitmap({38, 24});
  bitmap.gap = {1, 2};
  bitmap.trailer = {0};
  ExpectThat(bitmap)
      .Is(kRepairable, {kGapBeforePixels, kAlignmentPadding})
      .Shows(bitmap);
}

TEST(RepeatedMasks, CountAsATable) {
  for (const Form& form : {Form{108, 16, kBitfields, kMasks565},
                           Form{124, 32, kBitfields, kMasks8888, true}}) {
    Bitmap bitmap = MakeBitmap(form);
    bitmap.masks_repeated = true;
    const File file = Build(bitmap);
    for (const int64_t offset : {0U, 54U, 14 + form.header_size}) {
      ExpectThat(file.Set("bfOffBits", offset))
          .Is(kRepairable, {kPixelOffsetWrong})
          .Blames("bfOffBits", offset, 26 + form.header_size)
          .Shows(bitmap);
    }
    ExpectThat(file).Is(kRepairable, {kGapBeforePixels}).Shows(bitmap);
    ExpectThat(file.Set("bfOffBits", 20), kSalvage)
        .Is(kSalvaged, {kPixelOffsetInHeaders})
        .Shows(bitmap);
  }
}

TEST(RepeatedMasks, AreNotOtherPixelsAndATrailer) {
  Bitmap bitmap = MakeBitmap({124, 32, kBitfields, kMasks888});
  bitmap.trailer = Bytes(12, 1);
  ExpectThat(bitmap).Is(kRepairable, {kTrailingData}).Shows(bitmap);
}

TEST(RepeatedMasks, MayBeLeftOutWithOrWithoutAPalette) {
  Bitmap bitmap = MakeBitmap({124, 32, kBitfields, kMasks888});
  bitmap.masks_repeated = true;
  bitmap.palette = GreyRamp(2);
  for (const int64_t uncounted : {12, 16}) {
    ExpectThat(Build(bitmap).Add("bfOffBits", -uncounted))
        .Is(kRepairable, {kPixelOffsetWrong, kPaletteUnneeded})
        .Shows(bitmap);
  }
}

// The first three pixels in its file have these values.
Bitmap StartingWithPixels(const Form& form, const Masks& values) {
  Bitmap bitmap = MakeBitmap(form);
  bitmap.at(0, 6) = values.red;
  bitmap.at(1, 6) = values.green;
  bitmap.at(2, 6) = values.blue;
  return bitmap;
}

TEST(RepeatedMasks, NeedBitfieldsALongHeaderAndRoom) {
  const auto expect_pixels = [](const Form& form, size_t trailer,
                                size_t profile) {
    Bitmap bitmap = StartingWithPixels(form, form.masks);
    bitmap.trailer = Bytes(trailer, 1);
    bitmap.profile = Bytes(profile, 1);
    ExpectThat(BuildPackedDib(bitmap))
        .Is(kRepairable, {profile > 0 ? kProfileDropped : kTrailingData})
        .Shows(bitmap);
  };
  expect_pixels({124, 32}, 12, 0);
  expect_pixels({56, 32, kBitfields, kMasks888}, 12, 0);
  expect_pixels({124, 32, kBitfields, kMasks888}, 11, 0);
  expect_pixels({124, 32, kBitfields, kMasks888}, 0, 12);
}

TEST(OffsetInsideThePalette, IsWrongIfLaterEntriesAreUsed) {
  for (const Form& form :
       {Form{40, 1}, Form{40, 2}, Form{12, 4}, Form{124, 8, kNone, {}, true},
        Form{40, 4, kRle4}, Form{40, 8, kRle8}}) {
    SCOPED_TRACE(NameOf(form));
    const Bitmap bitmap = MakeBitmap(form);
    const File file = Build(bitmap);
    const Region palette = file.Find(Part::kPalette);
    ExpectThat(file.Set("bfOffBits", static_cast<int64_t>(palette.offset +
                                                          palette.length / 2)))
        .Is(kRepairable, {kPixelOffsetWrong})
        .Shows(bitmap);
  }
}

TEST(OffsetInsideThePalette, IsRightForAShortPaletteAndATrailer) {
  for (const uint8_t filler : Bytes{0, 0xFF}) {
    Bitmap bitmap = MakeBitmap({40, 4});
    bitmap.palette.resize(6);
    for (uint64_t& sample : bitmap.samples) sample %= 6;
    bitmap.trailer = Bytes(40, filler);
    ExpectThat(Build(bitmap).Set("biClrUsed", 0))
        .Is(kRepairable, {kPaletteTruncated, kTrailingData})
        .Shows(bitmap);
  }
}

TEST(OffsetInsideThePalette, IsRightUnlessBothReadingsUseALaterEntry) {
  // Six entries of eight, and a trailer as long as the other two.
  const auto shortened = [](Bitmap bitmap, uint8_t filler) {
    bitmap.palette.resize(6);
    std::ranges::fill(bitmap.samples, 1);
    bitmap.trailer = Bytes(8, filler);
    return Build(bitmap).Set("biClrUsed", 8);
  };
  const Bitmap rows = MakeBitmap({40, 4});
  // Half a byte of padding is no pixel.
  ExpectThat(shortened(rows, 0x77).Put(78 + 9, {0x17}))
      .Is(kRepairable, {kPaletteTruncated, kTrailingData, kPaddingNotZero});
  // Index 8 is in neither palette.
  ExpectThat(shortened(rows, 0x88).Put(78, {0x77}))
      .Is(kRepairable, {kPaletteTruncated, kTrailingData, kIndexOutOfRange});
  // What follows the last command is no run.
  Bitmap runs = MakeBitmap({40, 8, kRle8}, 4, 2);
  runs.data = Bytes{4, 1, 0, 0, 4, 1, 0, 1};
  ExpectThat(shortened(runs, 7))
      .Is(kRepairable, {kPaletteTruncated, kTrailingData});
  // The search for a later entry ends with the file.
  runs.data = Bytes{4, 1, 0, 0, 4, 1};
  ExpectThat(shortened(runs, 1)).Lacks(kPixelOffsetWrong);
}

TEST(OffsetInsideThePalette, IsBelievedWithoutIndicesOrTheRightLength) {
  Bitmap direct = MakeBitmap();
  direct.palette = GreyRamp(1);
  Bitmap too_long = MakeBitmap({40, 1});
  too_long.trailer = Bytes(4, 0);
  for (const Bitmap& bitmap :
       {direct, too_long, MakeBitmap({64, 1, kHuffman})}) {
    ExpectThat expect(Build(bitmap).Add("bfOffBits", -4));
    expect.Lacks(kPixelOffsetWrong).Lacks(kPaletteMissing);
    EXPECT_NE(expect.report().Find(kPaletteTruncated), nullptr);
  }
}

TEST(SkippedPalette, IsFoundBySalvage) {
  for (const Form& form :
       {Form{40, 1}, Form{12, 4}, Form{40, 8}, Form{40, 8, kRle8}}) {
    SCOPED_TRACE(NameOf(form));
    Bitmap bitmap = MakeBitmap(form);
    bitmap.trailer = Bytes(4, 0);
    const File file = Build(bitmap).Set("bfOffBits", 14 + form.header_size);
    ExpectThat(file).Is(kRejected, {kPaletteMissing, kTrailingData});
    ExpectThat(file, kSalvage)
        .Is(kSalvaged, {kPaletteMissing, kTrailingData})
        .Shows(bitmap);
    ExpectThat(file.Set("bfSize", 0), kSalvage).Shows(bitmap);
  }
}

TEST(SkippedPalette, IsFoundInAFileThatWasCutOrIsNotPadded) {
  const Bitmap bitmap = MakeBitmap({40, 8});
  for (const size_t kept : {0U, 50U}) {
    const File cut = Build(bitmap).Truncate(1078 + kept);
    EXPECT_EQ(
        ExpectThat(cut.Set("bfOffBits", 54), kSalvage).output(),
        ExpectThat(cut, kSalvage).Has(kSalvaged, kPixelsTruncated).output());
  }
  ExpectThat(Build(WithStride(bitmap, 19)).Set("bfOffBits", 54), kSalvage)
      .Is(kSalvaged, {kPaletteMissing, kRowsNotPadded})
      .Shows(bitmap);
}

TEST(SkippedPalette, IsNotPixelsAndATrailer) {
  Bitmap bitmap = MakeBitmap({40, 4});
  bitmap.palette.clear();
  bitmap.trailer = Bytes(100, 1);
  const File file = Build(bitmap);
  bitmap.palette = GreyRamp(4);
  ExpectThat(file, kSalvage)
      .Is(kSalvaged, {kPaletteMissing, kTrailingData})
      .Shows(bitmap);
}

TEST(SkippedPalette, NeedsRoomAndPixelsThatDoNotFitWithoutIt) {
  // Any bytes could be the entries under a core header.
  const auto expect_grey = [](uint32_t bits, size_t trailer, int64_t lost) {
    Bitmap bitmap = MakeBitmap({12, bits});
    bitmap.palette.clear();
    bitmap.trailer = Bytes(trailer, 0);
    const File file = Build(bitmap).Add("bfSize", lost);
    bitmap.palette = GreyRamp(bits);
    ExpectThat(file, kSalvage).Has(kSalvaged, kPaletteMissing).Shows(bitmap);
  };
  expect_grey(8, 4, 5000);  // The palette would leave the file.
  expect_grey(4, 4, 0);     // The pixels would.
  expect_grey(4, 1, 5000);  // They end with the file as it is.
  // After the palette there would be room for 7 unpadded rows of 10 bytes,
  expect_grey(4, 34, -1);  // but bfSize does not agree;
  expect_grey(4, 35, 0);   // for a byte more;
  expect_grey(4, 27, 0);   // for rows of 9.
}

TEST(SkippedPalette, IsJudgedByNoMoreEntriesThanAByteCanIndex) {
  Bitmap bitmap = MakeBitmap({40, 8});
  bitmap.palette.resize(257);
  bitmap.trailer = Bytes(4, 0);
  ExpectThat(Build(bitmap).Put(1078 + 3, {1}).Set("bfOffBits", 54), kSalvage)
      .Has(kSalvaged, kPaletteMissing)
      .Shows(bitmap);
}

TEST(SkippedPalette, IsNotRleOfUnknownLength) {
  // Each row takes four bytes and ends in zero, as an entry of a palette does.
  Bitmap bitmap = MakeBitmap({40, 4, kRle4}, 20, 30);
  std::ranges::fill(bitmap.samples, 1);
  bitmap.palette.clear();
  bitmap.data = Bytes();
  for (uint32_t row = 0; row < bitmap.height; ++row) {
    bitmap.data->insert(bitmap.data->end(), {20, 0x11, 0, 0});
  }
  bitmap.data->insert(bitmap.data->end(), {0, 1});
  const File file = Build(bitmap).Set("biSizeImage", 0);
  bitmap.palette = GreyRamp(4);
  ExpectThat(file, kSalvage).Has(kSalvaged, kPaletteMissing).Shows(bitmap);
}

TEST(MissingMasks, AreTheUsualOnes) {
  for (const Form& form : {Form{40, 16, kBitfields, kMasks565},
                           Form{40, 16, kBitfields, kMasks565, true},
                           Form{40, 24, kBitfields, kMasks888},
                           Form{40, 32, kBitfields, kMasks888}}) {
    for (const uint32_t side : {1U, 19U}) {
      Bitmap bitmap = MakeBitmap(form, side, side);
      bitmap.masks_left_out = true;
      for (const File& file : Statements(bitmap)) {
        ExpectThat(file)
            .Is(kRepairable, {kMasksMissing})
            .Blames("biCompression")
            .Shows(bitmap);
      }
    }
  }
}

TEST(MissingMasks, AreNotAFileThatLostTwelveBytes) {
  const Bitmap bitmap = MakeBitmap({40, 16, kBitfields, kMasks555});
  for (const File& file : {Build(bitmap), Build(bitmap).Set("bfOffBits", 54),
                           BuildPackedDib(bitmap)}) {
    ExpectThat(file.Truncate(file.bytes.size() - 12))
        .Has(kRejected, kPixelsTruncated)
        .Lacks(kMasksMissing);
  }
}

TEST(MissingMasks, NeedBfSizeOnlyIfThePixelsCouldBeMasks) {
  const Form form = {40, 32, kBitfields, kMasks888};
  for (const Masks& values :
       {kMasks888, Masks{0, 0xFF00, 0xFF}, Masks{0x50000, 0xFF00, 0xFF},
        Masks{0xFF0000, 0xFF00, 0x1FF}}) {
    Bitmap bitmap = StartingWithPixels(form, values);
    bitmap.masks_left_out = true;
    const bool could_be_masks = values.red == 0xFF0000 && values.blue == 0xFF;
    ExpectThat(could_be_masks ? Build(bitmap) : BuildPackedDib(bitmap))
        .Is(kRepairable, {kMasksMissing})
        .Shows(bitmap);
  }
}

TEST(MissingMasks, NeedPlainBitfieldsAndAnOffsetThatAgrees) {
  Bitmap bitmap = MakeBitmap({40, 32, kBitfields, kMasks888});
  bitmap.masks_left_out = true;
  const File file = Build(bitmap);
  ExpectThat(file.Set("biCompression", 6)).Lacks(kMasksMissing);
  ExpectThat(file.Set("bfOffBits", 66)).Lacks(kMasksMissing);
}

TEST(SkippedPalette, IsJudgedByItsOwnEntriesAlone) {
  Bitmap bitmap = MakeBitmap({40, 4}, 64, 8);
  bitmap.trailer = Bytes(4, 1);
  ExpectThat(Build(bitmap).Set("bfOffBits", 54), kSalvage)
      .Has(kSalvaged, kPaletteMissing)
      .Shows(bitmap);
}

TEST(WrongOffset, IsNotInferredFromNoData) {
  Bitmap bitmap = MakeBitmap({40, 8, kRle8});
  bitmap.data = Bytes();
  ExpectThat(Build(bitmap).Set("bfOffBits", 0)).Lacks(kPixelOffsetWrong);
}

TEST(WrongOffset, IsFoundPastTheEndWhereNoLengthIsGiven) {
  const File file = Build(MakeBitmap({40, 8, kRle8})).Set("biSizeImage", 0);
  ExpectThat(file.Set("bfOffBits", 1 << 20))
      .Has(kRejected, kPixelOffsetPastEnd);
}

TEST(LongRows, MayBePaddedByPixels) {
  for (const uint32_t width : {21U, 22U}) {
    Bitmap bitmap = WithStride(MakeBitmap({}, width, 5), size_t{24} * 3);
    bitmap.row_filler = 0xFF;
    for (const File& file : Statements(bitmap)) {
      ExpectThat(file, kSalvage).Has(kRejected, kRowStrideWrong);
    }
  }
}

TEST(LongRows, AreNotPaddedByPixelsWithoutEvidence) {
  Bitmap bitmap = MakeBitmap({}, 21, 5);
  const auto expect_trailer = [&](size_t size, uint8_t filler) {
    bitmap.trailer = Bytes(size, filler);
    ExpectThat(Build(bitmap).Add("biSizeImage", static_cast<int64_t>(size)))
        .Is(kRepairable, {kTrailingData, kImageSizeMismatch})
        .Shows(bitmap);
  };
  expect_trailer(40, 0);  // The length of such rows.
  expect_trailer(20, 0xFF);
  bitmap.trailer = Bytes(40, 0xFF);
  ExpectThat(bitmap).Is(kRepairable, {kTrailingData});  // It is not counted.
  bitmap = MakeBitmap({}, 21, 1);
  expect_trailer(8, 0xFF);
  bitmap = MakeBitmap({40, 16}, 21, 5);
  expect_trailer(140, 0xFF);  // The length of such rows at 24 bits.
}

File AloneInAnArray(const Bitmap& bitmap) {
  return Build(std::vector<Member>{bitmap});
}

TEST(MemberLayout, IsCorrectedIfTheOffsetLeavesOutTheMasks) {
  const Bitmap bitmap = MakeBitmap({40, 16, kBitfields, kMasks565});
  ExpectThat(AloneInAnArray(bitmap).Add("bfOffBits", -12))
      .Has(kRepairable, kPixelOffsetWrong)
      .Shows(bitmap);
}

TEST(MemberLayout, DoesNotTakeALaterMembersPixelsForPadding) {
  // Rows of 7 bytes would end with the file, and have zeros for padding.
  const Bitmap tall = {{40, 32}, 1, 4, {0, 0, 0, 0}};
  const Bitmap last = {{40, 24}, 4, 1, {0xFFFF, 0xFF0000, 0xFFFFFF, 0}};
  ExpectThat(Build(std::vector<Member>{tall, last})).Lacks(kRowStrideWrong);
}

TEST(MemberLayout, IsOtherwiseReadAsDeclared) {
  ExpectThat(AloneInAnArray(WithStride(MakeBitmap(), 57)))
      .Has(kRejected, kPixelsTruncated);

  Bitmap indexed = MakeBitmap({40, 4});
  const File file = AloneInAnArray(indexed);
  ExpectThat(file.Set("bfOffBits", 54)).Has(kRejected, kPixelOffsetInHeaders);
  ExpectThat(file.Add("bfOffBits", -32)).Has(kRepairable, kPaletteTruncated);
  indexed.trailer = Bytes(4, 0);
  ExpectThat(AloneInAnArray(indexed).Add("bfOffBits", -64))
      .Has(kRejected, kPaletteMissing)
      .Mentions("that 4-bit pixels need");

  Bitmap repeated = MakeBitmap({124, 32, kBitfields, kMasks888});
  repeated.masks_repeated = true;
  ExpectThat(AloneInAnArray(repeated).Add("bfOffBits", -12))
      .Has(kRepairable, kTrailingData)
      .Lacks(kPixelOffsetWrong);

  Bitmap left_out = MakeBitmap({40, 16, kBitfields, kMasks565});
  left_out.masks_left_out = true;
  ExpectThat(AloneInAnArray(left_out)).Lacks(kMasksMissing);
}

TEST(HugeRows, DoNotWrapAroundToFitTheFile) {
  if (sizeof(size_t) < 8) GTEST_SKIP() << "such a width is over the limit";
  Options options = kSalvage;
  options.limits.max_side = UINT64_MAX;
  options.limits.max_pixels = UINT64_MAX;
  const auto sized = [](const File& file, int64_t width, int64_t height) {
    return file.Set("biWidth", width).Set("biHeight", height);
  };

  // These rows take 64 bytes more than 2^64, and 16 fewer.
  const File deep =
      Build(MakeBitmap({40, 64}, 8, 1)).Set("biXPelsPerMeter", 2835);
  for (const File& file : {sized(deep, 2147352580, 1073807362),
                           sized(deep, 0x7FFFFFFE, 0x40000001)}) {
    ExpectThat(file, options).Has(kOverLimit, kLimitExpansion);
  }

  // A palette that is cut short is found before the output's size is checked.
  const File cut = deep.Set("biClrUsed", 1).Set("bfOffBits", 0).Truncate(57);
  ExpectThat(sized(cut, INT32_MAX, INT32_MAX), options)
      .Has(kRejected, kPixelOffsetInHeaders);
  Bitmap repeated = MakeBitmap({124, 32, kBitfields, kMasks888});
  repeated.masks_repeated = true;
  const File dib = BuildPackedDib(repeated).Set("biClrUsed", UINT32_MAX);
  ExpectThat(sized(dib, INT32_MAX, INT32_MAX), options)
      .Has(kRejected, kHeaderTruncated)
      .At(124);
}

}  // namespace
}  // namespace bmpsan::test

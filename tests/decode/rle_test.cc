#include <cstddef>
#include <cstdint>
#include <vector>

#include "gtest/gtest.h"
#include "support/expect.h"

namespace bmpsan::test {
namespace {

using Row = std::vector<uint64_t>;

// These commands, under samples that hold these rows, in the order of the file
// and filled out with zeros.
Bitmap Encoded(const Form& form, uint32_t width, uint32_t height,
               const Bytes& commands, const std::vector<Row>& rows) {
  Bitmap bitmap = MakeBitmap(form, width, height);
  bitmap.data = commands;
  bitmap.samples.assign(bitmap.samples.size(), 0);
  for (uint32_t n = 0; n < rows.size(); ++n) {
    for (uint32_t x = 0; x < rows[n].size(); ++x) {
      bitmap.at(x, height - 1 - n) = rows[n][x];
    }
  }
  return bitmap;
}

Row After(size_t skipped, Row pixels) {
  pixels.insert(pixels.begin(), skipped, 0);
  return pixels;
}

TEST(RleExample, EightBits) {
  const Bitmap bitmap = Encoded(
      {40, 8, kRle8}, 20, 3,
      {0x03, 0x04, 0x05, 0x06, 0x00, 0x03, 0x45, 0x56, 0x67, 0x00, 0x02, 0x78,
       0x00, 0x02, 0x05, 0x01, 0x02, 0x78, 0x00, 0x00, 0x09, 0x1E, 0x00, 0x01},
      {{4, 4, 4, 6, 6, 6, 6, 6, 0x45, 0x56, 0x67, 0x78, 0x78},
       After(18, {0x78, 0x78}),
       Row(9, 0x1E)});
  ExpectThat(bitmap).Is(kValid, {kRlePixelsSkipped}).Shows(bitmap);
}

TEST(RleExample, FourBits) {
  const Bitmap bitmap = Encoded(
      {40, 4, kRle4}, 27, 3,
      {0x03, 0x04, 0x05, 0x06, 0x00, 0x06, 0x45, 0x56, 0x67, 0x00, 0x04, 0x78,
       0x00, 0x02, 0x05, 0x01, 0x04, 0x78, 0x00, 0x00, 0x09, 0x1E, 0x00, 0x01},
      {{0, 4, 0, 0, 6, 0, 6, 0, 4, 5, 5, 6, 6, 7, 7, 8, 7, 8},
       After(23, {7, 8, 7, 8}),
       {1, 14, 1, 14, 1, 14, 1, 14, 1}});
  ExpectThat(bitmap).Is(kValid, {kRlePixelsSkipped}).Shows(bitmap);
}

// Each test runs for RLE4, RLE8 and RLE24, on a picture of 5 by 3.
class Rle : public testing::TestWithParam<uint32_t> {
 protected:
  static Form form() {
    if (GetParam() == 24) return {64, 24, kRle24};
    return {40, GetParam(), GetParam() == 4 ? kRle4 : kRle8};
  }
  static RleWriter Commands() { return RleWriter(GetParam()); }
  // The value that repeats one pixel.
  static uint64_t All(uint64_t pixel) {
    return GetParam() == 4 ? pixel * 0x11 : pixel;
  }
  static RleWriter TwoRows() {
    return Commands().Repeat(5, All(1)).EndRow().Repeat(5, All(2)).EndRow();
  }
  static RleWriter ThreeRows() { return TwoRows().Repeat(5, All(3)); }
  static std::vector<Row> TwoRowsAnd(const Row& third) {
    return {Row(5, 1), Row(5, 2), third};
  }

  static Bitmap Make(const RleWriter& commands,
                     const std::vector<Row>& rows = TwoRowsAnd(Row(5, 3))) {
    return Encoded(form(), 5, 3, commands.bytes(), rows);
  }
  // Where the command after these lies in the file.
  static size_t OffsetAfter(const RleWriter& commands) {
    return Build(Make(ThreeRows())).Find(Part::kPixels).offset +
           commands.bytes().size();
  }
  // How many pixels would fit a row with its padding.
  static uint32_t PaddedWidth(uint32_t width) {
    return static_cast<uint32_t>(Stride(width, GetParam()) * 8 / GetParam());
  }
};

INSTANTIATE_TEST_SUITE_P(Bits, Rle, testing::Values(4U, 8U, 24U),
                         testing::PrintToStringParamName());

TEST_P(Rle, MayEndTheLastRowBeforeTheBitmap) {
  for (const Bitmap& bitmap :
       {Make(ThreeRows().EndBitmap()), Make(ThreeRows().EndRow().EndBitmap()),
        Make(ThreeRows().EndRow().EndRow().EndBitmap())}) {
    ExpectThat(bitmap).Is(kValid).Shows(bitmap);
  }
}

TEST_P(Rle, MayLackItsEndWhenTheLastRowIsComplete) {
  for (const Bitmap& bitmap : {Make(ThreeRows()), Make(ThreeRows().EndRow())}) {
    ExpectThat(bitmap).Is(kRepairable, {kRleEndMissing}).Shows(bitmap);
  }
}

TEST_P(Rle, OwnsACommandThatIsCutShortOnlyIfItCompletesThePicture) {
  Bitmap stray = Make(ThreeRows());
  stray.data.value().push_back(7);
  ExpectThat(stray)
      .Has(kRepairable, kTrailingData)
      .At(OffsetAfter(ThreeRows()), 1);

  // Four of the literal's six pixels are there.
  Bitmap cut = Make(TwoRows().Repeat(1, All(3)).Literal(Row(6, 3)));
  cut.data.value().resize(TwoRows().Repeat(1, All(3)).bytes().size() + 2 +
                          GetParam() / 2);
  ExpectThat(cut).Is(kRepairable, {kRleEndMissing}).Shows(cut);
}

TEST_P(Rle, IsTruncatedWhenItIsNot) {
  for (const Bitmap& bitmap :
       {Make(TwoRows(), TwoRowsAnd({})),
        Make(TwoRows().Repeat(4, All(3)), TwoRowsAnd(Row(4, 3)))}) {
    ExpectThat(bitmap).Is(kRejected, {kPixelsTruncated}).Mentions("file ends");
    ExpectThat(bitmap, kSalvage)
        .Is(kSalvaged, {kPixelsTruncated})
        .Shows(bitmap);
  }
}

TEST_P(Rle, KeepsTheWholePixelsOfACommandThatIsCutShort) {
  const size_t start = OffsetAfter(TwoRows());
  const File literal = Build(Make(TwoRows().Literal({4, 5, 6, 7, 8})));
  const Row kept = GetParam() == 4 ? Row{4, 5, 6, 7} : Row{4, 5};
  ExpectThat(literal.Truncate(start + (GetParam() == 24 ? 10 : 4)), kSalvage)
      .Has(kSalvaged, kPixelsTruncated)
      .At(start)
      .Shows(Make(TwoRows(), TwoRowsAnd(kept)));

  const File delta = Build(Make(TwoRows().Delta(1, 0)));
  for (const size_t size : {start + 1, start + 2, start + 3}) {
    ExpectThat(delta.Truncate(size), kSalvage)
        .Has(kSalvaged, kPixelsTruncated)
        .At(start)
        .Lacks(kImageSizeMismatch)
        .Shows(Make(TwoRows(), TwoRowsAnd({})));
  }
}

TEST_P(Rle, ReadsRunsOfEveryLengthFromOddAndEvenColumns) {
  Bitmap bitmap = MakeBitmap(form(), 2 * 255 + 1, 253);
  RleWriter commands = Commands();
  for (uint32_t count = 3; count <= 255; ++count) {
    const uint32_t y = 255 - count;
    for (uint32_t x = 0; x < count; ++x) bitmap.at(count + x, y) = 9;
    const Row row = bitmap.StoredRow(count - 3);
    const uint64_t* pixels = row.data();
    commands.Literal({pixels, pixels + count}).Repeat(count, All(9));
    commands.Pixels({pixels + size_t{2} * count, pixels + row.size()}).EndRow();
  }
  bitmap.data = commands.EndBitmap().bytes();
  ExpectThat(bitmap).Is(kValid).Shows(bitmap);
}

TEST_P(Rle, FillsWhatItSkips) {
  const Bitmap skips[] = {
      Make(Commands().EndBitmap(), {}),
      Make(Commands().Repeat(5, All(1)).EndBitmap(), {Row(5, 1)}),
      Make(Commands()
               .Repeat(5, All(1))
               .Delta(0, 1)
               .EndRow()
               .Repeat(5, All(3))
               .EndBitmap(),
           {Row(5, 1), {}, Row(5, 3)}),
      Make(TwoRows().Repeat(4, All(3)).EndBitmap(), TwoRowsAnd(Row(4, 3))),
      Make(Commands().EndRow().EndRow().Repeat(5, All(3)).EndBitmap(),
           {{}, {}, Row(5, 3)}),
      Make(Commands()
               .Repeat(1, All(1))
               .Delta(3, 2)
               .Repeat(1, All(3))
               .EndBitmap(),
           {{1}, {}, After(4, {3})}),
      Make(TwoRows().Delta(5, 0).EndBitmap(), TwoRowsAnd({})),
  };
  for (const Bitmap& bitmap : skips) {
    ExpectThat(bitmap).Is(kValid, {kRlePixelsSkipped}).Shows(bitmap);
  }
}

TEST_P(Rle, SkipsNothingByADeltaOfNothing) {
  const Bitmap bitmap =
      Make(TwoRows().Delta(0, 0).Repeat(5, All(3)).EndBitmap());
  ExpectThat(bitmap).Is(kValid).Shows(bitmap);
}

TEST_P(Rle, ClipsARunIntoThePadding) {
  // Three pixels of RLE24 leave room for a fourth.
  const uint32_t padded = PaddedWidth(3);
  const Bitmap bitmap = Encoded(form(), 3, 2,
                                Commands()
                                    .Repeat(padded, All(1))
                                    .EndRow()
                                    .Literal(Row(padded, 2))
                                    .EndBitmap()
                                    .bytes(),
                                {Row(3, 1), Row(3, 2)});
  ExpectThat(bitmap)
      .Is(kRepairable, {kRleRunIntoPadding})
      .At(OffsetAfter(Commands()))
      .Times(2)
      .Shows(bitmap);
}

TEST_P(Rle, NeverWrapsARunPastThePadding) {
  for (const uint32_t count : {PaddedWidth(5) + 1, 255U}) {
    for (RleWriter commands : {Commands().Repeat(count, All(1)),
                               Commands().Literal(Row(count, 1))}) {
      const Bitmap bitmap = Make(commands.EndRow()
                                     .Repeat(5, All(2))
                                     .EndRow()
                                     .Repeat(5, All(3))
                                     .EndBitmap());
      ExpectThat(bitmap)
          .Is(kRejected, {kRleRunOverrun})
          .At(OffsetAfter(Commands()))
          .Times(1);
      ExpectThat(bitmap, kSalvage)
          .Is(kSalvaged, {kRleRunOverrun})
          .Shows(bitmap);
    }
  }
}

TEST_P(Rle, DoesNotStartANewRowByItself) {
  const Bitmap bitmap =
      Make(ThreeRows().Repeat(200, All(4)).Repeat(200, All(4)).EndBitmap());
  ExpectThat(bitmap, kSalvage)
      .Is(kSalvaged, {kRleRunOverrun})
      .At(OffsetAfter(ThreeRows()))
      .Times(2)
      .Shows(bitmap);
}

TEST_P(Rle, DropsWhatADeltaPushesPastTheRow) {
  const RleWriter before = Commands().Repeat(2, All(1));
  const Bitmap bitmap = Make(RleWriter(before)
                                 .Delta(4, 1)
                                 .Repeat(200, All(2))
                                 .EndRow()
                                 .Repeat(5, All(3))
                                 .EndBitmap(),
                             {{1, 1}, {}, Row(5, 3)});
  ExpectThat(bitmap)
      .Has(kRejected, kRleDeltaOverrun)
      .At(OffsetAfter(before), 4)
      .Mentions("(4, 1) moves from column 2 to column 6");
  ExpectThat(bitmap, kSalvage)
      .Has(kSalvaged, kRleDeltaOverrun)
      .Lacks(kRleRunOverrun)
      .Lacks(kRleRunIntoPadding)
      .Shows(bitmap);
}

TEST_P(Rle, ReportsRunsAgainInTheRowAfterABadDelta) {
  const RleWriter before = Commands().Delta(6, 0).EndRow();
  ExpectThat(Make(RleWriter(before).Repeat(200, All(1)).EndBitmap()))
      .Has(kRejected, kRleRunOverrun)
      .At(OffsetAfter(before));
}

TEST_P(Rle, DropsWhatADeltaPushesPastTheLastRow) {
  for (const uint32_t dy : {1U, 255U}) {
    const Bitmap bitmap = Make(TwoRows()
                                   .Delta(0, dy)
                                   .Repeat(5, All(3))
                                   .EndRow()
                                   .Repeat(5, All(3))
                                   .EndBitmap(),
                               TwoRowsAnd({}));
    ExpectThat(bitmap)
        .Has(kRejected, kRleDeltaOverrun)
        .At(OffsetAfter(TwoRows()), 4)
        .Mentions("from row 2 to row");
    ExpectThat(bitmap, kSalvage)
        .Has(kSalvaged, kRleDeltaOverrun)
        .Lacks(kRleRowsOverrun)
        .Shows(bitmap);
  }
}

TEST_P(Rle, PositionDoesNotWrapAroundSixteenBits) {
  // 257 moves of 255 and one of 1 make 65,536.
  for (const bool across : {true, false}) {
    RleWriter commands = Commands().Delta(across ? 1 : 0, across ? 0 : 1);
    for (int i = 0; i < 257; ++i) {
      commands.Delta(across ? 255 : 0, across ? 0 : 255);
    }
    const Bitmap bitmap = Make(commands.Repeat(5, All(1)).EndBitmap(), {});
    ExpectThat(bitmap, kSalvage).Has(kSalvaged, kRleDeltaOverrun).Shows(bitmap);
  }
}

TEST_P(Rle, DropsPixelsAfterTheLastRow) {
  const RleWriter before = ThreeRows().EndRow();
  const Bitmap bitmap =
      Make(RleWriter(before).Repeat(1, All(4)).Literal({1, 2, 3}).EndBitmap());
  ExpectThat(bitmap)
      .Is(kRejected, {kRleRowsOverrun})
      .At(OffsetAfter(before))
      .Times(2);
  ExpectThat(bitmap, kSalvage).Is(kSalvaged, {kRleRowsOverrun}).Shows(bitmap);
}

TEST_P(Rle, ReadsNothingAfterItsEnd) {
  Bitmap bitmap = Make(TwoRows().EndBitmap(), TwoRowsAnd({}));
  bitmap.trailer = Commands().Repeat(5, All(3)).EndBitmap().bytes();
  ExpectThat(bitmap)
      .Is(kRepairable, {kTrailingData, kRlePixelsSkipped})
      .Shows(bitmap);
}

TEST_P(Rle, NotesALiteralsPadByte) {
  RleWriter commands = TwoRows().Literal({4, 5, 6, 7, 8});
  const size_t pad = OffsetAfter(commands) - 1;
  const Bitmap bitmap = Make(commands.EndBitmap(), TwoRowsAnd({4, 5, 6, 7, 8}));
  ExpectThat(Build(bitmap).Put(pad, {0xAA}))
      .Is(kValid, {kPaddingNotZero})
      .Shows(bitmap);
}

TEST(RleSource, MayEndAReadJustBeforeAPadByte) {
  Bitmap bitmap = MakeBitmap({40, 8, kRle8}, 600, 1);
  RleWriter commands(8);
  for (uint32_t x = 0; x < bitmap.width; x += 3) {
    commands.Literal(
        {bitmap.at(x, 0), bitmap.at(x + 1, 0), bitmap.at(x + 2, 0)});
  }
  bitmap.data = commands.EndBitmap().bytes();
  // Each literal takes six bytes.
  ExpectThat(bitmap, {.band_size = 6 * 150 - 1}).Is(kValid).Shows(bitmap);
}

TEST(RlePalette, IsCheckedAsThatOfUncompressedRows) {
  for (const Compression compression : {kRle8, kNone}) {
    const Bitmap bitmap = {
        {40, 8, compression}, 4, 1, {0, 1, 2, 1}, {Rgb(0x112233), kWhite}};
    ExpectThat(bitmap).Is(kRepairable, {kIndexOutOfRange}).Mentions("index 2");
  }
}

TEST(RlePalette, NeedNotHoldThePixelsAfterTheLastRow) {
  Bitmap bitmap = Encoded(
      {40, 8, kRle8}, 1, 1,
      RleWriter(8).Repeat(1, 1).EndRow().Repeat(1, 9).EndBitmap().bytes(),
      {{1}});
  bitmap.palette.resize(2);
  ExpectThat(bitmap).Is(kRejected, {kRleRowsOverrun});
}

TEST(RlePalette, HoldsOnlyTheColoursThatShow) {
  // Index 9 is the unused half of a repeat of one, then clipped. Index 0 is
  // never skipped to.
  Bitmap bitmap = Encoded(
      {40, 4, kRle4}, 3, 1,
      RleWriter(4).Repeat(1, 0x19).Literal({2, 3, 9, 9}).EndBitmap().bytes(),
      {{1, 2, 3}});
  ExpectThat(bitmap).Is(kRepairable, {kRleRunIntoPadding}).Shows(bitmap);
  bitmap.palette.resize(4);
  ExpectThat(bitmap).Is(kRepairable, {kRleRunIntoPadding}).Shows(bitmap);
}

TEST(RlePadding, IsReadAsJavaWritesIt) {
  size_t reported = 0;
  for (uint32_t width = 3; width < 40; ++width) {
    Bitmap bitmap = MakeBitmap({40, 4, kRle4}, width, 6, width);
    const Bytes usual = Build(bitmap).bytes;
    ExpectThat(bitmap).Is(kValid);
    bitmap.rle_padding_inverted = true;
    if (Build(bitmap).bytes == usual) continue;
    ++reported;
    ExpectThat(bitmap).Is(kRepairable, {kRlePaddingWrong}).Shows(bitmap);
    ExpectThat(BuildPackedDib(bitmap))
        .Is(kRepairable, {kRlePaddingWrong})
        .Shows(bitmap);
  }
  EXPECT_GT(reported, 25U);

  Bitmap member = MakeBitmap({40, 4, kRle4}, 5, 1);
  member.data = RleWriter(4)
                    .Literal({1, 2, 3, 4, 5}, /*invert_pad=*/true)
                    .EndBitmap()
                    .bytes();
  ExpectThat(member).Is(kRepairable, {kRlePaddingWrong});
  ExpectThat(Build(std::vector<Member>{member})).Lacks(kRlePaddingWrong);

  // At 8 bits the same bytes are one literal.
  member.form = {40, 8, kRle8};
  ExpectThat(member).Has(kRepairable, kRleEndMissing).Lacks(kRlePaddingWrong);
}

TEST(RlePadding, IsInvertedOnlyIfThatFillsEveryRowAndEndsWithTheFile) {
  const auto with_last_row = [](const RleWriter& last) {
    Bitmap bitmap = MakeBitmap({40, 4, kRle4}, 5, 3);
    bitmap.palette.resize(10);
    Bytes data = RleWriter(4)
                     .Literal({1, 2, 3, 4, 5}, /*invert_pad=*/true)
                     .EndRow()
                     .Repeat(2, 0x67)
                     .Literal({8, 9, 1}, /*invert_pad=*/true)
                     .EndRow()
                     .bytes();
    data.insert(data.end(), last.bytes().begin(), last.bytes().end());
    bitmap.data = data;
    return Build(bitmap);
  };
  const File whole =
      with_last_row(RleWriter(4).Repeat(5, 1).EndRow().EndBitmap());
  const size_t start = whole.Find(Part::kPixels).offset;
  ExpectThat(whole).Is(kRepairable, {kRlePaddingWrong}).At(start, 5).Times(2);
  // A repeat has no pad byte, even if an index in it is at fault.
  ExpectThat(with_last_row(RleWriter(4).Repeat(5, 0xFF).EndBitmap()))
      .Is(kRepairable, {kRlePaddingWrong, kIndexOutOfRange})
      .Times(2);
  for (const File& file :
       {whole.Put(start + 13, {7}),  // The pad byte.
        with_last_row(RleWriter(4).Repeat(4, 1).EndRow().EndBitmap()),
        with_last_row(RleWriter(4).Repeat(6, 1).EndBitmap()),
        with_last_row(RleWriter(4).Delta(1, 0).Repeat(4, 1).EndBitmap()),
        with_last_row(RleWriter(4).Repeat(5, 1)),
        with_last_row(RleWriter(4).Delta(1, 0).Repeat(5, 1).EndBitmap()),
        with_last_row(RleWriter(4).Repeat(5, 1).EndBitmap()).Set("biHeight", 4),
        with_last_row(
            RleWriter(4).Repeat(5, 1).EndRow().Repeat(1, 1).EndBitmap()),
        with_last_row(RleWriter(4).EndBitmap()),
        with_last_row(RleWriter(4).Repeat(5, 1).EndRow().EndRow().EndBitmap()),
        with_last_row(RleWriter(4).Repeat(5, 1).EndBitmap().EndBitmap())}) {
    ExpectThat(file).Lacks(kRlePaddingWrong);
  }
}

TEST(RlePadding, IsNotInvertedIfTheRowsAreFilledEitherWay) {
  // Inverted, the second row is a literal of 7, a repeat of 8 and a literal of
  // 5, which ends in the last pad byte.
  const Row literal = {1, 1, 0, 8, 1, 1, 0, 0, 0, 5, 1, 1, 1};
  const Bitmap bitmap =
      Encoded({40, 4, kRle4}, 20, 2,
              RleWriter(4)
                  .Repeat(15, 0)
                  .Literal({1, 2, 3, 4, 5})
                  .EndRow()
                  .Repeat(7, 0)
                  .Literal(literal)
                  .EndRow()
                  .EndBitmap()
                  .bytes(),
              {After(15, {1, 2, 3, 4, 5}), After(7, literal)});
  const File file = Build(bitmap);
  ExpectThat(file).Is(kValid).Shows(bitmap);
  ExpectThat(file.Put(file.bytes.size() - 5, {0xAA}))
      .Is(kValid, {kPaddingNotZero})
      .Shows(bitmap);
}

}  // namespace
}  // namespace bmpsan::test

#include <cstddef>
#include <cstdint>
#include <vector>

#include "gtest/gtest.h"
#include "support/costly.h"
#include "support/expect.h"

namespace bmpsan::test {
namespace {

constexpr Form kFax = {64, 1, kHuffman};

// Each row is `whites[n]` of index 0 and then index 1, in the file's order.
Bitmap WhiteThenBlack(uint32_t width, const std::vector<uint32_t>& whites) {
  Bitmap bitmap = {kFax, width, static_cast<uint32_t>(whites.size())};
  bitmap.palette = {Rgb(0xFFEEDD), Rgb(0x001122)};
  for (const uint32_t white : whites) {
    std::vector<uint64_t> row(white, 0);
    row.resize(width, 1);
    bitmap.samples.insert(bitmap.samples.begin(), row.begin(), row.end());
  }
  return bitmap;
}

TEST(Huffman, KnowsEveryCodeOfBothColours) {
  // Steps of 65 reach every make-up code, and every terminating code with them.
  std::vector<uint32_t> whites;
  for (uint32_t step = 0; step < 64; ++step) whites.push_back(step * 65);
  const Bitmap bitmap = WhiteThenBlack(64 * 65, whites);
  ExpectThat(bitmap).Is(kValid).Shows(bitmap);
}

TEST(Huffman, FindsTheNextEndOfLineAtAnyBit) {
  for (size_t shift = 0; shift < 16; ++shift) {
    Bitmap bitmap = WhiteThenBlack(9, {9, 4});
    // After the run that is too long, ten zeros are no end of line.
    bitmap.data = HuffmanWriter()
                      .White(10)
                      .Bits(std::string(shift, '1'))
                      .Bits("100000000001")
                      .EndOfLine()
                      .White(4)
                      .Black(5)
                      .bytes();
    ExpectThat(bitmap, kSalvage)
        .Is(kSalvaged, {kHuffmanInvalid})
        .Times(1)
        .Shows(bitmap);
  }
}

TEST(Huffman, AddsUpMakeUpCodes) {
  Bitmap bitmap = WhiteThenBlack(130, {129});
  bitmap.data =
      HuffmanWriter().Bits("11011").Bits("11011").White(1).Black(1).bytes();
  ExpectThat(bitmap).Is(kValid).Shows(bitmap);
}

TEST(Huffman, TakesEmptyRuns) {
  Bitmap bitmap = WhiteThenBlack(9, {4});
  bitmap.data = HuffmanWriter()
                    .White(2)
                    .Black(0)
                    .White(2)
                    .Black(3)
                    .White(0)
                    .Black(2)
                    .bytes();
  ExpectThat(bitmap).Is(kValid).Shows(bitmap);
}

TEST(Huffman, TakesEndOfLineCodesWithAnyFillOrNone) {
  Bitmap bitmap = MakeBitmap(kFax);
  for (const int fill : {-1, 0, 1, 7, 64, 1000}) {
    for (const int closing : {0, 1, 6}) {
      SCOPED_TRACE(testing::Message() << fill << " and " << closing);
      HuffmanWriter writer;
      for (uint32_t n = 0; n < bitmap.height; ++n) {
        if (fill >= 0) writer.EndOfLine(static_cast<size_t>(fill));
        writer.Row(bitmap.StoredRow(n));
      }
      for (int i = 0; i < closing; ++i) writer.EndOfLine();
      bitmap.data = writer.bytes();
      ExpectThat(bitmap).Is(kValid).Shows(bitmap);
    }
  }
}

TEST(Huffman, ResumesAtTheNextEndOfLineAfterAFault) {
  // The second row has nine white pixels, so what is filled in shows the same.
  const HuffmanWriter first =
      HuffmanWriter().EndOfLine().White(2).Black(7).EndOfLine();
  for (HuffmanWriter writer :
       {HuffmanWriter(first).Bits("000000001111"),
        HuffmanWriter(first).White(10), HuffmanWriter(first).White(2560),
        HuffmanWriter(first).White(4)}) {
    Bitmap bitmap = WhiteThenBlack(9, {2, 9, 5});
    bitmap.data = writer.EndOfLine().White(5).Black(4).bytes();
    ExpectThat(bitmap).Is(kRejected, {kHuffmanInvalid}).Times(1);
    ExpectThat(bitmap, kSalvage).Is(kSalvaged, {kHuffmanInvalid}).Shows(bitmap);
  }
}

TEST(Huffman, FillsTheRowsThatAreMissing) {
  Bitmap bitmap = WhiteThenBlack(9, {2, 9, 9});
  bitmap.data = HuffmanWriter().White(2).Black(7).bytes();
  ExpectThat(bitmap).Has(kRejected, kPixelsTruncated).Mentions("in row 1 of");
  ExpectThat(bitmap, kSalvage).Has(kSalvaged, kPixelsTruncated).Shows(bitmap);
}

TEST(Huffman, DoesNotCompleteACodeThatIsCutShort) {
  // The last of the nine bits is a zero.
  Bitmap bitmap = WhiteThenBlack(2, {1});
  bitmap.data = HuffmanWriter().White(1).Black(1).bytes();
  const File file = Build(bitmap);
  ExpectThat(file.Truncate(file.bytes.size() - 1))
      .Has(kRejected, kPixelsTruncated)
      .Lacks(kImageSizeMismatch);
}

TEST(Huffman, TakesClosingCodesOnlyWithinBothItsSizeAndTheFile) {
  // The runs take exactly one byte.
  Bitmap bitmap = WhiteThenBlack(9, {4});
  bitmap.data = HuffmanWriter().White(4).Black(5).bytes();
  bitmap.trailer = HuffmanWriter().EndOfLine().bytes();
  ExpectThat(bitmap).Has(kRepairable, kTrailingData).Lacks(kImageSizeMismatch);

  bitmap.trailer = {0, 0};
  ExpectThat(Build(bitmap).Set("biSizeImage", 100))
      .Has(kRepairable, kImageSizeMismatch)
      .Blames("biSizeImage", 100, 1);
}

TEST(Huffman, NeedsASecondColourOnlyForBlackRunsThatShow) {
  Bitmap bitmap = WhiteThenBlack(64, {64});
  bitmap.palette.resize(1);
  bitmap.data = HuffmanWriter().White(2).Black(0).White(62).bytes();
  ExpectThat(bitmap).Is(kValid).Shows(bitmap);

  // The make-up code fills the row, so the code after it paints nothing.
  bitmap.data = HuffmanWriter().White(0).Black(65).bytes();
  ExpectThat(bitmap)
      .Is(kRejected, {kIndexOutOfRange, kHuffmanInvalid})
      .Times(1);
}

TEST(Huffman, EndsOnDataThatIsAllZerosOrAllOnes) {
  for (const uint8_t byte : Bytes{0x00, 0xFF}) {
    Bitmap bitmap = MakeBitmap(kFax);
    bitmap.data = Bytes(5000, byte);
    EXPECT_EQ(ExpectThat(bitmap).report().verdict, kRejected);
    EXPECT_EQ(ExpectThat(bitmap, kSalvage).report().verdict, kSalvaged);
  }
}

TEST(Huffman, ReportsBytesAfterItsData) {
  Bitmap bitmap = MakeBitmap(kFax);
  bitmap.trailer = Bytes(20, 0xAB);
  ExpectThat(bitmap).Has(kRepairable, kTrailingData).Shows(bitmap);
}

TEST(Huffman, ARunPastTheRowIsAFaultEvenAtTheEndOfTheData) {
  Bitmap bitmap = WhiteThenBlack(9, {9});
  bitmap.data = HuffmanWriter().White(10).bytes();
  ExpectThat(bitmap).Is(kRejected, {kHuffmanInvalid});
}

// The steps that `data` costs in a member of one pixel that is not written. A
// tall member after it takes so much of the budget that the report tells.
int64_t StepsForUnwrittenData(const Form& form, const Bytes& data) {
  const auto refusal = [&](int64_t rows) {
    Bytes file = Build(std::vector<Member>{
                           MakeBitmap({40, 24}, 1, 1), HeadersOf(form),
                           HeadersOf(kFax, 1, static_cast<uint32_t>(rows))})
                     .bytes;
    file.insert(file.end(), data.begin(), data.end());
    return ExpectThat(File{file},
                      {.member = 0, .limits = {.max_side = 1 << 21}})
        .Is(kOverLimit, {kLimitWork})
        .diagnostic();
  };
  constexpr int64_t kRows = 2'000'000;
  constexpr int64_t kStepsPerRow = 32 + 4;
  const Diagnostic too_tall = refusal(kRows);
  const int64_t spent = too_tall.found.value();
  const int64_t excess_rows =
      (spent - too_tall.expected.value()) / kStepsPerRow + 1;
  return refusal(kRows - excess_rows).found.value() -
         (spent - excess_rows * kStepsPerRow);
}

TEST(UnwrittenStream, PaysForEveryByteThatIsRead) {
  // Each pair of empty runs has 18 bits.
  HuffmanWriter runs;
  for (int i = 0; i < 100; ++i) runs.White(0).Black(0);
  EXPECT_EQ(StepsForUnwrittenData(kFax, runs.White(1).bytes()),
            16 * 201 + 2 * 225);
  EXPECT_EQ(StepsForUnwrittenData(kFax, Bytes(1000)), 2 * 1000);

  Bytes deltas = Repeated(RleWriter(8).Delta(0, 0).bytes(), 40);
  deltas.pop_back();
  EXPECT_EQ(StepsForUnwrittenData({40, 8, kRle8}, deltas), 8 * 39);
}

}  // namespace
}  // namespace bmpsan::test

// The builder and the oracle, against bytes that are spelled out.

#include "support/builder.h"

#include <cstddef>

#include "gtest/gtest.h"

namespace bmpsan::test {
namespace {

TEST(Builder, AgreesWithTheOracleOnAFileOfOnePixel) {
  const Bytes expected = {
      'B', 'M', 58, 0, 0, 0, 0, 0, 0, 0, 54, 0, 0, 0,                     //
      40,  0,   0,  0, 1, 0, 0, 0, 1, 0, 0,  0, 1, 0, 24, 0, 0, 0, 0, 0,  //
      4,   0,   0,  0, 7, 0, 0, 0, 9, 0, 0,  0, 0, 0, 0,  0, 0, 0, 0, 0,  //
      3,   2,   1,  0};
  const Picture picture = {1, 1, {Rgb(0x010203)}, 0, 7, 9};
  EXPECT_EQ(Build(Store(picture)).bytes, expected);
  EXPECT_EQ(CanonicalFile(picture), expected);
}

TEST(Builder, PartsCoverEveryForm) {
  for (const Form& form : AllForms()) {
    SCOPED_TRACE(NameOf(form));
    const File file = Build(MakeBitmap(form));
    size_t end = 0;
    for (const Region& part : file.parts) {
      EXPECT_EQ(part.offset, end);
      end = part.end();
    }
    EXPECT_EQ(end, file.bytes.size());
    EXPECT_EQ(end, file.spare.size());
    EXPECT_EQ(file.Get("bfOffBits"), file.Find(Part::kPixels).offset);
  }
}

TEST(Builder, WritesRleCommands) {
  RleWriter writer(4);
  writer.Repeat(3, 0x04)
      .Literal({4, 5, 5, 6, 6})
      .Delta(5, 1)
      .EndRow()
      .EndBitmap();
  EXPECT_EQ(writer.bytes(),
            (Bytes{3, 4, 0, 5, 0x45, 0x56, 0x60, 0, 0, 2, 5, 1, 0, 0, 0, 1}));
  EXPECT_EQ(writer.spare(),
            (Bytes{0, 0, 0, 0, 0, 0, 0x0F, 0xFF, 0, 0, 0, 0, 0, 0, 0, 0}));
}

TEST(Builder, WritesHuffmanCodes) {
  // White 64 is 11011, white 2 is 0111, and black 3 is 10.
  EXPECT_EQ(HuffmanWriter().EndOfLine().White(66).Black(3).bytes(),
            (Bytes{0b00000000, 0b0001'1101, 0b1'0111'10'0}));
}

}  // namespace
}  // namespace bmpsan::test

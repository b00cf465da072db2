// 32-bit BI_RGB files, whose header does not say what the fourth byte is.

#include <algorithm>

#include "support/expect.h"
#include "support/fake_io.h"
#include "support/generate.h"

namespace bmpsan::test {
namespace {

Bitmap WithFourthByte(uint64_t value, uint32_t header_size = 40) {
  Bitmap bitmap = MakeBitmap({header_size, 32}, 19, 7);
  for (uint64_t& sample : bitmap.samples) {
    sample = (sample & 0xFFFFFF) | value << 24;
  }
  return bitmap;
}

uint32_t DepthOf(const Bitmap& bitmap, const Options& options = {}) {
  return ExpectThat(bitmap, options).Shows(bitmap).output().at(28);
}

TEST(FourthByte, IsDroppedIfItIs0Or255InEveryPixel) {
  EXPECT_EQ(DepthOf(WithFourthByte(0)), 24);
  EXPECT_EQ(DepthOf(WithFourthByte(255)), 24);
  EXPECT_EQ(DepthOf({{40, 32}, 2, 1, {0, 0}}), 24);
  ExpectThat(WithFourthByte(0)).Is(kValid);
}

TEST(FourthByte, IsKeptUndeclaredWithTheColoursUnderIt) {
  const Bitmap bitmap = {{124, 32}, 2, 1, {0x00112233, 0x3C44553C}};
  const Bytes output = ExpectThat(bitmap).Is(kValid).Shows(bitmap).output();
  EXPECT_EQ(output.at(14), 40);
  EXPECT_EQ(output.at(30), 0);
  EXPECT_EQ(Bytes(output.begin() + 54, output.end()),
            (Bytes{0x33, 0x22, 0x11, 0, 0x3D, 0x55, 0x44, 0x3D}));
}

TEST(FourthByte, NeedsOnlyOnePixelThatDiffersInAnyRow) {
  EXPECT_EQ(DepthOf(WithFourthByte(128)), 32);
  for (const uint64_t value : {0U, 255U}) {
    for (uint32_t y = 0; y < 7; ++y) {
      Bitmap bitmap = WithFourthByte(value);
      bitmap.at(18, y) ^= 0xFF000000;
      EXPECT_EQ(DepthOf(bitmap), 32);
      EXPECT_EQ(DepthOf(bitmap, kExact), 32);

      // The rows before that one have been written, and are taken back.
      FakeSink sink(/*can_discard=*/true);
      const Bytes file = Build(bitmap).bytes;
      ASSERT_TRUE(Sanitize(FakeFile(file), sink, {.band_size = 1}).ok());
      EXPECT_TRUE(SameBytes(sink.bytes(), Sanitized(file).output));
    }
  }
}

TEST(FourthByte, IsDroppedOnRequest) {
  EXPECT_EQ(DepthOf(WithFourthByte(128), {.direct = true}), 24);
  ExpectThat(WithFourthByte(128), {.scrub = true}).Is(kValid, {kSpareBitsSet});
}

TEST(FourthByte, IsNoSuchThingUnderBitfields) {
  Bitmap bitmap = WithFourthByte(128);
  bitmap.form = {40, 32, kBitfields, kMasks888};
  ExpectThat(bitmap).Is(kValid, {kSpareBitsSet}).Shows(bitmap);
}

TEST(FourthByte, DoesNotComeFromThePixelsThatSalvageFillsIn) {
  for (const bool top_down : {false, true}) {
    for (const uint64_t value : {0U, 255U, 128U}) {
      Bitmap bitmap = WithFourthByte(value);
      bitmap.form.top_down = top_down;
      const File file = Build(bitmap).Truncate(54 + 4 * 30 + 2);
      const ExpectThat result(file, kSalvage);
      EXPECT_EQ(result.output().at(28), value == 128 ? 32 : 24);
      const size_t missing_pixel = top_down ? 19 * 7 - 1 : 0;
      EXPECT_EQ(result.rgba().at(4 * missing_pixel + 3), 255);
    }
  }
}

TEST(FourthByte, IsSoughtOnceInACutFileAndOnlyInItsPixels) {
  Bitmap bitmap = {{124, 32}, 8, 1000};
  bitmap.data = Bytes(8004, 0);
  bitmap.profile = RgbProfile();
  const FakeFile source(Build(bitmap).bytes);
  EXPECT_EQ(Check(source, kSalvage)->output.value().bits_per_pixel, 24U);
  EXPECT_LT(source.bytes_read(), 10 * source.size());
}

TEST(FourthByte, CostsAnOrdinaryFileNoSecondRead) {
  Bitmap bitmap = MakeBitmap({40, 32}, 256, 128);
  for (uint64_t& sample : bitmap.samples) sample &= 0xFFFFFF;
  const FakeFile source(Build(bitmap).bytes);
  FakeSink sink(/*can_discard=*/true);
  ASSERT_TRUE(Sanitize(source, sink, {.band_size = 8192}).ok());
  EXPECT_LT(source.bytes_read(), source.size() * 11 / 10);
}

}  // namespace
}  // namespace bmpsan::test

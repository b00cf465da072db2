// Files that were moved as text.

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <vector>

#include "bmpsan/inspect.h"
#include "gtest/gtest.h"
#include "support/expect.h"
#include "support/fake_io.h"

namespace bmpsan::test {
namespace {

Bytes WithBoth(const Bytes& file) { return WithCrlf(InUtf8(file)); }

File After(Bytes (*transfer)(const Bytes&), const File& file) {
  return {.bytes = transfer(file.bytes), .dib = file.dib};
}

Bitmap Plain(uint64_t colour) {
  Bitmap bitmap = MakeBitmap({}, 4, 2);  // No byte of its headers is touched.
  std::ranges::fill(bitmap.samples, colour);
  return bitmap;
}

TEST(TextDamage, IsUndoneInEveryForm) {
  for (const Form& form : AllForms()) {
    SCOPED_TRACE(NameOf(form));
    // The headers are damaged too: they have a byte over 0x7F, and an LF.
    Bitmap bitmap = MakeBitmap(form, 130, form.top_down ? 3 : 10);
    bitmap.x_resolution = bitmap.y_resolution = 10;
    for (const File& file : {Build(bitmap), BuildPackedDib(bitmap)}) {
      for (const auto transfer : {WithCrlf, InUtf8, WithBoth}) {
        ExpectThat(After(transfer, file), {.salvage = true, .band_size = 100})
            .Is(kSalvaged, {kTextModeDamage})
            .Shows(bitmap);
      }
    }
  }
}

TEST(TextDamage, IsRefusedUnlessSalvageIsAskedFor) {
  ExpectThat(After(WithCrlf, Build(Plain(0x0A0D0A))))
      .Is(kRejected, {kTextModeDamage})
      .At(2, 4)
      .Mentions("CRLF");
}

TEST(TextDamage, MayLieInTheFileSizeItself) {
  for (const size_t size : {0x10AU, 0xA00U, 0xA0DU, 0x180U}) {
    Bitmap bitmap = Plain(1);
    bitmap.gap.resize(size - 78);
    ExpectThat(After(WithBoth, Build(bitmap)), kSalvage)
        .Is(kSalvaged, {kTextModeDamage, kGapBeforePixels})
        .At(2, 5)
        .Shows(bitmap);
  }
}

TEST(TextDamage, IsUndoneFromWindows1252) {
  const Bitmap bitmap = Plain(0x80419F);
  const Bytes text = Replacing(
      Replacing(Build(bitmap).bytes, 0x80, "\xE2\x82\xAC"), 0x9F, "\xC5\xB8");
  ExpectThat(File{text}, kSalvage)
      .Is(kSalvaged, {kTextModeDamage})
      .Shows(bitmap);
}

TEST(TextDamage, HasNoSalvageWhereBytesAreLost) {
  Bitmap bitmap = Plain(0xC04142);
  for (const size_t size : {78U, 0xC0U}) {  // The second loses bfSize too.
    bitmap.trailer.resize(size - 78);
    const File file = Build(bitmap);
    ExpectThat(After(WithReplacements, file), kSalvage)
        .Is(kRejected, {kTextModeDamage})
        .Mentions("U+FFFD");
    ExpectThat(File{Replacing(file.bytes, 0xC0, "\xD0\x90")}, kSalvage)
        .Is(kRejected, {kTextModeDamage})
        .Mentions("code page");
  }
}

TEST(TextDamage, IsNotALineEndAfterTheFile) {
  for (const Bitmap& bitmap : {Plain(1), Plain(10), MakeBitmap()}) {
    for (const char* end : {"\n", "\r\n", "\xC3\xA9"}) {
      Bytes bytes = Build(bitmap).bytes;
      for (const uint8_t byte : ToBytes(end)) bytes.push_back(byte);
      ExpectThat(File{bytes})
          .Is(kRepairable, {kFileSizeMismatch, kTrailingData})
          .Shows(bitmap);
    }
  }
}

TEST(TextDamage, IsNotAWrongFileSizeOverPixelsThatFit) {
  for (const uint64_t colour : {0x0A0D00U, 0xA9C300U, 0xBDBFEFU}) {
    ExpectThat(Build(Plain(colour)).Add("bfSize", -8))
        .Is(kRepairable, {kFileSizeMismatch})
        .Shows(Plain(colour));
  }
}

TEST(TextDamage, NeedsUtf8ThatIsValid) {
  for (const char* invalid : {"\xC1\xBF", "\xE0\x82\x80", "\xED\xA0\x80",
                              "\xF4\x90\x80\x80", "\xC3\x41"}) {
    ExpectThat(File{Replacing(Build(Plain(0x80)).bytes, 0x80, invalid)})
        .Has(kRepairable, kTrailingData);
  }
}

TEST(TextDamage, LeavesEveryPlaceInTheFileAsItCame) {
  Bitmap bitmap = MakeBitmap({40, 8, kRle8}, 10, 10);
  bitmap.trailer = ToBytes("\n\n<?php echo 1; ?>");
  const File file = After(WithCrlf, Build(bitmap).Set("biPlanes", 10));
  const size_t size = file.bytes.size();
  ExpectThat expect(file, kSalvage);
  expect.Has(kSalvaged, kPlanesNotOne).At(28, 3);
  expect.Has(kSalvaged, kTrailingData).At(size - 20, 20);
  expect.Has(kSalvaged, kPayloadInInput).At(size - 16);

  const MemorySource source(file.bytes);
  uint64_t next = 0;
  const Inspection inspection = Inspect(source).value();
  for (const Range& range : inspection.ranges) {
    EXPECT_EQ(range.offset, next);
    EXPECT_TRUE(!range.value || range.length <= 4);
    next += range.length;
  }
  EXPECT_EQ(next, size);
  const auto follow = [&](const RleCommand& command) {
    next = command.offset + command.length;
  };
  EXPECT_TRUE(ListRleCommands(source, {}, follow).ok());
  EXPECT_EQ(next, size - 20);
}

TEST(TextDamage, IsScannedAsItCameAndAsItIsWritten) {
  // The archive's signature is whole only once the damage is undone.
  const File file = Build(MakeBitmap({}, 40, 2))
                        .Put(60, {'7', 'z', 0xBC, 0xAF, 0x27, 0x1C, 0, 4});
  const Report report = ExpectThat(After(InUtf8, file), kSalvage)
                            .Has(kRejected, kPayloadInOutput)
                            .report();
  EXPECT_EQ(report.Find(kPayloadInInput), nullptr);
}

TEST(TextDamage, IsHeldToTheLimits) {
  const File file = After(WithCrlf, Build(MakeBitmap({}, 10, 10)));
  ExpectThat(file, {.salvage = true, .limits = {.max_pixels = 99}})
      .Is(kOverLimit, {kLimitPixels});
  const FakeFile large(file.bytes);
  EXPECT_EQ(Check(large, {.limits = {.max_input_size = file.bytes.size() - 1}})
                .value()
                .verdict,
            kOverLimit);
  EXPECT_EQ(large.bytes_read(), 0U);
}

TEST(TextDamage, IsNotSeenInADibThatHasItsStatedSize) {
  // Its rows are two bytes too long in all, and it has two CRLF.
  Bitmap bitmap = MakeBitmap({40, 32}, 1, 2);
  bitmap.samples = {0x010A0D01, 0x010A0D01};
  bitmap.stride = 5;
  ExpectThat(BuildPackedDib(bitmap), kSalvage)
      .Has(kSalvaged, kRowStrideWrong)
      .Shows(bitmap);
}

TEST(TextDamage, NeedsWellFormedUtf8) {
  Bitmap bitmap = MakeBitmap({}, 4, 1);
  bitmap.samples = {0x0101C0, 0x010101, 0x010101, 0x010101};
  const auto with = [&](const char* character) {
    return ExpectThat(File{Replacing(Build(bitmap).bytes, 0xC0, character)})
               .report()
               .Find(kTextModeDamage) != nullptr;
  };
  for (const char* sound :
       {"\xC2\x80", "\xE0\xA0\x80", "\xED\x9F\xBF", "\xEE\x80\x80",
        "\xF0\x90\x80\x80", "\xF4\x8F\xBF\xBF"}) {
    EXPECT_TRUE(with(sound)) << testing::PrintToString(sound);
  }
  for (const char* broken :
       {"\x83\x80", "\xC1\xBF", "\xE0\x9F\xBF", "\xED\xA0\x80", "\xED\xBF\xBF",
        "\xF4\x90\x80\x80", "\xF8\x90\x80\x80"}) {
    EXPECT_FALSE(with(broken)) << testing::PrintToString(broken);
  }
}

TEST(TextDamage, IsNotSeenWhereALineFeedIsBare) {
  Bitmap bitmap = MakeBitmap({}, 4, 1);
  bitmap.samples = {0x01010A, 0x010101, 0x010101, 0x010101};
  const File moved = After(WithCrlf, Build(bitmap));
  ExpectThat(moved).Has(kRejected, kTextModeDamage);
  ExpectThat(moved.Put(60, {'\n'})).Lacks(kTextModeDamage);
}

}  // namespace
}  // namespace bmpsan::test

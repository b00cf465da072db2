// Files that were moved as text.

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <vector>

#include "bmpsan/inspect.h"
#include "gtest/gtest.h"
#include "support/expect.h"
#include "support/fake_io.h"
#include "support/windows_icon.h"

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

const Options kIcoSalvage = {.salvage = true, .ico = true};

TEST(TextDamage, IsUndoneInEveryContainer) {
  // A side of 10 or 130 is damaged in each header, and in an icon's directory.
  const File files[] = {
      BuildIco({MakeIconMember(8, 10, 130), MakeIconMember(32, 130, 10)}),
      BuildIco({{MakeIconMember(32, 10, 130).colour}}),
      BuildIco({MakeIconMember(4, 10, 10), MakePngMember(130, 10)}),
      BuildIco(std::vector(10, MakeIconMember(1, 130, 3))),
      Build(MakeIcon(Container::kColourIcon, {12, 4}, 130, 10)),
      Build({MakeBitmap({64, 8}, 130, 10), MakeBitmap({12, 1}, 10, 3)}),
      Build(MakeBitmap({12, 8}, 130, 10)).Set("bfSize", 26),
      Build(MakeBitmap({40, 8, kRle8}, 130, 10)).Set("bfSize", 0)};
  for (const File& file : files) {
    const Sanitized original(file.bytes, kIcoSalvage);
    for (const auto transfer : {WithCrlf, InUtf8, WithBoth}) {
      ExpectThat result(After(transfer, file), kIcoSalvage);
      result.Has(kSalvaged, kTextModeDamage);
      EXPECT_TRUE(SameBytes(result.output(), original.output));
    }
    ExpectThat(After(WithReplacements, file), kIcoSalvage)
        .Is(kRejected, {kTextModeDamage});
  }
}

TEST(TextDamage, IsUndoneInADibWithAProfile) {
  Bitmap bitmap = MakeBitmap({124, 24}, 10, 3);
  bitmap.profile = Bytes(20, 1);
  ExpectThat(After(WithCrlf, BuildPackedDib(bitmap)), kSalvage)
      .Is(kSalvaged, {kTextModeDamage, kProfileDropped})
      .Shows(bitmap);
}

TEST(TextDamage, IsNotSeenInAnIconUnlessIconsAreRead) {
  ExpectThat(After(WithCrlf, BuildIco({MakeIconMember(8, 10, 3)})))
      .Is(kRejected, {kNotBmp});
}

TEST(TextDamage, HasNoSalvageWhereGitLeftACrlfAlone) {
  const File plain = Build(Plain(1)).Put(54, {'\n'});
  ExpectThat(After(WithGitCrlf, plain), kSalvage)
      .Is(kSalvaged, {kTextModeDamage});
  Bitmap padded = Plain(0x010A01);
  padded.gap.resize(0xA0D - 78);
  for (const File& file :
       {plain.Put(60, {'\r', '\n'}),
        Build(padded),                          // Its CRLF is in bfSize.
        BuildIco({MakeIconMember(8, 13, 10)}),  // In the directory.
        BuildIco({MakeIconMember(1, 2, 2), MakePngMember(2, 2)})}) {
    ExpectThat(After(WithGitCrlf, file), kIcoSalvage)
        .Is(kRejected, {kTextModeDamage})
        .Mentions("its own CRLF");
  }
}

TEST(TextDamage, IsNotLineEndsAfterAFileThatHasItsOwn) {
  for (const char* end : {"\r\n", "\r\n\r\n", "a longer trailer"}) {
    File file = Build(Plain(0x010A0D));
    for (const uint8_t byte : ToBytes(end)) file.bytes.push_back(byte);
    ExpectThat(file)
        .Is(kRepairable, {kFileSizeMismatch, kTrailingData})
        .Shows(Plain(0x010A0D));
  }
  const File ends_in_cr = Build(Plain(1)).Put(54, {'\n'}).Put(77, {'\r'});
  ExpectThat(After(WithCrlf, ends_in_cr), kSalvage)
      .Is(kSalvaged, {kTextModeDamage});
  // Here the line ends begin inside the picture.
  ExpectThat(After(WithCrlf, Build(Plain(0x0A0A0A))), kSalvage)
      .Is(kSalvaged, {kTextModeDamage})
      .Shows(Plain(0x0A0A0A));
}

TEST(TextDamage, IsNotAMaskThatItsEntryLeavesOut) {
  const IconMember member = {Plain(0x010A0D), std::vector<uint64_t>(8)};
  ExpectThat(BuildIco({member}).Add("dwBytesInRes", -8), kIcoSalvage)
      .Is(kRepairable, {kIconEntryMismatch});
}

TEST(TextDamage, IsNotExcusedByGrowingAsLongAsAMask) {
  IconMember member = {MakeBitmap({40, 32}, 1, 1)};
  member.colour.samples = {0xFFEEDDCC};
  ExpectThat(After(InUtf8, BuildIco({member})), kIcoSalvage)
      .Is(kSalvaged, {kTextModeDamage});
}

// Each row has 15 bytes of pixels and one of padding.
Bitmap WithPadding() {
  Bitmap bitmap = MakeBitmap({}, 5, 4);
  std::ranges::fill(bitmap.samples, 0x030201);
  return bitmap;
}

TEST(TextDamage, ToLfShowsInThePadding) {
  Bitmap aligned = WithPadding();
  aligned.trailer = {0, 0};
  const IconMember member = {WithPadding(), std::vector<uint64_t>(20)};
  for (const File& file :
       {Build(WithPadding()), Build(WithPadding()).Set("bfSize", 0),
        Build(aligned), Build(aligned).Put(80, {'\r', '\n'}),
        BuildPackedDib(WithPadding()), BuildIco({member})}) {
    ExpectThat(After(WithLf, file.Put(74, {'\r', '\n'})), kIcoSalvage)
        .Is(kRejected, {kTextModeDamage})
        .Mentions("CRLF became LF");
  }
}

TEST(TextDamage, ToLfIsNotPaddingThatIsMissing) {
  const File cut = Build(WithPadding()).Truncate(54 + 63);
  const File dirty = cut.Put(54 + 31, {7});
  const File with_lf = dirty.Put(74, {'\n'});
  ExpectThat(with_lf).Is(kRejected, {kTextModeDamage});
  for (const File& file :
       {cut.Put(74, {'\n'}), dirty, with_lf.Put(54 + 15, {7}),
        with_lf.Put(90, {'\r', '\n'}), with_lf.Set("bfSize", 54 + 63)}) {
    ExpectThat(file).Has(kRepairable, kLastRowPaddingMissing);
  }
}

TEST(TextDamage, IsNotLookedForInAllOfAFileThatIsCutShort) {
  const auto bytes_read = [](uint32_t height) {
    Bitmap bitmap = MakeBitmap({}, 100, height);
    std::ranges::fill(bitmap.samples, 0);
    const File whole = Build(bitmap).Set("bfSize", 0x100000);
    const FakeFile file(whole.Truncate(whole.bytes.size() - 4).bytes);
    EXPECT_TRUE(Probe(file).ok());
    return file.bytes_read();
  };
  EXPECT_EQ(bytes_read(64), bytes_read(320));
}

}  // namespace
}  // namespace bmpsan::test

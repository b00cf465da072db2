// Files that were moved as text.

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <string>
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

TEST(TextDamage, LeavesADefusedPayloadWhereItWasReceived) {
  const File file = Build(Plain(0)).Put(54, ToBytes("\n<script>"));
  ExpectThat(After(WithCrlf, file), kSalvage)
      .Has(kSalvaged, kPayloadDefused)
      .At(56);
}

TEST(TextDamage, LeavesTheLastAsciiCharacterAsOneByte) {
  const Bitmap bitmap = Plain(0x7F807F);
  ExpectThat(After(InUtf8, Build(bitmap)), kSalvage)
      .Is(kSalvaged, {kTextModeDamage})
      .Shows(bitmap);
}

TEST(TextDamage, IsRefusedUnlessSalvageIsAskedFor) {
  ExpectThat result(After(WithCrlf, Build(Plain(0x0A0D0A))));
  result.Is(kRejected, {kTextModeDamage}).At(2, 4).Mentions("CRLF");
  EXPECT_EQ(result.diagnostic().found, 78);
  EXPECT_EQ(result.diagnostic().expected, 78 + 16);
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

// With bfOffBits unknown, the profile may end before the pixels or after them.
TEST(TextDamage, IsFoundWhereALostByteHidesWhichPartIsLast) {
  Bitmap bitmap = MakeBitmap({124, 24}, 4, 2);
  std::ranges::fill(bitmap.samples, 0x404142);
  bitmap.gap.resize(0xC0 - 138);
  File file = Build(bitmap).Set("bfSize", 0).Set("biSizeImage", 0);
  file = file.Set("bV5CSType", 0x4D424544).Set("bV5ProfileData", 0xFA);
  const Bytes moved = Replacing(file.bytes, 0xC0, "\xD0\x90");
  ExpectThat(File{Replacing(moved, 0xFA, "\xC3\xBA")})
      .Is(kRejected, {kTextModeDamage});
}

TEST(TextDamage, IsNotAssumedWhereALostByteDecidesIfAHeaderIsSound) {
  const auto expect_other_fault = [](const Bytes& file) {
    ExpectThat(File{Replacing(file, 0xC0, "\xD0\x90")}).Lacks(kTextModeDamage);
  };
  // A height is sound if its top byte is 0xFF, but not if that is 0x80.
  const File plain = Build(Plain(0x404142)).Set("bfSize", 0);
  expect_other_fault(plain.Put(22, {0, 0, 0, 0xC0}).bytes);

  // This array has a sound member only if the byte is 0x80.
  Bytes array = {'B', 'A', 0, 0, 0, 0, 0xC0, 0, 0, 0, 0, 0, 0, 0};
  const Bytes broken = plain.Set("biBitCount", 3).bytes;
  array.insert(array.end(), broken.begin(), broken.end());
  array.resize(0x80);
  array.insert(array.end(), {'B', 'A', 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0});
  array.insert(array.end(), plain.bytes.begin(), plain.bytes.end());
  expect_other_fault(array);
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
  const Report report =
      ExpectThat(After(InUtf8, file), {.salvage = true, .defuse = false})
          .Has(kRejected, kPayloadInOutput)
          .report();
  EXPECT_EQ(report.Find(kPayloadInInput), nullptr);
}

TEST(TextDamage, IsHeldToTheLimits) {
  const File file = After(WithCrlf, Build(MakeBitmap({}, 10, 10)));
  ExpectThat(file, {.salvage = true, .limits = {.max_pixels = 99}})
      .Is(kOverLimit, {kLimitPixels});
  ExpectThat(file, {.limits = {.max_input_size = file.bytes.size()}})
      .Is(kRejected, {kTextModeDamage});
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

File FollowedByText(File file, const std::string& text) {
  for (const uint8_t byte : ToBytes(text)) file.bytes.push_back(byte);
  return file;
}

bool SeemsMovedAsText(const File& file) {
  const Sanitized result(file.bytes, {.ico = true, .band_size = 16});
  return result.report.Find(kTextModeDamage) != nullptr;
}

TEST(TextDamage, IsBlamedOnTheTransferThatCanBeUndone) {
  // One of its own CRLF would explain the extra byte too.
  Bitmap bitmap = Plain(0x010A0D);
  bitmap.samples[0] = 0xE90A0D;
  ExpectThat(After(InUtf8, Build(bitmap)), kSalvage)
      .Is(kSalvaged, {kTextModeDamage})
      .Shows(bitmap);
}

TEST(TextDamage, NeedsNoLengthWhereBytesWereReplaced) {
  EXPECT_TRUE(SeemsMovedAsText(
      After(WithReplacements, Build(Plain(0xC04142))).Truncate(70)));
}

TEST(TextDamage, IsNotAReplacementCharacterInAnIconThatFits) {
  IconMember member = {MakeBitmap({}, 40, 40), std::vector<uint64_t>(1600)};
  std::ranges::fill(member.colour.samples, 1);
  const File icon = BuildIco({member}).Set("biSizeImage", 0);
  const Bytes character = {0xEF, 0xBF, 0xBD};
  EXPECT_FALSE(SeemsMovedAsText(icon.Put(100, character)));
  EXPECT_FALSE(
      SeemsMovedAsText(icon.Put(4500, character).Add("dwBytesInRes", 1)));
}

TEST(TextDamage, IsNotSeenInAFileThatBeginsAsText) {
  std::string text = "BM\xEF\xBF\xBD";
  while (text.size() < 4096) text += "\xF0\x90\x80\x80";
  EXPECT_FALSE(SeemsMovedAsText(File{ToBytes(text + '\0')}));
}

TEST(TextDamage, IsRuledOutByABareLineFeedFarIntoTheFile) {
  Bitmap bitmap = MakeBitmap({}, 40, 40);
  std::ranges::fill(bitmap.samples, 0x010A0D);
  EXPECT_TRUE(SeemsMovedAsText(FollowedByText(Build(bitmap), "trailer")));
  EXPECT_FALSE(SeemsMovedAsText(FollowedByText(Build(bitmap), "trailer\n")));
}

TEST(TextDamage, MustExplainAStatedLength) {
  const File plain = Build(Plain(1));
  // Without its unknown code page, one is too long and the other too short.
  EXPECT_FALSE(SeemsMovedAsText(FollowedByText(plain, "\xD0\x90")));
  EXPECT_FALSE(SeemsMovedAsText(FollowedByText(Build(Plain(0x0190D0)), "x")));
  // UTF-8 alone explains no line end.
  EXPECT_FALSE(SeemsMovedAsText(
      FollowedByText(plain.Put(54, ToBytes("\n\n\xC3\xA9\xC3\xA9")), "x")));
  // The length is right only by headers that the transfer would have shifted.
  EXPECT_FALSE(SeemsMovedAsText(
      FollowedByText(plain.Set("bfSize", 0).Put(6, {0xC3, 0xA9}), "x")));
  // Without its CR, bfSize says that the file has not grown.
  EXPECT_FALSE(SeemsMovedAsText(FollowedByText(plain.Set("bfSize", 0x010A0D),
                                               std::string(0x010A - 78, 'x'))));
}

Bitmap PlainWithProfile() {
  Bitmap bitmap = MakeBitmap({124, 24}, 4, 2);
  std::ranges::fill(bitmap.samples, 1);
  bitmap.profile = Bytes(20, 1);
  return bitmap;
}

TEST(TextDamage, MayLeaveOpenWhetherAProfileComesLast) {
  const File file =
      FollowedByText(Build(PlainWithProfile()), std::string(118, 'x'))
          .Set("bfSize", 0)
          .Set("biSizeImage", 200);
  // Whatever the byte 0xC0 was, no header gives the length of 300.
  for (const File& each :
       {file.Set("bfOffBits", 0xC0)
            .Set("bV5ProfileData", 180)
            .Set("biSizeImage", 0),
        file.Set("bfOffBits", 0xC0).Set("bV5ProfileData", 118),
        file.Set("bfOffBits", 400).Set("bV5ProfileData", 0x1C0)}) {
    Bytes text;
    for (const uint8_t byte : each.bytes) {
      const Bytes character = byte == 0xC0 ? Bytes{0xD0, 0x90} : InUtf8({byte});
      text.insert(text.end(), character.begin(), character.end());
    }
    EXPECT_FALSE(SeemsMovedAsText(File{text}));
  }
}

// Gives the rows of WithPadding an LF, and then padding that is not zero.
File WithShiftedRows(const File& file, size_t rows) {
  return file.Put(rows + 20, {'\n'}).Put(rows + 31, {7});
}

TEST(TextDamage, ToLfLosesAtMostThreeBytes) {
  const File file = WithShiftedRows(Build(WithPadding()), 54).Put(100, {'\n'});
  EXPECT_TRUE(SeemsMovedAsText(file.Truncate(54 + 61)));
  EXPECT_FALSE(SeemsMovedAsText(file.Truncate(54 + 60)));
}

TEST(TextDamage, ToLfIsNotAnotherLengthOverPixelsThatFit) {
  const File file = WithShiftedRows(Build(WithPadding()), 54);
  EXPECT_FALSE(SeemsMovedAsText(file.Set("bfSize", 0).Set("biSizeImage", 66)));
  const File icon = BuildIco({{WithPadding(), std::vector<uint64_t>(20)}});
  EXPECT_FALSE(
      SeemsMovedAsText(WithShiftedRows(icon, 62).Add("dwBytesInRes", 2)));
}

TEST(TextDamage, ToLfShowsInAMaskButNotInATrailer) {
  const File icon = BuildIco({{WithPadding(), std::vector<uint64_t>(20)}});
  EXPECT_TRUE(SeemsMovedAsText(
      icon.Put(74, {'\n'}).Put(62 + 65, {7}).Truncate(icon.bytes.size() - 1)));
  const File file = Build(WithPadding()).Put(74, {'\n'}).Add("bfSize", 21);
  EXPECT_FALSE(SeemsMovedAsText(FollowedByText(file, std::string(20, 'x'))));
}

TEST(TextDamage, ToLfShowsInTheFirstPaddedRowsOfThoseThatOverlap) {
  // Rows without padding begin a byte sooner, or padded ones a byte later.
  for (const uint32_t width : {4U, 1U}) {
    Bitmap other = MakeBitmap({}, width, 2);
    std::ranges::fill(other.samples, 1);
    const File array = Build({other, WithPadding()});
    const size_t rows = array.bytes.size() - 64;
    EXPECT_TRUE(
        SeemsMovedAsText(WithShiftedRows(array, rows)
                             .Set("bfOffBits", static_cast<int64_t>(rows) +
                                                   (width == 4 ? -1 : 1))
                             .Truncate(rows + 63)))
        << width;
  }
}

TEST(TextDamage, ToLfIsNotHiddenByAMaskThatIsLeftOut) {
  Bitmap maskless = MakeBitmap({40, 32}, 2, 4);
  std::ranges::fill(maskless.samples, 1);
  const File icon =
      BuildIco({{maskless}, {WithPadding(), std::vector<uint64_t>(20)}});
  const size_t size = icon.bytes.size();
  EXPECT_TRUE(
      SeemsMovedAsText(WithShiftedRows(icon, size - 80).Truncate(size - 1)));
}

// Whether a header gives the length of the file, which is given an LF.
bool StatesItsLength(const File& file) {
  return SeemsMovedAsText(
      After(WithCrlf, file.Put(file.bytes.size() - 2, {'\n', 1})));
}

TEST(TextDamage, GoesByEachLengthThatABitmapStates) {
  const File file = FollowedByText(Build(Plain(1)), "xx")
                        .Set("bfSize", 0)
                        .Set("biSizeImage", 0);
  EXPECT_TRUE(StatesItsLength(file.Set("biSizeImage", 26)));
  const File empty = file.Set("bfOffBits", 80);
  EXPECT_FALSE(StatesItsLength(empty));
  EXPECT_FALSE(
      StatesItsLength(empty.Set("biBitCount", 8).Set("biCompression", 1)));

  const File profile = Build(PlainWithProfile()).Set("bfSize", 0);
  EXPECT_TRUE(StatesItsLength(profile.Put(70, ToBytes("KNIL"))));
  EXPECT_FALSE(StatesItsLength(profile.Put(70, ToBytes("BGRs"))));
}

TEST(TextDamage, DoesNotGoByALengthThatOverflows) {
  const File file = FollowedByText(Build(Plain(1)), std::string(2000, 'x'))
                        .Set("bfSize", 0)
                        .Set("biSizeImage", 0)
                        .Set("biBitCount", 64);
  // The rows have 2^64 - 16 bytes, and then 2^64 + 32.
  for (const File& each : {file.Set("biWidth", 0x7FFFFFFE)
                               .Set("biHeight", 0x40000001)
                               .Set("bfOffBits", 2078 + 16),
                           file.Set("biWidth", 1824726041)
                               .Set("biHeight", 1263665316)
                               .Set("bfOffBits", 2078 - 32)}) {
    ExpectThat(After(WithCrlf, each.Put(6, {'\n'})))
        .Is(kRejected, {kHeaderSizeUnknown});
  }
}

TEST(TextDamage, IsBlamedOnTheHeaderSizeOfADibIfThatIsKnown) {
  const File dib = BuildPackedDib(Plain(0xC04142));
  ExpectThat(After(InUtf8, dib)).Is(kRejected, {kTextModeDamage}).At(0, 4);
  ExpectThat(After(WithReplacements, dib.Set("biSize", 99)))
      .Is(kRejected, {kHeaderSizeUnknown});
}

File WithEntriesSwapped(File icon, ptrdiff_t other) {
  const auto first = icon.bytes.begin() + 6;
  std::swap_ranges(first, first + 16, first + 16 * other);
  return icon;
}

TEST(TextDamage, GoesByTheMemberThatIsLastInTheFile) {
  const File array = FollowedByText(Build({Plain(1), Plain(2)}), "xx");
  EXPECT_FALSE(StatesItsLength(array.Set("biSizeImage", 24 + 24 + 2)));

  const IconMember masked = {Plain(1), std::vector<uint64_t>(8)};
  IconMember maskless = {MakeBitmap({40, 32}, 1, 1)};
  maskless.colour.samples = {1};
  EXPECT_TRUE(
      StatesItsLength(WithEntriesSwapped(BuildIco({masked, maskless}), 1)));
  EXPECT_TRUE(StatesItsLength(WithEntriesSwapped(
      BuildIco({maskless, masked}).Add("dwBytesInRes", -8, 1), 1)));
}

TEST(TextDamage, IsNotLookedForInAllOfAnIconWithTooManyMembers) {
  const Options options = {.ico = true, .limits = {.max_members = 1}};
  const File icon =
      After(WithCrlf,
            FollowedByText(BuildIco(std::vector(2, MakeIconMember(8, 2, 2))),
                           std::string(50000, 'x')));
  for (const File& each : {icon, icon.Put(4, {0, 8})}) {
    const FakeFile file(each.bytes);
    EXPECT_TRUE(Probe(file, options).ok());
    EXPECT_LT(file.bytes_read(), 30000U);
  }
}

TEST(TextDamage, IsUndoneWhereTheEntriesWithinTheLimitGiveTheLength) {
  // The count of 10 is an LF.
  const File icon = BuildIco(std::vector(10, MakeIconMember(1, 2, 2)));
  ExpectThat result(After(WithCrlf, WithEntriesSwapped(icon, 9)),
                    {.ico = true, .limits = {.max_members = 9}});
  EXPECT_EQ(result.Is(kOverLimit, {kLimitMembers}).diagnostic().found, 10);
}

TEST(TextDamage, IsNotUndoneInAFileThatChanges) {
  Bitmap bitmap = Plain(0x414141);
  bitmap.trailer = Bytes(8, 'x');
  const File moved = After(InUtf8, Build(bitmap).Put(63, {0xE9}));
  // A band then ends sooner, is no UTF-8, or has fewer characters.
  for (const File& changed : {moved.Put(63, {'A', 'A'}), moved.Put(56, {0x80}),
                              moved.Put(73, ToBytes("\xC3\xA9\xC3\xA9"))}) {
    bool noticed = false;
    for (size_t first = 0, reads = 1; first < reads; ++first) {
      const FakeFile file(moved.bytes, [&](size_t read, Bytes& bytes) {
        if (read == first) bytes = changed.bytes;
        return absl::OkStatus();
      });
      const absl::Status status =
          Check(file, {.salvage = true, .band_size = 8}).status();
      noticed = noticed || absl::IsAborted(status);
      reads = std::max(reads, file.reads());
    }
    ASSERT_TRUE(noticed);
  }
}

}  // namespace
}  // namespace bmpsan::test
